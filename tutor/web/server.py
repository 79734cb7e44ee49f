"""The application under waitress, with its workers."""

from __future__ import annotations

import errno
import logging
import os
import signal
import socket
import sys
from collections.abc import Callable
from dataclasses import replace
from ipaddress import ip_address
from typing import Any

from waitress import create_server

from tutor.jobs.lanes import most_waiting, open_lanes
from tutor.messages import BadInput
from tutor.settings import Settings
from tutor.web import UPLOAD_BYTES, create_app
from tutor.web.pages.homework.shared import EXTENSION

FREE_THREADS = 8  # beyond those that can be waiting on jobs, so that a full queue is refused at once
CONNECTIONS = 500  # `select` on Windows takes 512 sockets
IDLE_SECONDS = 30
SWITCH_SECONDS = 0.001  # a thread that holds the database waits this long for its turn at every statement
EVERY_ADDRESS = ("0.0.0.0", "::")


def serve(settings: Settings, host: str, port: int, workers: int, announce: Callable[[str], object]) -> None:
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    if host in EVERY_ADDRESS:
        host = _network_address()
        if not settings.proxies and not settings.public_url:
            # A teacher's browser says localhost, which no student's phone could follow.
            settings = replace(settings, public_url=_url(host, port))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    sys.setswitchinterval(SWITCH_SECONDS)
    open_lanes(settings, workers)
    app = create_app(settings)
    homework = app.extensions[EXTENSION]
    homework.resume()
    server = create_server(
        app,
        sockets=[listener],
        threads=most_waiting(workers) + FREE_THREADS,
        connection_limit=CONNECTIONS,
        channel_timeout=IDLE_SECONDS,
        asyncore_use_poll=True,
        max_request_body_size=2 * UPLOAD_BYTES,  # up to here the application refuses, in the user's language
        ident="ode-tutor",
        **_proxy_options(settings.proxies),
    )
    announce(_url(host, port))
    try:
        server.run()
    finally:
        homework.close()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise BadInput("cli.port-taken", port=port) from error
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise BadInput("cli.cannot-listen", host=host, port=port, reason=reason) from error


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _network_address() -> str:
    """This machine's address on the local network, read from its interfaces."""
    import psutil

    running = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        ip_address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in running and entry.family == socket.AF_INET
    ]
    usable = [str(address) for address in found if not (address.is_loopback or address.is_link_local)]
    # Containers' and virtual machines' bridges are mostly in 172.16/12.
    return min(usable, key=lambda address: address.startswith("172."), default="127.0.0.1")


def _proxy_options(proxies: int) -> dict[str, Any]:
    if not proxies:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto", "x-forwarded-host"}
    return {"trusted_proxy": "*", "trusted_proxy_count": proxies, "trusted_proxy_headers": headers}
