import csv
import io

from openpyxl import load_workbook

from tutor.teaching.spreadsheets import Table, to_csv, to_xlsx

RISKY = ["=1+1", "+x", "-x + C", "@SUM(A1)", " =1", "＝1"]


def test_text_is_no_formula_in_csv():
    content = to_csv([[*RISKY, "y = x", 1.0, None]])
    assert content.startswith(b"\xef\xbb\xbf")
    assert next(csv.reader([content.decode("utf-8-sig")])) == [*(f"'{t}" for t in RISKY), "y = x", "1", ""]


def test_text_is_no_formula_in_a_workbook():
    texts = [*RISKY, "#N/A"]
    content = to_xlsx([Table("Marks", ["=A1"], [[text] for text in (*texts, "a\x00b")])])
    cells = load_workbook(io.BytesIO(content)).active["A"]
    assert [cell.value for cell in cells] == ["=A1", *texts, "a\ufffdb"]
    assert {cell.data_type for cell in cells} == {"s"}
