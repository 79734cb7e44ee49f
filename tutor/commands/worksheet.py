from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from tutor.commands._shared import lang_option, use_cold_workers, workers_option
from tutor.commands._teaching import report, stage_bars, was_given
from tutor.messages import translate


@click.command()
@click.argument("spec", required=False, type=click.Path(path_type=Path))
@click.option("--topics", help="Topics with counts, such as separable:2,linear:3. See `ode-tutor topics`.")
@click.option("--level", type=click.IntRange(1, 3), help="By default each topic's problems rise from 1 to 3.")
@click.option("--variants", type=int, help="By default one, or one for each student of the spec.")
@click.option("--seed", type=int, help="The same seed gives the same worksheet.")
@click.option("--title")
@click.option("--paper", type=click.Choice(["A4", "Letter"], case_sensitive=False))
@click.option("--layout", type=click.Choice(["page", "compact"]), help="A variant a page, or strips to cut.")
@click.option("--solutions", is_flag=True, default=None, help="Also write solutions.pdf.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The folder to write.")
@lang_option
@workers_option
def command(spec: Path | None, output: Path, lang: str, workers: int, **options: Any) -> None:
    """Make a worksheet in variants, with its key. Options override those of the TOML file SPEC."""
    from tutor.teaching.api import worksheet

    use_cold_workers(workers)
    with stage_bars(lang) as progress:
        made = worksheet(spec, lang=lang if was_given("lang") else None, progress=progress, **options)
        paths = made.save(output, progress=progress)
    report(made.notices, lang)
    click.echo(translate("worksheet.written", lang, seed=made.seed))
    click.echo("\n".join(f"  {path}" for path in paths))
