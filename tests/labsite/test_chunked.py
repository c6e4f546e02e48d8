import pytest

from tests.stack import Caller, Stack, found_laboratory


@pytest.mark.embedded_only
def test_gunicorn_reads_a_chunked_body_within_the_limit(servers):
    servers.use_migrated_sqlite()
    token, *_others = found_laboratory(servers)
    Stack(servers).start("web")
    with Caller(servers.url, token) as api:
        url, headers = f"{servers.url}/api/v1/clients/1/", {"Content-Type": "application/json"}
        answer = api.patch(url, iter([b'{"version": 1, ', b'"name": "Chunked"}']), headers=headers)
        assert (answer.status_code, api.call("GET", "clients/1/")["name"]) == (200, "Chunked")
        assert api.patch(url, iter([b" " * 2**20] * 3), headers=headers).status_code == 413
