import json

import pytest

from tutor.messages import BadInput
from tutor.teaching.stored import Exercise, sheet_from_bytes, sheet_from_json

PROBLEM = {"number": 1, "topic": "linear", "problem": "y' = y", "answer": "y = C e^x"}


def stored(**changes):
    return {"schema": 1, "variants": [{"number": 1, "problems": [PROBLEM]}], **changes}


def test_the_first_format_is_read_and_written_back_unchanged(sheet, frozen_path):
    assert sheet.to_json() == json.loads(frozen_path.read_text(encoding="utf-8"))
    assert [variant.number for variant in sheet.variants] == [1, 3]
    assert sheet.settings.scores == {"lost-solution": 0.75}


def test_only_the_problems_are_needed_and_unknown_fields_are_ignored():
    sheet = sheet_from_json(stored(colour="red"))
    assert sheet.variants[0].problems == (Exercise(**PROBLEM),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_is_read(sheet, encoding):
    assert sheet_from_bytes(sheet.to_bytes().decode().encode(encoding)) == sheet


@pytest.mark.parametrize(
    ("data", "key"),
    [
        ([], "worksheet.not-a-worksheet"),
        (stored(schema="1"), "worksheet.not-a-worksheet"),
        (stored(schema=2), "worksheet.newer-schema"),
        (stored(variants=[]), "bank.missing-key"),
        (stored(variants=[{"number": 1, "problems": [{"number": 1}]}]), "bank.missing-key"),
        (stored(variants=[{"number": 1, "problems": [PROBLEM, PROBLEM]}]), "worksheet.repeated-number"),
        (stored(variants=[{"number": n, "problems": [PROBLEM]} for n in range(201)]), "worksheet.too-large"),
        (stored(scores={"lost-solution": 2}), "bank.out-of-range"),
        (stored(link="javascript:alert(1)"), "worksheet.bad-link"),
    ],
)
def test_a_spoilt_file_is_refused_with_the_cause(data, key):
    with pytest.raises(BadInput) as refusal:
        sheet_from_bytes(json.dumps(data).encode())
    assert refusal.value.key == key
    assert refusal.value.message("ru")
