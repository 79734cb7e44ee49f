"""`ode-tutor backup`."""

from __future__ import annotations

from pathlib import Path

import click

from tutor.commands._shared import lang_option
from tutor.messages import translate


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--restore", is_flag=True, help="Copy FILE back, into a database that has no assignments.")
@lang_option
def command(file: Path, restore: bool, lang: str) -> None:
    """Copy all homework into a new FILE. The server may keep running."""
    from tutor.settings import Settings
    from tutor.teaching.assignments import backup, database

    url = database.url_of(Settings.from_environment())
    counts = backup.restore(file, url) if restore else backup.back_up(url, file)
    click.echo(translate("storage.copied", lang, **counts), err=True)
