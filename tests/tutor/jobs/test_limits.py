"""What every runner promises, tried on a local pool and on a Celery worker behind Redis."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

from tests import servers
from tests.tutor.jobs import chores
from tests.waiting import eventually, free_port
from tutor.jobs import Busy, Crashed, OutOfMemory, Pool, TimedOut
from tutor.jobs.job import Job, name_of
from tutor.messages import BadInput
from tutor.settings import Settings

COLD_WORKER = """
from tutor.jobs import Pool
from tutor.jobs.broker import Broker
from tutor.settings import Settings
Broker(Settings.from_environment()).serve({"general": Pool(2)})
"""


def job(function, *args, seconds=60):
    return Job(name_of(function), args, seconds)


def through(settings):
    from tutor.jobs.broker import Broker, BrokerRunner

    return BrokerRunner(Broker(settings), "general", size=2, queue=2)


@pytest.fixture(scope="module")
def broker_settings(unavailable, request):
    if not servers.has_redis():
        unavailable('Needs redis-server and pip install ".[celery]"')
    with servers.redis() as url:
        environment = {**os.environ, "ODE_TUTOR_BROKER_URL": url}
        command = [sys.executable, "-c", COLD_WORKER]
        with subprocess.Popen(command, env=environment, cwd=request.config.rootpath) as worker:
            try:
                settings = replace(Settings.from_environment(), broker_url=url)
                eventually(lambda: worker.poll() is not None or _has_consumer(url))
                yield settings
            finally:
                worker.kill()


def _has_consumer(url):
    from redis import Redis

    return any(client["cmd"] == "brpop" for client in Redis.from_url(url).client_list())


@pytest.fixture(scope="module", params=["pool", "celery"])
def runner(request):
    made = Pool(2) if request.param == "pool" else through(request.getfixturevalue("broker_settings"))
    yield made
    made.close()


def test_a_job_runs_in_another_process(runner):
    assert runner.run(job(chores.pid)) != os.getpid()


def test_printing_does_not_spoil_the_reply(runner):
    assert runner.run(job(chores.noisy, {"ответ": b"\x00" * 200_000})) == {"ответ": b"\x00" * 200_000}


def test_bad_input_comes_back_whole(runner):
    with pytest.raises(BadInput) as caught:
        runner.run(job(chores.refuse))
    assert (caught.value.span, str(caught.value)) == ((2, 5), "The field “answer” must be text.")


@pytest.mark.parametrize(
    ("failing", "failure"),
    [
        (job(chores.hang, seconds=0.2), TimedOut),
        (job("os:_exit", 3), Crashed),
        (job("math:sqrt", -1), Crashed),
        (job("no_such_module:function"), Crashed),
        (job("threading:Lock"), Crashed),
        (job(chores.hoard, 1100, 60), OutOfMemory),
    ],
    ids=["hangs", "dies", "raises", "is missing", "gives no pickle", "hoards"],
)
def test_the_next_job_is_served_after_one_that(runner, failing, failure):
    with pytest.raises(failure):
        runner.run(failing)
    assert runner.run(job(abs, -2)) == 2


def test_a_killed_worker_costs_only_its_own_job(runner, tmp_path):
    note, started, release = tmp_path / "pid", tmp_path / "started", tmp_path / "release"
    with ThreadPoolExecutor() as threads:
        bystander = threads.submit(runner.run, job(chores.wait_for, started, release))
        victim = threads.submit(runner.run, job(chores.hang, note))
        eventually(started.exists)
        psutil.Process(int(eventually(lambda: note.exists() and note.read_text()))).kill()
        assert isinstance(victim.exception(), Crashed)
        release.touch()
        assert bystander.exception() is None


def test_a_job_signed_with_another_key_is_not_run(broker_settings, tmp_path):
    stranger = through(replace(broker_settings, secret_key="another key " * 4))
    with pytest.raises(Busy):
        stranger.run(job("os:mkdir", tmp_path / "made"))
    assert not (tmp_path / "made").exists()


def test_a_broker_that_is_down_makes_the_site_busy(broker_settings):
    with pytest.raises(Busy):
        through(replace(broker_settings, broker_url=f"redis://127.0.0.1:{free_port()}/0")).run(job(abs, 1))
