import pytest

from tutor.messages import BadInput
from tutor.teaching import bank
from tutor.teaching.exercise import Unfit, drafts, exercises, vetted

TOPIC = """
title = "Мой раздел"
method = "linear"
[[template]]
name = "one"
level = 2
choose = { a = ["±1..2", 7], "p, q" = [[1, 2]] }
problem = "y' + {a} y = x"
"""


@pytest.fixture
def own_topic(tmp_path, monkeypatch):
    def own_topic(text):
        monkeypatch.setenv(bank.OWN_FOLDER, str(tmp_path))
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8-sig")
        return bank.topic("mine")

    return own_topic


def test_a_teachers_folder_adds_a_topic(own_topic):
    topic = own_topic(TOPIC)
    assert topic.title["zh"] == "Мой раздел" and bank.topics()[-1] == topic
    assert topic.at_level(1) == topic.templates
    found = {draft.problem for draft in drafts(topic.templates[0], "seed")}
    assert found == {f"y' {term} = x" for term in ("+ y", "- y", "+ 2y", "- 2y", "+ 7y")}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("level = 2", "level = 4", "“level” must be from 1 to 3"),
        ("level = 2", "levl = 2", r"\[\[template\]\] 1: there is no setting “levl”"),
        ("[[1, 2]]", "[[1]]", "“p, q” needs"),
        ('title = "Мой раздел"', "", "“title” is missing"),
        ('"one"', "one", "not valid TOML.*line 5"),
    ],
)
def test_a_mistake_in_a_file_is_named(own_topic, old, new, cause):
    with pytest.raises(BadInput, match=cause):
        own_topic(TOPIC.replace(old, new))


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        ("y' + {a} y = 3", "bank.easier"),
        ("y' + {a} y^2 = x", "bank.unsolved"),
        ("y' + {a} y = 500x", "bank.large-number"),
        ("y' + {a} y = e^(x^2)", "bank.long-answer"),
        ("y' + {a} y = 3/2x", "bank.ambiguous"),
    ],
)
def test_a_poor_problem_is_dropped(own_topic, problem, key):
    template = own_topic(TOPIC.replace("y' + {a} y = x", problem)).templates[0]
    with pytest.raises(Unfit) as fault:
        vetted(next(drafts(template, "seed")))
    assert fault.value.key == key


def test_a_misspelt_method_is_an_error_and_not_a_dropped_problem(own_topic):
    template = own_topic(TOPIC.replace('"linear"', '"liner"')).templates[0]
    with pytest.raises(BadInput, match="liner.*linear"):
        exercises((template, [(0, 0)], "en"))


def test_a_story_gets_its_values(own_topic):
    story = r"""story = 'Take {a} and {p/q} of $\frac{x}{2}$.'"""
    template = own_topic(TOPIC + story).templates[0]
    (exercise,) = exercises((template, [(4, 0)], "en"))
    assert exercise.story == "Take 7\xa0" + r"and $\frac{1}{2}$ of $\frac{x}{2}$."
