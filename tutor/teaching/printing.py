"""Printed documents. A long one is typeset in parts, in parallel, and the parts are joined."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tutor import jobs
from tutor.teaching.progress import Progress, Tally, batches
from tutor.teaching.stored import Exercise, Settings, Sheet, Variant
from tutor.teaching.worded import Key, Statement, keys, statements
from tutor.templating import environment

# A part starts a new page, so those of a running text are long. Memory grows with them.
PROBLEMS_A_PART = {"page": 40, "running": 250}


@dataclass(frozen=True)
class Part:
    template: str
    settings: Settings
    context: Mapping[str, Any]


def sheet_parts(sheet: Sheet, worded: Mapping[Exercise, Statement] | None = None) -> list[Part]:
    worded = worded or statements(sheet.exercises, sheet.settings.lang)
    return _parts(
        "sheets", sheet, worded, PROBLEMS_A_PART["page" if sheet.settings.layout == "page" else "running"]
    )


def answer_parts(sheet: Sheet, worded: Mapping[Exercise, Key] | None = None) -> list[Part]:
    worded = worded or keys(sheet.exercises, sheet.settings.lang)
    return _parts("answers", sheet, worded, PROBLEMS_A_PART["running"])


def solution_parts(sheet: Sheet) -> list[Part]:
    return [Part("solutions", sheet.settings, {"variant": variant}) for variant in sheet.variants]


def _parts(template: str, sheet: Sheet, worded: Mapping[Exercise, Any], problems: int) -> list[Part]:
    def context(variants: Sequence[Variant]) -> dict[str, Any]:
        own = {exercise: worded[exercise] for variant in variants for exercise in variant.problems}
        return {"variants": variants, "worded": own, "opening": variants[0] is sheet.variants[0]}

    size = max(problems // len(sheet.variants[0].problems), 1)
    return [Part(template, sheet.settings, context(variants)) for variants in batches(sheet.variants, size)]


def printed(documents: Sequence[Sequence[Part]], form: str, progress: Progress | None = None) -> list[bytes]:
    """Each document as `pdf` or `html`."""
    orders = [(part, form) for parts in documents for part in parts]
    tally = Tally(progress, "worksheet.printing", len(orders))
    results = jobs.run_all(typeset, orders, jobs.MAX_SECONDS, tally.add)
    join = _joined_pdf if form == "pdf" else _joined_html
    return [join([_succeeded(next(results)) for _ in parts]) for parts in documents]


def _succeeded(result: bytes | jobs.JobFailed) -> bytes:
    if isinstance(result, jobs.JobFailed):
        raise result
    return result


def typeset(order: tuple[Part, str]) -> bytes:
    """A job."""
    from tutor.rendering.pdf import html_to_pdf

    part, form = order
    context = {
        "lang": part.settings.lang,
        "paper": form == "pdf",
        "sheet": part.settings,
        "qr_code": qr_code,
        **part.context,
    }
    if part.template == "solutions":
        context["worked"] = list(_worked(part.context["variant"], part.settings.lang))
    html = environment().get_template(f"teaching/{part.template}.html").render(context)
    return html_to_pdf(html) if form == "pdf" else html.encode()


def _worked(variant: Variant, lang: str) -> Iterable[tuple[Exercise, Statement, Any]]:
    from tutor.teaching.wording import solution, statement

    return ((e, statement(e, lang), solution(e, lang) if e.answer else None) for e in variant.problems)


def qr_code(link: str) -> str:
    """As the address of an image."""
    import segno

    return str(segno.make_qr(link, error="m").svg_data_uri(border=0, omitsize=True, scale=4))


def _joined_pdf(parts: list[bytes]) -> bytes:
    if len(parts) == 1:
        return parts[0]
    from pypdf import PdfWriter

    whole, content = PdfWriter(clone_from=io.BytesIO(parts[0])), io.BytesIO()
    for part in parts[1:]:
        whole.append(io.BytesIO(part))
    whole.write(content)
    return content.getvalue()


def _joined_html(parts: list[bytes]) -> bytes:
    bodies = (part.partition(b"<body>")[2].rpartition(b"</body>")[0] for part in parts[1:])
    opening, end, closing = parts[0].rpartition(b"</body>")
    return b"".join([opening, *bodies, end, closing])
