"""`ode-tutor worker`."""

from __future__ import annotations

import click

from tutor.commands._shared import start_logging, workers_option


@click.command()
@workers_option
def command(workers: int) -> None:
    """Run the jobs of servers that share ODE_TUTOR_BROKER_URL."""
    from tutor.jobs.broker import Broker
    from tutor.jobs.lanes import local_pools
    from tutor.settings import Settings

    start_logging("warning")
    broker = Broker(Settings.from_environment())
    pools = local_pools(workers)
    try:
        for pool in pools.values():
            pool.start()
        broker.serve(pools)
    finally:
        for pool in pools.values():
            pool.close()
