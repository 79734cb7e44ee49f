from __future__ import annotations

import click

from tutor import jobs
from tutor.commands._shared import UNANSWERED, lang_option, use_cold_workers
from tutor.messages import translate


@click.command()
@click.argument("name", required=False)
@click.option("--count", type=click.IntRange(1, 200), default=5, help="Problems to try of each template.")
@lang_option
def command(name: str | None, count: int, lang: str) -> None:
    """List the topics of the exercise bank, or try each template of the topic NAME."""
    from tutor.teaching import bank

    if name is None:
        for topic in bank.topics():
            click.echo(f"{topic.name:28}{topic.title[lang]}")
        return
    use_cold_workers()
    barren = False
    for template in bank.topic(name).templates:
        kept, dropped = jobs.run("tutor.teaching.exercise:trial", template, count, timeout=jobs.MAX_SECONDS)
        values = {"name": template.name, "level": template.level, "kept": len(kept), "dropped": len(dropped)}
        click.echo(translate("bank.trial", lang, **values))
        for problem, answer in kept:
            click.echo(f"  + {problem}  →  {answer}")
        for problem, fault in dropped:
            click.echo(f"  - {problem}  →  {fault.message(lang)}")
        barren = barren or not kept
    if barren:
        click.get_current_context().exit(UNANSWERED)
