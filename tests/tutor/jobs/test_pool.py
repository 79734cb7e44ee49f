import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import pytest

from tests.tutor.jobs import chores
from tests.waiting import eventually
from tutor import jobs
from tutor.jobs import Busy, Crashed, Pool
from tutor.jobs.job import Job, name_of

PID = Job(name_of(chores.pid))


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def occupied(pool, folder, affinity=None):
    started, release = folder / "started", folder / "release"
    with ThreadPoolExecutor() as threads:
        threads.submit(pool.run, Job(name_of(chores.wait_for), (started, release), 120, affinity))
        eventually(started.exists)
        try:
            yield
        finally:
            release.touch()


def test_a_worker_is_kept_from_job_to_job_and_ends_with_the_pool():
    with closing(Pool(2)) as pool:
        pid = pool.run(PID)
        assert pool.run(PID) == pid
    eventually(lambda: has_ended(pid))


def test_a_spare_worker_serves_while_a_job_hangs(tmp_path):
    with closing(Pool(1, spare=1)) as pool, occupied(pool, tmp_path):
        assert pool.run(Job("math:sqrt", (9,))) == 3


def test_a_full_queue_refuses_at_once(tmp_path):
    with closing(Pool(1, queue=1)) as pool, ThreadPoolExecutor() as threads:
        with occupied(pool, tmp_path):
            offered = [threads.submit(pool.run, PID) for _ in range(3)]
            eventually(lambda: sum(future.done() for future in offered) == 2)
        assert sorted(isinstance(future.exception(), Busy) for future in offered) == [False, True, True]


def test_a_job_goes_to_the_worker_that_knows_its_key(tmp_path):
    keyed = Job(PID.function, affinity="y' = y")
    with closing(Pool(2)) as pool:
        with occupied(pool, tmp_path):
            knowing = pool.run(keyed)
        assert pool.run(PID) != knowing
        assert pool.run(keyed) == knowing


def test_a_worker_that_died_while_idle_costs_no_job():
    with closing(Pool(1)) as pool:
        pid = pool.run(PID)
        psutil.Process(pid).kill()
        eventually(lambda: has_ended(pid))
        assert pool.run(PID) != pid


def test_a_worker_that_has_grown_is_replaced():
    with closing(Pool(1)) as pool:
        assert pool.run(Job(name_of(chores.hoard), (300, 0), 60)) != pool.run(PID)


def test_a_worker_can_give_way():
    with closing(Pool(1, gives_way=True)) as pool:
        assert psutil.Process(pool.run(PID)).nice() > psutil.Process().nice()


def test_workers_that_cannot_start_fail_the_job_and_do_not_hang_it():
    with closing(Pool(1, warm_up="sys:exit")) as pool, pytest.raises(Crashed):
        pool.run(PID)


def test_run_all_keeps_the_order_and_puts_failures_in_place():
    ticks = []
    results = list(jobs.run_all("math:sqrt", [4, -1, 9], progress=lambda: ticks.append(1)))
    assert (results[0], type(results[1]), results[2], len(ticks)) == (2, Crashed, 3, 3)


def test_a_result_does_not_wait_for_the_next_item():
    answered = threading.Event()

    def dialogue():
        yield 1
        assert answered.wait(60)
        yield 2

    results = jobs.in_parallel(str, dialogue())
    assert next(results) == "1"
    answered.set()
    assert list(results) == ["2"]


def test_jobs_inside_a_job_are_plain_calls():
    assert jobs.run(chores.nested, timeout=60)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing\nfrom tutor import jobs\nmultiprocessing.set_start_method('spawn')\n"
        "print('once')\njobs.use(jobs.Pool(1))\nprint(jobs.run('math:sqrt', 4))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout.split(), done.stderr) == (["once", "2.0"], "")


def test_a_hung_worker_ends_itself_when_its_parent_is_killed(tmp_path, request):
    note = tmp_path / "pid"
    program = (
        "import sys\nfrom tutor import jobs\njobs.use(jobs.Pool(1))\n"
        "jobs.run('tests.tutor.jobs.chores:wait_for', sys.argv[1], 'never', timeout=2)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, os.fspath(note)], cwd=request.config.rootpath
    ) as parent:
        eventually(note.exists)
        orphans = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert orphans
    eventually(lambda: all(has_ended(orphan.pid) for orphan in orphans))
