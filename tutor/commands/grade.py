from __future__ import annotations

from pathlib import Path

import click

from tutor.commands._shared import lang_option, use_cold_workers, workers_option
from tutor.commands._teaching import report, stage_bars, was_given
from tutor.messages import BadInput


@click.command()
@click.argument("worksheet", type=click.Path(path_type=Path))
@click.argument("responses", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="A .csv, .xlsx, .pdf or .html file.")
@click.option("--score", "scores", multiple=True, metavar="REASON=SCORE", help="Such as lost-solution=1.")
@click.option("--encoding", help="Of a CSV file, if it is guessed wrongly: windows-1251, gbk, …")
@lang_option
@workers_option
def command(
    worksheet: Path,
    responses: Path,
    output: Path | None,
    scores: tuple[str, ...],
    encoding: str | None,
    lang: str,
    workers: int,
) -> None:
    """Mark a CSV or XLSX file of RESPONSES against WORKSHEET, the file worksheet.json.

    Without -o the marks go to standard output as CSV. The feedback is in the worksheet's language, unless
    --lang is given.
    """
    from tutor.teaching.api import grade
    from tutor.teaching.grading import parsed_score
    from tutor.teaching.reports import form_of

    if output is not None:
        form_of(output)
        if output.exists() and responses.exists() and output.samefile(responses):
            raise BadInput("marks.same-file", path=str(output))
    use_cold_workers(workers)
    with stage_bars(lang) as progress:
        marks = grade(
            worksheet,
            responses,
            lang=lang if was_given("lang") else None,
            scores={each.partition("=")[0].strip(): parsed_score(each.partition("=")[2]) for each in scores},
            encoding=encoding,
            progress=progress,
        )
        if output is not None:
            marks.save(output, progress)
    if output is None:
        click.echo(marks.to_csv(), nl=False)
    report(marks.notices, lang)
    click.echo(marks.summary(lang), err=True)
