"""`ode-tutor batch`."""

from __future__ import annotations

import codecs
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import BinaryIO

import click

from tutor import jobs
from tutor.commands._shared import MOST_WORKERS, lang_option, progress_bar


@click.command()
@click.argument("file", type=click.File("rb"), default="-")
@click.option(
    "--jobs",
    "count",
    type=click.IntRange(1, MOST_WORKERS),
    default=jobs.default_workers,
    help="Requests at a time; by default one a core, up to 8.",
)
@lang_option
def command(file: BinaryIO, count: int, lang: str) -> None:
    """Answer JSON requests, one a line, from FILE or standard input.

    Each gets one JSON result on a line, in order. A request with "answer" is a check.

    \b
    {"id": 1, "problem": "y' = y"}
    {"id": 2, "problem": "y' = y", "answer": "y = C e^x"}
    """
    from tutor.service import respond_to_json

    file = _as_utf8(file)
    jobs.use(jobs.Pool(count, warm_up=jobs.WARM_UP))
    # On a terminal the results are their own progress report.
    with nullcontext(lambda: None) if sys.stdout.isatty() else progress_bar("batch", _count(file)) as advance:
        for result in jobs.in_parallel(lambda line: respond_to_json(line, lang), _requests(file)):
            click.echo(json.dumps(result.to_json(), ensure_ascii=False))
            advance()


def _as_utf8(file: BinaryIO) -> BinaryIO:
    """Windows PowerShell saves text as UTF-16."""
    if not file.seekable():
        return file
    start, mark = file.tell(), file.read(2)
    file.seek(start)
    if mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return io.BytesIO(file.read().decode("utf-16", "replace").encode())
    return file


def _requests(file: BinaryIO) -> Iterator[bytes]:
    # A thread that waits on standard input itself holds its lock, and Python could not exit past that.
    lines = file if file.seekable() else os.fdopen(os.dup(file.fileno()), "rb")
    return (line for line in lines if line.strip())


def _count(file: BinaryIO) -> int | None:
    if not file.seekable():
        return None
    start, total = file.tell(), sum(1 for _ in _requests(file))
    file.seek(start)
    return total
