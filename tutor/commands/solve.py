"""`ode-tutor solve`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from tutor.commands._shared import (
    BAD_INPUT,
    UNANSWERED,
    FormulaCommand,
    lang_option,
    pointed,
    use_cold_workers,
    write_output,
)
from tutor.jobs import DEFAULT_SECONDS
from tutor.messages import BadInput, translate

FORMATS = ("text", "html", "pdf", "latex", "markdown", "json")
SUFFIXES = {
    ".txt": "text",
    ".html": "html",
    ".htm": "html",
    ".pdf": "pdf",
    ".tex": "latex",
    ".md": "markdown",
    ".json": "json",
}
# Plain text under such a name would be a file that its program cannot open.
FOREIGN_SUFFIXES = (".doc", ".docx", ".odt", ".rtf", ".pptx", ".xlsx", ".ipynb", ".png", ".jpg", ".svg")


@click.command(cls=FormulaCommand)
@click.argument("problem")
@click.option("--method", metavar="NAME", help="One of `ode-tutor methods`; by default a teacher's choice.")
@lang_option
@click.option("--format", "form", type=click.Choice(FORMATS), help="By default the file's, or else text.")
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Write to this file.")
@click.option("--terms", type=int, metavar="N", help="The highest power kept in a series.")
@click.option("--max-degree", type=int, metavar="N", help="Of an invariant curve or a rational integral.")
@click.option(
    "--timeout", type=float, default=DEFAULT_SECONDS, metavar="S", help="10 s by default, 120 at most."
)
@click.option("--audit", is_flag=True, help="Test the claim of every step.")
def command(form: str | None, output: Path | None, lang: str, **fields: Any) -> None:
    """Solve PROBLEM step by step.

    \b
    ode-tutor solve "xy' + y = y^2"
    ode-tutor solve "y'' + y = x, y(0) = y'(0) = 0" --lang ru -o solution.pdf
    """
    from tutor.service import respond_to_fields

    form = form or _form_of(output)
    if form == "pdf" and output is None and sys.stdout.isatty():
        raise BadInput("cli.pdf-needs-file")
    use_cold_workers()
    result = respond_to_fields(fields, lang, json_only=form == "json")
    if form == "json" or result.document is not None:
        write_output(result.render(form), output)
    if form != "json" and "audit" in dir(result):
        _report_audit(result.audit, lang)
    if result.status in ("solved", "approximate", "no-solution"):
        return
    is_on_screen = result.document is not None and output is None and sys.stdout.isatty()
    if not is_on_screen:
        click.echo(result.message, err=True)
    if result.status == "invalid" and result.span and fields["problem"].strip():
        click.echo(pointed(fields["problem"], result.span), err=True)
    sys.exit(BAD_INPUT if result.status == "invalid" else UNANSWERED)


def _form_of(output: Path | None) -> str:
    suffix = output.suffix.lower() if output else ""
    if output and suffix in FOREIGN_SUFFIXES:
        raise BadInput("cli.unknown-form", path=output.name, endings=", ".join(SUFFIXES))
    return SUFFIXES.get(suffix, "text")


def _report_audit(audit: dict[str, Any], lang: str) -> None:
    counts = {name: len(audit[name]) for name in ("failed", "undecided")}
    click.echo(translate("cli.audit", lang, checked=audit["checked"], **counts), err=True)
    for rule in audit["failed"]:
        click.echo(translate("cli.audit-failed", lang, rule=rule), err=True)
