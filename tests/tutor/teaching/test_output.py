import csv
import io
import os

import pytest
from openpyxl import load_workbook

from tutor.messages import BadInput
from tutor.teaching.output import write_files
from tutor.teaching.spreadsheets import Table, to_csv, to_xlsx

RISKY = ["=1+1", "+x", "-x + C", "@SUM(A1)", " =1", "＝1"]


def test_a_failure_replaces_no_file_and_leaves_no_litter(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with pytest.raises(BadInput, match="b cannot be written"):
        write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert (tmp_path / "a").read_bytes() == b"old"
    assert sorted(os.listdir(tmp_path)) == ["a", "b"]


def test_folders_are_made_and_files_replaced(tmp_path):
    for content in (b"old", b"new"):
        write_files({tmp_path / "deep" / "a": content})
    assert [path.read_bytes() for path in (tmp_path / "deep").iterdir()] == [b"new"]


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
