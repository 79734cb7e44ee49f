"""Real PostgreSQL and Redis for the tests: private ones on loopback, gone when the tests end."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from glob import glob
from importlib.util import find_spec
from pathlib import Path

from tests.waiting import eventually, free_port


def postgres_folder():
    found = shutil.which("initdb") or max(glob("/usr/lib/postgresql/*/bin/initdb"), default=None)
    return Path(found).parent if found and find_spec("psycopg") else None


def has_redis():
    return bool(shutil.which("redis-server") and find_spec("celery") and find_spec("redis"))


@contextmanager
def postgres():
    programs, port = postgres_folder(), free_port()
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *words):
            command = [programs / program, "-D", f"{folder}/data", *words]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--auth=trust", "--username=tutor", "--no-sync", "--encoding=UTF8", "--locale=C")
        options = f"-p {port} -h 127.0.0.1 -k {folder} -F"
        run("pg_ctl", "start", "--wait", "-l", f"{folder}/log", "-o", options)
        try:
            yield f"postgresql://tutor@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@contextmanager
def redis():
    from redis import ConnectionError, Redis

    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]

    def answers():
        try:
            return Redis("127.0.0.1", port).ping()
        except ConnectionError:
            return False

    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            eventually(answers)
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            server.terminate()
