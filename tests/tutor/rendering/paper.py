"""What is wrong with a PDF, for any test that makes one."""

import re

import pypdfium2 as pdfium
from pypdfium2 import raw

MARGIN = 20 * 72 / 25.4
SLACK = 1.5  # points: an italic letter leans out of its box


def text_of(pdf):
    return "".join(page.get_textpage().get_text_range() for page in pdfium.PdfDocument(pdf))


def past_the_margin(pdf):
    """The pages with ink in the left or right margin."""
    found = []
    for number, page in enumerate(pdfium.PdfDocument(pdf), 1):
        ink = (page.render(1).to_numpy()[:, :, :3].min(axis=2) < 200).any(axis=0).nonzero()[0]
        if len(ink) and (ink[0] < MARGIN - SLACK or ink[-1] > page.get_width() - MARGIN + SLACK):
            found.append(number)
    return found


def foreign_fonts(pdf):
    """Fonts of the machine. One is used only where ours lack a glyph."""
    names = set()
    for page in pdfium.PdfDocument(pdf):
        for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
            names.add(each.get_font().get_base_name().rpartition("+")[2])
    return {name for name in names if not re.match(r"PT-?Serif|Noto-?(Serif|Sans)-?SC", name)}
