import pytest

from tutor.messages import LANGUAGES
from tutor.teaching.labels import label, mistake_key
from tutor.teaching.stored import PARTIAL_REASONS

STATES = ("blank", "marking", "correct", "partial", "incorrect", "unreadable", "undecided")
REASONS = (*PARTIAL_REASONS, "not-a-solution", "conditions-not-met", "not-solved")


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_state_and_reason_has_its_own_label(lang):
    labels = [label(name, lang) for name in (*STATES, *REASONS)]
    assert len(set(labels)) == len(labels) and not any(each[0].islower() for each in labels)


def test_a_mistake_that_this_version_does_not_know_goes_by_its_reason():
    assert mistake_key("mistake.from-the-future", "lost-solution") == "verdict.lost-solution"
    assert mistake_key(None, None) is None
