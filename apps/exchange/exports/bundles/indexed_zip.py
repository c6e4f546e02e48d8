import re
from hashlib import sha256
from typing import NamedTuple
from zipfile import ZipFile

from django.db.models import QuerySet

from apps.core import files
from apps.equipment.models import Calibration


def safe_name(name: object) -> str:
    return re.sub(r"[^\w.]+", "-", str(name)).strip(".-")[-100:]


class Listed(NamedTuple):
    path: str
    about: str
    sha256: str


class IndexedZip:
    """A zip under construction, with an index of each file's content and hash."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive, self.index = archive, list[Listed]()

    def add(self, path: str, about: object, content: bytes) -> None:
        if path not in self.archive.NameToInfo:
            self.archive.writestr(path, content)
            self.index.append(Listed(path, str(about), sha256(content).hexdigest()))

    def add_stored(self, path: str, about: object, stored: str) -> None:
        if path not in self.archive.NameToInfo:
            self.archive.write(files.path_of(stored), path)
            self.index.append(Listed(path, str(about), files.digest_of(stored)))

    def add_certificates(self, folder: str, calibrations: QuerySet[Calibration]) -> None:
        for each in calibrations.exclude(certificate=""):
            name = f"{safe_name(each.equipment.code)}-{each.done_on}-{each.pk}{files.path_of(each.certificate).suffix}"
            self.add_stored(f"{folder}/{name}", f"{each.equipment.code}: {each}", each.certificate)
