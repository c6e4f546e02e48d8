"""Listen for HTTP, and perhaps HTTPS, until a signal says to stop."""

import asyncio
import logging
import signal
import socket
import ssl
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import uvicorn
from django.core.servers.basehttp import get_internal_wsgi_application

from apps.rig_files.layouts import MAX_FILE_MB
from labsite.server.bridge import Bridge

THREADS = 8
MAX_REQUEST_BYTES = (MAX_FILE_MB + 1) * 2**20
MAX_CONNECTIONS = 900  # a browser holds up to six
IDLE_CONNECTION_S = 60
STOPPING_S = 5  # for the requests that are under way
RELOAD_CERTIFICATE_S = 3600  # the sweep renews it on disk


def bind(host: str, port: int) -> list[socket.socket]:
    """Return a listening socket for each address that `host` stands for."""
    if not 0 < port < 2**16:
        raise ValueError("a port is from 1 to 65535")
    found = {(family, address) for family, *_, address in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)}
    sockets = [socket.create_server(address, family=family) for family, address in found]
    for each in sockets:  # connections inherit these
        each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        each.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)  # ends those of a phone that has left
    return sockets


class WebServer:
    """One application on plain sockets and on TLS ones. `certificate` is a PEM file that holds its key too."""

    def __init__(self, plain: Sequence[socket.socket], secure: Sequence[socket.socket], certificate: Path) -> None:
        self._bridge = Bridge(get_internal_wsgi_application(), THREADS, MAX_REQUEST_BYTES, IDLE_CONNECTION_S)
        self._certificate = certificate
        self._servers = {self._server(): plain}
        if secure:
            self._servers[self._server(ssl_context_factory=self._tls)] = secure
        # A service manager's signal stops it too, and a closed terminal's unless `nohup` has turned that off.
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self.stop)

    def run(self) -> None:
        # An idle browser does not answer the close of TLS, and Uvicorn would log that 0 requests were cut off.
        logging.getLogger("uvicorn.error").addFilter(lambda record: record.args != (0,))
        asyncio.run(self._serve())

    async def _serve(self) -> None:
        await asyncio.gather(*(server.serve(list(sockets)) for server, sockets in self._servers.items()))

    def stop(self, *signalled: Any) -> None:
        for server in self._servers:
            server.should_exit = True

    def _server(self, **options: Any) -> uvicorn.Server:
        config = uvicorn.Config(
            self._bridge,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,  # the settings say whether there is a proxy to believe
            server_header=False,
            limit_concurrency=MAX_CONNECTIONS + 1,
            timeout_keep_alive=IDLE_CONNECTION_S,
            timeout_graceful_shutdown=STOPPING_S,
            **options,
        )
        return uvicorn.Server(config)

    def _tls(self, *offered: Any) -> ssl.SSLContext:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)

        def load() -> None:
            asyncio.get_running_loop().call_later(RELOAD_CERTIFICATE_S, load)
            context.load_cert_chain(self._certificate)

        load()
        return context
