"""`ode-tutor serve`."""

from __future__ import annotations

import click

from tutor.commands._shared import start_logging, workers_option
from tutor.languages import system_language
from tutor.messages import translate


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets in the local network.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@workers_option
def command(host: str, port: int, workers: int) -> None:
    """Serve the web pages and the JSON routes."""
    from tutor.settings import Settings
    from tutor.web.server import serve

    start_logging("warning")
    lang = system_language()
    serve(
        Settings.from_environment(),
        host,
        port,
        workers,
        announce=lambda url: click.echo(translate("cli.serving", lang, url=url), err=True),
    )
