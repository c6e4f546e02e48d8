from contextlib import closing
from http.client import HTTPConnection

import pytest


@pytest.mark.embedded_only
def test_the_embedded_server_holds_a_hundred_browsers(servers):
    servers.use_migrated_sqlite()
    servers.serve()
    for _each in range(100 * 6):
        held = servers.enter_context(closing(HTTPConnection("127.0.0.1", servers.port, timeout=30)))
        held.request("GET", "/health/")
        assert b"alive" in held.getresponse().read()
