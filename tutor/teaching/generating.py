"""From a spec to a sheet. The solving is done in workers; a variant does not depend on those after it."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from tutor import jobs
from tutor.messages import BadInput
from tutor.teaching import bank
from tutor.teaching.notices import Notice
from tutor.teaching.progress import Progress, Tally, batches
from tutor.teaching.spec import Spec
from tutor.teaching.stored import Exercise, Sheet, Variant
from tutor.teaching.supply import Supply, shuffled

PICKS_A_JOB = 8
JOB_SECONDS = 60


def generate(spec: Spec, progress: Progress | None = None) -> tuple[Sheet, list[Notice]]:
    own = [_with_answer(exercise, spec.settings.lang) for exercise in spec.own]
    notices = [Notice("worksheet.own-unsolved", {"number": e.number}) for e in own if not e.answer]
    dealer = _Dealer(spec, {exercise.problem for exercise in own}, progress)
    students = dict(enumerate(spec.students, 1))
    variants = tuple(Variant(n, (*dealer.deal(), *own), students.get(n)) for n in range(1, spec.variants + 1))
    if dealer.repeated:
        notices.append(Notice("worksheet.repeats", {"numbers": ", ".join(map(str, sorted(dealer.repeated)))}))
    return Sheet(variants, spec.settings), notices


def _with_answer(exercise: Exercise, lang: str) -> Exercise:
    try:
        return replace(exercise, answer=jobs.run("tutor.teaching.exercise:own_answer", exercise))
    except BadInput as error:
        raise BadInput(
            "worksheet.own-unreadable", problem=exercise.problem[:80], reason=error.message(lang)
        ) from error
    except (jobs.TimedOut, jobs.OutOfMemory):
        return exercise


def _places(spec: Spec) -> list[tuple[str, int]]:
    """The topic and level of each drawn problem."""
    return [
        (portion.topic, portion.level or 1 + (2 * k + 1) * len(bank.LEVELS) // (2 * portion.count))
        for portion in spec.portions
        for k in range(portion.count)
    ]


def _supplies(spec: Spec) -> list[Supply]:
    """Places of one topic and level get different templates, and a swap takes one that none of them has."""
    places, supplies = _places(spec), []
    earlier: Counter[tuple[str, int]] = Counter()
    for number, place in enumerate(places, 1):
        seed = f"{spec.settings.seed}/{place[0]}/{place[1]}"
        templates = shuffled(bank.topic(place[0]).at_level(place[1]), seed)
        turn, swaps = earlier[place], spec.swaps.count(number)
        spare = templates[places.count(place) :]
        cycle = [templates[turn % len(templates)], *spare[turn:], *spare[:turn]]
        first = cycle[swaps % len(cycle)]
        rest = (template for template in (*cycle, *templates) if template is not first)
        supplies.append(
            Supply([first, *{t.name: t for t in rest}.values()], f"{seed}/{turn}/{swaps}{spec.salt}")
        )
        earlier[place] += 1
    return supplies


class _Dealer:
    def __init__(self, spec: Spec, used: set[str], progress: Progress | None) -> None:
        self.supplies, self.used, self.lang = _supplies(spec), used, spec.settings.lang
        self.variants_left = spec.variants
        self.repeated: set[int] = set()
        self.tally = Tally(progress, "worksheet.making", spec.variants * len(self.supplies))

    def deal(self) -> list[Exercise]:
        """The drawn problems of the next variant."""
        hand: list[Exercise] = []
        for supply in self.supplies:
            while (exercise := supply.take(self.used)) is None and not supply.is_spent:
                self._restock(len(hand))
            hand.append(replace(exercise or self._repeat(supply, hand), number=len(hand) + 1))
        self.variants_left -= 1
        if not self.variants_left:
            self.tally.finish()
        return hand

    def _restock(self, dealt: int) -> None:
        orders = [
            (supply, batch)
            for place, supply in enumerate(self.supplies)
            for batch in batches(supply.order(self.variants_left - (place < dealt)), PICKS_A_JOB)
        ]
        work = [(supply.template, batch, self.lang) for supply, batch in orders]
        results = jobs.run_all("tutor.teaching.exercise:exercises", work, JOB_SECONDS)
        for (supply, batch), made in zip(orders, results, strict=True):
            if isinstance(made, jobs.JobFailed):
                made = [None] * len(batch)
            supply.receive(made)
            self.tally.add(sum(each is not None for each in made))

    def _repeat(self, supply: Supply, hand: list[Exercise]) -> Exercise:
        """The bank has nothing new for this place, so an earlier variant's problem comes again."""
        held = {exercise.problem for exercise in hand}
        others = [exercise for exercise in supply.handed_out if exercise.problem not in held]
        if not others:
            raise BadInput("worksheet.exhausted", number=len(hand) + 1)
        self.repeated.add(len(hand) + 1)
        return shuffled(others, f"{self.variants_left}/{len(hand)}")[0]
