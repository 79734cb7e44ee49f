"""`ode-tutor methods`."""

from __future__ import annotations

import click

from tutor.commands._shared import lang_option
from tutor.messages import translate


@click.command()
@lang_option
def command(lang: str) -> None:
    """List the names that --method takes."""
    from solvers.catalogue import method_names
    from solvers.method import method_phrase

    names = method_names()
    width = max(map(len, names))
    for name in names:
        click.echo(f"{name:{width}}  {translate(method_phrase(name).key, lang)}")
