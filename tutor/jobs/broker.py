"""The same jobs on other machines, through Celery.

A Celery worker hands each job to a local pool, so the limits are the ones of a single machine. Jobs and
results are pickles, signed with the site's secret key: whoever can only reach the broker cannot run code.
"""

from __future__ import annotations

import logging
import pickle
import threading
import time
from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

from itsdangerous import BadSignature, Signer

from tutor.jobs.errors import Busy, JobFailed
from tutor.jobs.job import Job
from tutor.jobs.pool import Pool
from tutor.messages import BadInput
from tutor.settings import Settings

try:
    from celery import Celery
    from kombu.exceptions import OperationalError
    from redis import RedisError
except ImportError as missing:
    raise BadInput("settings.no-extra", extra="celery") from missing

TASK = "ode-tutor.job"
QUEUED_SECONDS = 20.0  # a job that no worker has taken by then is dropped
RESULT_SECONDS = 300
CONNECT_SECONDS = 3
FIRST_POLL_SECONDS, LONGEST_POLL_SECONDS = 0.005, 0.1

log = logging.getLogger(__name__)


class Broker:
    def __init__(self, settings: Settings) -> None:
        url = settings.broker_url or ""
        if not url.startswith(("redis://", "rediss://")):
            raise BadInput("settings.broker-url")
        self._signer = Signer(settings.secret(), salt=TASK)
        self.celery = Celery("ode-tutor", broker=url, backend=url, set_as_current=False)
        self.celery.conf.update(
            result_expires=RESULT_SECONDS,
            result_backend_thread_safe=True,
            redis_socket_connect_timeout=CONNECT_SECONDS,
            broker_transport_options={"socket_connect_timeout": CONNECT_SECONDS},
            broker_connection_retry_on_startup=True,
            task_publish_retry=False,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
        )

    def seal(self, value: Any) -> str:
        return self._signer.sign(b64encode(pickle.dumps(value))).decode()

    def unseal(self, text: str) -> Any:
        return pickle.loads(b64decode(self._signer.unsign(text)))

    def serve(self, pools: Mapping[str, Pool]) -> None:
        """Take each lane's jobs from the broker to its pool, until the process is stopped."""

        @self.celery.task(name=TASK, ignore_result=False)
        def perform(lane: str, sealed: str) -> str | None:
            try:
                return self.seal((pools[lane].run(self.unseal(sealed)), None))
            except (BadInput, JobFailed) as error:
                return self.seal((None, error))
            except BadSignature:
                log.error("A job was refused: its sender has another ODE_TUTOR_SECRET_KEY")
                return None

        # Enough threads that a full queue in one lane leaves some for the other.
        threads = sum(pool.size + pool.spare + (pool.queue or 0) + 1 for pool in pools.values())
        options = ["--pool=threads", f"--concurrency={threads}", "--queues", ",".join(map(_queue, pools))]
        self.celery.worker_main(["--quiet", "worker", *options, "--without-gossip", "--without-mingle"])


class BrokerRunner:
    """One lane's jobs, sent through the broker. At most `queue` wait at a time."""

    def __init__(self, broker: Broker, lane: str, size: int, queue: int) -> None:
        self.broker, self.lane, self.size = broker, lane, size
        self._room = threading.BoundedSemaphore(size + queue)

    def start(self) -> None:
        """The workers are started on their own machines."""

    def run(self, job: Job) -> Any:
        if not self._room.acquire(blocking=False):
            raise Busy
        try:
            value, error = self.broker.unseal(self._ask(job))
        except (OperationalError, RedisError) as trouble:
            log.error("The broker cannot be reached: %s", trouble)
            raise Busy from trouble
        except BadSignature as trouble:
            log.error("A worker has another ODE_TUTOR_SECRET_KEY")
            raise Busy from trouble  # so that homework waits until that is mended
        finally:
            self._room.release()
        if error is not None:
            raise error
        return value

    def close(self) -> None:
        self.broker.celery.close()

    def _ask(self, job: Job) -> str:
        celery = self.broker.celery
        # `ignore_result` and polling, because Celery's own waiting is not safe to share among threads.
        sent = celery.send_task(
            TASK,
            (self.lane, self.broker.seal(job)),
            queue=_queue(self.lane),
            expires=QUEUED_SECONDS,
            argsrepr="(hidden)",
            headers={"ignore_result": False},
            ignore_result=True,
        )
        end, pause = time.monotonic() + QUEUED_SECONDS + job.seconds, FIRST_POLL_SECONDS
        while time.monotonic() < end:
            found = celery.backend.get_task_meta(sent.id, cache=False)
            if found["status"] != "PENDING":
                celery.backend.forget(sent.id)
                if found["status"] == "REVOKED":
                    break
                return found["result"] if isinstance(found["result"], str) else ""
            time.sleep(pause)
            pause = min(1.3 * pause, LONGEST_POLL_SECONDS)
        raise Busy


def _queue(lane: str) -> str:
    return f"ode-tutor.{lane}"
