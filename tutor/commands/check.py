"""`ode-tutor check`."""

from __future__ import annotations

import json
import sys
from typing import Any

import click

from tutor import jobs
from tutor.commands._shared import (
    ANSWERED,
    BAD_INPUT,
    UNANSWERED,
    FormulaCommand,
    lang_option,
    pointed,
    use_cold_workers,
    write_output,
)


@click.command(cls=FormulaCommand)
@click.argument("problem")
@click.argument("answer")
@lang_option
@click.option("--format", "form", type=click.Choice(("text", "json")), default="text")
@click.option("--working", is_flag=True, help="ANSWER is your lines of working; find the first slip in them.")
@click.option("--method", metavar="NAME", help="What was asked for, such as series or green.")
@click.option("--terms", type=int, metavar="N", help="The highest power that a series must reach.")
@click.option(
    "--timeout", type=float, default=jobs.DEFAULT_SECONDS, metavar="S", help="10 s by default, 120 at most."
)
def command(form: str, working: bool, lang: str, **fields: Any) -> None:
    """Check ANSWER to PROBLEM. An ANSWER of - is read from standard input.

    \b
    ode-tutor check "y' = y^2" "y = 1/(C - x); y = 0"
    ode-tutor check "y' = 2xy" - --working < my-lines.txt
    """
    if fields["answer"] == "-":
        fields["answer"] = sys.stdin.buffer.read(2**20).decode("utf-8-sig", errors="replace")
    use_cold_workers()
    sys.exit((_check_working if working else _check_answer)(fields, form, lang))


def _check_answer(fields: dict[str, Any], form: str, lang: str) -> int:
    from tutor.checking.documents import render
    from tutor.service import respond_to_fields

    result = respond_to_fields(fields, lang, json_only=form == "json", check=True)
    is_unread = result.verdict in (None, "unreadable")
    if form == "json":
        write_output(result.render(form), None)
    elif result.document is not None and not is_unread:
        write_output(render(result.document, form), None)
    if is_unread or (result.document is None and form != "json"):
        click.echo(result.feedback, err=True)
    if is_unread and result.span:
        click.echo(pointed(fields["answer" if result.verdict else "problem"], result.span), err=True)
    return BAD_INPUT if is_unread else ANSWERED if result.verdict == "correct" else UNANSWERED


def _check_working(fields: dict[str, Any], form: str, lang: str) -> int:
    from tutor.requests import Request
    from tutor.results import SCHEMA

    request = Request.from_json(fields, lang)
    job = "tutor.checking.reporting:working_report"
    report = jobs.run(job, request.problem, request.answer, lang, timeout=request.timeout)
    data = {"schema": SCHEMA, **report.to_json()}
    write_output(json.dumps(data, ensure_ascii=False, indent=2) if form == "json" else str(report), None)
    if any(line.status == "unreadable" for line in report.lines):
        return BAD_INPUT
    return ANSWERED if report.final and report.final.verdict == "correct" else UNANSWERED
