from dataclasses import replace

import pytest

from tutor.checking import check_answer
from tutor.messages import BadInput
from tutor.reading import read_problem
from tutor.teaching import bank
from tutor.teaching.generating import generate
from tutor.teaching.spec import Portion, spec_from

SPEC = {"topics": "separable:2,linear:3", "seed": 1, "variants": 1}


def made(**changes):
    return generate(spec_from({**SPEC, **changes}))


def problems(sheet):
    return [exercise.problem for exercise in sheet.exercises]


@pytest.fixture(scope="module")
def thirty():
    return made(variants=30)[0]


def test_thirty_variants_have_150_different_problems_with_a_right_key(thirty):
    assert len(set(problems(thirty))) == 150
    for exercise in thirty.exercises:
        verdict = check_answer(read_problem(exercise.problem).problem, exercise.answer, exercise.method)
        assert verdict.verdict == "correct", exercise


def test_variants_have_the_same_topics_at_rising_levels(thirty):
    plan = [(1, "separable", 1), (2, "separable", 3), (3, "linear", 1), (4, "linear", 2), (5, "linear", 3)]
    assert all([(e.number, e.topic, e.level) for e in v.problems] == plan for v in thirty.variants)


def test_a_seed_fixes_the_problems_whatever_the_size_or_language(thirty):
    assert problems(made(variants=2, lang="zh")[0]) == problems(thirty)[:10]
    assert problems(made(seed=2)[0]) != problems(thirty)[:5]


def test_a_salt_hides_the_problems_of_a_known_seed(thirty):
    assert problems(generate(replace(spec_from(SPEC), salt="secret"))[0]) != problems(thirty)[:5]


def test_a_swap_changes_that_problem_alone(thirty):
    versions = [problems(thirty)[:5], *(problems(made(swaps=[4] * count)[0]) for count in (1, 2))]
    assert len({version.pop(3) for version in versions}) == 3
    assert versions[0] == versions[1] == versions[2]


def test_students_and_own_problems():
    sheet, notices = made(
        topics=None,
        variants=None,
        students=["Ann", " ", "Bo"],
        problems=["y' = y", "y'' = y'^2 y''' + e^(x y)"],
    )
    assert [variant.student for variant in sheet.variants] == ["Ann", "Bo"]
    assert [exercise.answer for exercise in sheet.variants[1].problems] == ["y = C*e^x", ""]
    assert "Problem 2" in notices[0].message("en")


def test_an_own_problem_may_have_no_solution():
    (exercise,) = made(topics=None, problems=["y'' + y = 0, y(0) = 0, y(pi) = 1"])[0].exercises
    assert check_answer(read_problem(exercise.problem).problem, exercise.answer).verdict == "correct"


def test_a_small_bank_moves_to_another_template_and_then_repeats_with_a_notice(tmp_path, monkeypatch):
    template = (
        """[[template]]\nname = "{0}"\nlevel = 1\nchoose = {{ a = "1..2" }}\nproblem = "y' = {{a}} {0}"\n"""
    )
    text = 'title = "Small"\nmethod = "separable"\n' + template.format("y") + template.format("x y")
    (tmp_path / "small.toml").write_text(text)
    monkeypatch.setenv(bank.OWN_FOLDER, str(tmp_path))
    sheet, notices = made(topics="small", variants=5)
    assert len(set(problems(sheet)[:4])) == 4 and problems(sheet)[4] in problems(sheet)[:4]
    assert ("x" in problems(sheet)[0]) == ("x" in problems(sheet)[1])
    assert [notice.key for notice in notices] == ["worksheet.repeats"]
    with pytest.raises(BadInput, match="nothing new for problem 5"):
        made(topics="small:5")


@pytest.mark.parametrize(
    "topics",
    [
        "exact:2, linear",
        ["exact:2", "linear:1"],
        {"exact": 2, "linear": 1},
        [{"name": "exact", "count": 2, "level": 3}, {"name": "linear"}],
    ],
)
def test_the_ways_to_list_topics(topics):
    assert spec_from({"topics": topics, "level": 3}).portions == (
        Portion("exact", 2, 3),
        Portion("linear", 1, 3),
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"topics": "linera:2"}, "no topic “linera”.*separable"),
        ({"topics": "linear:x"}, "not a topic with a count"),
        ({"topics": ""}, "at least one topic"),
        ({"topics": "linear:20,exact"}, "at most 200 variants of 20 problems"),
        ({"variants": 201}, "at most 200"),
        ({"variants": 0}, "at least one variant"),
        ({"students": ["Ann", "Bo"]}, "more students"),
        ({"paper": "A5"}, "A4, Letter"),
        ({"titel": "Quiz"}, "no setting “titel”"),
        ({"problems": ["y' = (x"]}, "“y' = \\(x” cannot be used"),
    ],
)
def test_a_bad_spec_is_refused_with_the_cause(changes, cause):
    with pytest.raises(BadInput, match=cause):
        made(**changes)
