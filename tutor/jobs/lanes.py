"""The workers of a server: one pool for visitors and one for homework, here or behind a broker."""

from __future__ import annotations

from tutor import jobs
from tutor.jobs.pool import Pool
from tutor.settings import Settings

QUEUE = 24  # jobs that may wait in a lane
SPARE = 4  # workers that a lane may add while jobs hang
LANES: tuple[jobs.Lane, ...] = ("general", "marking")


def local_pools(workers: int) -> dict[str, Pool]:
    """When the cores are short, pages and marking go before a visitor's hopeless problem."""
    return {lane: Pool(workers, SPARE, QUEUE, jobs.WARM_UP, gives_way=lane == "general") for lane in LANES}


def open_lanes(settings: Settings, workers: int) -> None:
    if settings.broker_url:
        from tutor.jobs.broker import Broker, BrokerRunner

        broker = Broker(settings)
        for lane in LANES:
            jobs.use(BrokerRunner(broker, lane, workers + SPARE, QUEUE), lane)
        return
    pools = local_pools(workers)
    for lane in LANES:
        jobs.use(pools[lane], lane)
    jobs.start("general")  # homework starts its own lane, on a server that has any


def most_waiting(workers: int) -> int:
    """How many requests can be waiting on jobs at once."""
    return len(LANES) * (workers + SPARE + QUEUE)
