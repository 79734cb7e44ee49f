"""Every topic file of the bank. benchmarks/exercises.py solves 100 problems of each level."""

import re
from itertools import chain, islice

import pytest

from solvers.catalogue import method_names, solve
from tutor.checking import check_answer
from tutor.messages import LANGUAGES
from tutor.reading import read_problem
from tutor.teaching import bank
from tutor.teaching.exercise import Unfit, drafts, vetted

pytestmark = pytest.mark.parametrize("name", sorted(bank.topic_files()))


def first_exercise(template):
    faults = []
    for draft in islice(drafts(template, "test"), 6):
        try:
            return draft, *vetted(draft)
        except Unfit as fault:
            faults.append((draft.problem, str(fault)))
    pytest.fail(f"{template.name} gives nothing: {faults}")


def test_has_ten_templates_of_different_structure(name):
    templates = bank.topic(name).templates
    assert len({(t.problem, t.choices, tuple(t.definitions.values())) for t in templates}) >= 10
    assert {t.method for t in templates} <= set(method_names())


def test_is_written_in_each_language(name):
    topic = bank.topic(name)
    for text in filter(None, [topic.title, *(w for t in topic.templates for w in (t.story, t.task))]):
        assert len({text[lang] for lang in LANGUAGES}) == 3
        assert re.search("[а-я]", text["ru"]) and re.search("[一-鿿]", text["zh"])


@pytest.mark.parametrize("level", bank.LEVELS)
def test_each_level_has_a_hundred_different_drafts(name, level):
    streams = (drafts(t, "test") for t in bank.topic(name).templates if t.level == level)
    assert len({draft.problem for draft in islice(chain.from_iterable(streams), 100)}) == 100


def test_each_template_gives_an_exercise_whose_key_is_marked_correct(name):
    for template in bank.topic(name).templates:
        draft, trace, answer = first_exercise(template)
        assert answer.isascii()
        verdict = check_answer(trace.problem, answer, template.method, template.terms)
        assert verdict.verdict == "correct", (draft.problem, answer)


def test_examples_are_solved(name):
    examples = bank.topic(name).examples
    assert len(examples) >= 2
    for example in examples:
        trace = solve(read_problem(example.problem).problem, example.method)
        assert trace.outcome.status != "unsolved", example.problem
