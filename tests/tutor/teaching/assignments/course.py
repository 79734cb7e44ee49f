"""A small assignment for the tests. In variant k, problem 1 is y' = k y."""

from dataclasses import replace

from tutor.teaching.assignments import enrolment, publishing, tokens
from tutor.teaching.assignments.rules import Rules
from tutor.teaching.stored import PARTIAL_REASONS, Exercise, Sheet, Variant

RULES = Rules("Week 3", None, "UTC", 2, dict.fromkeys(PARTIAL_REASONS, 0.5), "never")


def sheet(roster=(None, None, None)):
    def problems(k):
        return (
            Exercise(1, "own", f"y' = {k}y", f"y = C e^({k}x)"),
            Exercise(2, "own", f"y' = {2 * k}x, y(0) = 777", f"y = {k}x^2 + 777", story="A story."),
        )

    return Sheet(tuple(Variant(k, problems(k), name) for k, name in enumerate(roster, 1)))


def published(database, token=None, content=None, **rules):
    token = token or tokens.new_token()
    publishing.publish(database, token, content or sheet(), replace(RULES, **rules))
    return publishing.by_teacher_token(database, token)


def joined(database, assignment, name="Ada", token=None, printed=None):
    token = token or tokens.new_token()
    enrolment.join(database, assignment, token, name, printed)
    return enrolment.by_token(database, token)
