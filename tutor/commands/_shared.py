"""What the commands have in common."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from tutor import jobs
from tutor.jobs.job import log_level
from tutor.languages import system_language
from tutor.messages import LANGUAGES, BadInput

ANSWERED, UNANSWERED, BAD_INPUT = 0, 1, 2
MOST_WORKERS = 256
CONTEXT = 38  # characters shown on each side of a mistake
LANGUAGE_KEY = "tutor.lang"


def _remember(context: click.Context, _: click.Parameter, lang: str) -> str:
    context.meta[LANGUAGE_KEY] = lang  # for the words of an error
    return lang


lang_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default=system_language,
    callback=_remember,
    is_eager=True,
    help="By default the system's language, or else English.",
)

workers_option = click.option(
    "--workers",
    type=click.IntRange(1, MOST_WORKERS),
    default=jobs.default_workers,
    help="Worker processes; by default one a core, up to 8.",
)


def start_logging(level: str) -> None:
    logging.basicConfig(
        level=log_level(level), format="%(asctime)s %(levelname)s %(name)s: %(message)s", force=True
    )


class FormulaCommand(click.Command):
    """A command whose arguments may begin with a minus sign: `-y' = y` and `-output = y'` are no flags."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = {name: p for p in self.get_params(ctx) if isinstance(p, click.Option) for name in p.opts}
        flags: list[str] = []
        formulas: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                formulas.extend(words)
            elif word in options and not options[word].is_flag:
                value = next(words, None)
                if value is None:
                    return super().parse_args(ctx, [word])  # click says that the value is missing
                flags += [word, value]
            elif word in options or (word.startswith("--") and word[2:4].isalpha()):
                flags.append(word)
            else:
                formulas.append(word)
        wanted = sum(isinstance(p, click.Argument) for p in self.params)
        rest = super().parse_args(ctx, [*flags, "--", *formulas[:wanted]])
        if len(formulas) > wanted:
            raise BadInput("cli.quote")
        return rest


def use_cold_workers(count: int = 1) -> None:
    """For a command that runs few jobs, where warming up would cost more than it saves."""
    jobs.use(jobs.Pool(count))


def write_output(content: str | bytes, path: Path | None) -> None:
    """To the file, or else to standard output."""
    from tutor.results import save

    if path is None:
        click.echo(content, nl=isinstance(content, str) and not content.endswith("\n"))
    save(content, path)


def pointed(text: str, span: Sequence[int]) -> str:
    """The line of the text that holds the span, cut to fit a terminal, with carets under the place."""
    start, end = span
    before, after = text[:start].rpartition("\n")[2][-CONTEXT:], text[start:].partition("\n")[0][:CONTEXT]
    shown = "".join(c if c.isprintable() else " " for c in before + after)
    return f"  {shown}\n  {' ' * _width(before)}{'^' * max(_width(after[: end - start]), 1)}"


def _width(text: str) -> int:
    from rich.cells import cell_len

    return cell_len(text.replace("\t", " "))


@contextmanager
def progress_bar(label: str, total: int | None) -> Iterator[Callable[[], Any]]:
    """Gives a function to call after each item. The bar is on standard error, and only on a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)
