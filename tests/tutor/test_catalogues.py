"""The three catalogues agree with each other, with the source, and with what can be typeset."""

import ast
import re
from functools import cache

import pytest
from babel.messages.pofile import read_po
from fontTools.ttLib import TTFont

from solvers.catalogue import method_names
from tutor.messages import LANGUAGES, MATH_OR_PLACE
from tutor.paths import LOCALES, TEMPLATES
from tutor.rendering.fonts import FONTS
from tutor.rendering.typesetting.outlines import Outline

KEY = re.compile(r"[a-z][a-z0-9-]*(\.[a-z0-9][a-z0-9-]*)+")
TAKE_A_KEY = {"step", "sentence", "translate", "BadInput", "Phrase"}
FILE_ENDINGS = (".html", ".css", ".js", ".json", ".pdf", ".csv", ".xlsx", ".toml", ".zip", ".sqlite3", ".tex")
PLURAL_FORMS = {"en": 2, "ru": 3, "zh": 1}


@cache
def catalogue(lang):
    """Each key with its plural forms."""
    found = {}
    for path in (LOCALES / lang).glob("*.po"):
        with path.open("rb") as file:
            for message in filter(lambda each: each.id, read_po(file)):
                key, forms = (
                    (message.id[0], message.string)
                    if message.pluralizable
                    else (message.id, [message.string])
                )
                assert key.startswith(f"{path.stem}."), f"{key} is in {path.name}"
                assert len(forms) == (PLURAL_FORMS[lang] if message.pluralizable else 1), key
                found[key] = list(forms)
    return found


def found_in(forms, kind):
    return {match[kind] for form in forms for match in MATH_OR_PLACE.finditer(form) if match[kind]}


@pytest.mark.parametrize("lang", ["ru", "zh"])
def test_the_keys_are_the_same(lang):
    assert set(catalogue(lang)) == set(catalogue("en"))


@pytest.mark.parametrize("lang", ["ru", "zh"])
def test_the_places_are_the_same(lang):
    ours, english = (
        {key: found_in(forms, "place") for key, forms in catalogue(each).items()} for each in (lang, "en")
    )
    assert ours == english


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_message_is_empty_or_has_a_stray_mark(lang):
    texts = [(key, form) for key, forms in catalogue(lang).items() for form in forms]
    assert [
        key for key, form in texts if not form or re.search(r"[${}\\]", MATH_OR_PLACE.sub("", form))
    ] == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_latex_of_every_message_is_typeset_without_a_warning(lang, caplog):
    for latex in found_in([form for forms in catalogue(lang).values() for form in forms], "math"):
        assert not re.search(r"[\u4e00-\u9fff]", latex)
        Outline(latex, lang, False)
    assert caplog.messages == []


def test_our_fonts_have_every_character():
    known = {
        code for name in ("serif", "chinese-serif") for code in TTFont(FONTS[name], lazy=True).getBestCmap()
    }
    texts = [(key, form) for lang in LANGUAGES for key, forms in catalogue(lang).items() for form in forms]
    assert {
        (key, c) for key, form in texts for c in MATH_OR_PLACE.sub("", form) if ord(c) not in known
    } == set()


def test_every_method_has_a_name():
    assert [name for name in method_names() if f"methods.{name}" not in catalogue("en")] == []


def keys_in_source(source, domains):
    """Strings that are passed as a key, and others that begin with the name of a catalogue."""
    nodes = list(ast.walk(ast.parse(source)))
    calls = [(getattr(n.func, "id", None), n.args[0]) for n in nodes if isinstance(n, ast.Call) and n.args]
    passed = {first for name, first in calls if name in TAKE_A_KEY}
    others = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        text = node.value if isinstance(node, ast.Constant) and node not in others else None
        is_like_key = isinstance(text, str) and KEY.fullmatch(text) and not text.endswith(FILE_ENDINGS)
        if is_like_key and (node in passed or text.partition(".")[0] in domains):
            yield text


def test_keys_are_found_in_source():
    source = 'step("new.rule"); key = "solve.other"; open("solve.html"); "os.path"'
    assert sorted(keys_in_source(source, {"solve"})) == ["new.rule", "solve.other"]


def test_every_key_in_the_source_exists(app):
    known = catalogue("en")
    domains = {key.partition(".")[0] for key in known}
    sources = [path for package in ("tutor", "solvers") for path in (LOCALES.parent / package).rglob("*.py")]
    used = {key for path in sources for key in keys_in_source(path.read_text("utf-8"), domains)}
    for path in TEMPLATES.rglob("*.html"):
        used.update(re.findall(r"""\bt\(["']([\w.-]+)["'][,)]""", path.read_text("utf-8")))
    assert sorted(used - set(known) - set(app.view_functions)) == []  # a route's name looks like a key
