import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tutor.languages import system_language
from tutor.messages import LANGUAGES, BadInput
from tutor.requests import Request, decode

FIELDS = ("problem", "answer", "method", "lang", "timeout", "terms", "max_degree", "audit", "id")
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"problem": None}, "request.no-problem"),
        ({"problem": 5}, "request.not-text"),
        ({"answer": ["y = 0"]}, "request.not-text"),
        ({"method": True}, "request.not-text"),
        ({"lang": "fr"}, "request.language"),
        ({"timeout": 0}, "request.timeout"),
        ({"timeout": 121}, "request.timeout"),
        ({"timeout": "5"}, "request.timeout"),
        ({"timeout": True}, "request.timeout"),
        ({"timeout": float("nan")}, "request.timeout"),
        ({"terms": -1}, "request.not-in-range"),
        ({"terms": 2.5}, "request.not-in-range"),
        ({"max_degree": 10**9}, "request.not-in-range"),
        ({"audit": "yes"}, "request.not-boolean"),
        ({"anwser": "y = 0"}, "request.misspelt"),
        ({"max-degree": 3}, "request.misspelt"),
    ],
)
def test_a_bad_field_is_named(fields, key):
    with pytest.raises(BadInput) as caught:
        Request.from_json({"problem": "y' = y", **fields}, "en")
    assert caught.value.key == key


def test_nulls_and_the_callers_own_fields_are_ignored():
    fields = {"problem": "y' = y", "terms": None, "source": "a book", "answers": None, "answer": None}
    assert Request.from_json(fields, "ru") == Request("y' = y", lang="ru")


def test_a_query_gives_numbers_as_text():
    assert Request.from_query({"problem": "p", "terms": " 7", "method": ""}, "zh") == Request(
        "p", lang="zh", terms=7
    )
    with pytest.raises(BadInput):
        Request.from_query({"problem": "p", "terms": "9" * 5000}, "zh")


@pytest.mark.parametrize(
    "text", [b"", b"{", b"\xff{}", b'{"id": NaN}', b'"\\ud800"', b"[" * 100_000], ids=range(6)
)
def test_what_is_not_json_is_refused(text):
    with pytest.raises(BadInput):
        decode(text)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from(FIELDS), VALUES, max_size=3))
def test_any_fields_give_a_request_or_a_refusal_in_every_language(fields):
    try:
        request = Request.from_json(decode(json.dumps({"problem": "p", **fields}).encode()), "en")
    except BadInput as error:
        assert len({error.message(lang) for lang in LANGUAGES}) == len(LANGUAGES)
    else:
        assert 0 < request.timeout <= 120 and isinstance(request.problem, str)


@pytest.mark.parametrize(
    ("variables", "lang"),
    [
        ({"LANG": "ru_RU.UTF-8"}, "ru"),
        ({"LANG": "ru_RU.UTF-8", "LC_ALL": "zh_CN.GB18030"}, "zh"),
        ({"LANGUAGE": "uk:ru:en"}, "ru"),
        ({"LANG": "de_DE"}, "en"),
        ({"LANG": "C.UTF-8"}, "en"),
    ],
)
def test_the_systems_language(monkeypatch, variables, lang):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert system_language() == lang
