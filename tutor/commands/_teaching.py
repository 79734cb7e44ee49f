"""What the teacher's commands have in common."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import click

from tutor.commands._shared import progress_bar
from tutor.messages import translate

if TYPE_CHECKING:
    from tutor.teaching.notices import Notice
    from tutor.teaching.progress import Progress


@contextmanager
def stage_bars(lang: str) -> Iterator[Progress]:
    """A progress bar for each stage of the work in turn."""
    with ExitStack() as open_bar:
        current, shown, advance = "", 0, None

        def show(stage: str, done: int, total: int) -> None:
            nonlocal current, shown, advance
            if advance is None or stage != current:
                open_bar.close()
                current, shown = stage, 0
                advance = open_bar.enter_context(progress_bar(translate(stage, lang), total))
            for _ in range(done - shown):
                advance()
            shown = done

        yield show


def report(notices: Iterable[Notice], lang: str) -> None:
    for notice in notices:
        click.echo("".join(c if c.isprintable() else " " for c in notice.message(lang)), err=True)


def was_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is not click.core.ParameterSource.DEFAULT
