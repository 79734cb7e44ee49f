"""Waiting for what another thread or process does."""

import socket
import time

PATIENCE_SECONDS = 90


def eventually(condition):
    """The condition's first true value."""
    end = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
