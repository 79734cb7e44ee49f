import pytest

from solvers.claims import Equal
from solvers.symbols import real
from solvers.trace import step
from tutor import pipeline, solving
from tutor.languages import USUAL_VARIANTS
from tutor.messages import LANGUAGES
from tutor.requests import Request

LINEAR = "y' + y/x = x^2"


@pytest.fixture(autouse=True)
def empty_cache():
    solving.forget()
    yield
    solving.forget()


def test_a_trace_is_shared_by_languages_and_not_by_options():
    english = solving.solved(Request("y' = x/(1 + y^2)"))
    assert solving.solved(Request("y' = x/(1 + y^2)", lang="zh", timeout=5)) is english
    assert solving.solved(Request("y' = x/(1 + y^2)", method="exact")) is not english


@pytest.mark.parametrize(("problem", "family"), [(LINEAR, 0), ("y' + y/x = x^2 y^2", 1)])
def test_each_language_gets_its_usual_variant_whatever_is_cached(problem, family):
    def steps(**fields):
        return pipeline.answer(Request(problem, **fields))[0]["steps"]

    usual = {lang: steps(lang=lang) for lang in LANGUAGES}
    assert usual == {lang: steps(lang=lang, method=USUAL_VARIANTS[lang][family]) for lang in LANGUAGES}
    assert [each["rule"] for each in usual["en"]] != [each["rule"] for each in usual["ru"]]


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(solving, "KEPT_TRACES", 2)
    first, second = (solving.solved(Request(f"y' = {k}")) for k in (1, 2))
    solving.solved(Request("y' = 1"))
    solving.solved(Request("y' = 3"))
    assert solving.solved(Request("y' = 1")) is first
    assert solving.solved(Request("y' = 2")) is not second


def test_the_audit_names_a_spoiled_step():
    request = Request(LINEAR, audit=True)
    honest = pipeline.answer(request)[0]["audit"]
    outcome = solving.solved(request).trace.outcome
    object.__setattr__(outcome, "steps", (*outcome.steps, step("solve.refuted", claims=[Equal(real("x"))])))
    spoiled = pipeline.answer(request)[0]["audit"]
    assert honest["checked"] > 0 and honest["failed"] == []
    assert (spoiled["checked"], spoiled["failed"]) == (honest["checked"] + 1, ["solve.refuted"])


def test_the_warm_up_is_sound_and_leaves_no_trace(caplog, monkeypatch):
    from tutor import warmup

    monkeypatch.setattr(warmup.gc, "freeze", lambda: None)
    before = solving.solved(Request(warmup.PROBLEMS[0]))
    warmup.warm_up()
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
    assert solving.solved(Request(warmup.PROBLEMS[0])) is not before
