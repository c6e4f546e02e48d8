import json
import tarfile
from pathlib import Path


def unpack(folder, release="0.1.0"):
    """Puts `data/` and `backup.zip` in `folder`. Gives what the release's API said of them."""
    with tarfile.open(Path(__file__).with_name(f"{release}.tar.xz")) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return json.loads((folder / "said.json").read_text())
