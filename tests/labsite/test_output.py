import pytest

from tests.released import unpack


@pytest.mark.embedded_only
def test_a_vietnamese_path_is_printed_whatever_the_code_page(servers, tmp_path):
    unpack(tmp_path)
    servers.env["PYTHONIOENCODING"] = "cp1258"
    assert "Nguyễn.zip" in servers.succeed("backup", tmp_path / "Nguyễn.zip")
