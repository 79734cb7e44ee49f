"""A class submits its homework to a real server on loopback, while hopeless problems hold the solver.

Each student joins, and for each problem opens it, sees how the answer is read, submits it and loads the
result. With --kill every worker, and later the server itself, is killed along the way; the students try
again, as people would. The exit status is 1 if an acknowledged answer is missing, doubled or unmarked.
"""

from __future__ import annotations

import argparse
import html
import json
import random
import re
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

import psutil
from support.figures import ms, p95
from support.site import PATIENCE_SECONDS, Page, Site, Visitor

from tutor.settings import Settings
from tutor.teaching.assignments import publishing, tokens
from tutor.teaching.assignments.database import Database, url_of
from tutor.teaching.assignments.gradebook import Gradebook, gradebook
from tutor.teaching.stored import PARTIAL_REASONS, Sheet

TOPICS = ("separable", "linear", "homogeneous", "exact", "bernoulli")
HOPELESS = {
    "problem": "x' = a x^3 + 2x y^2 + b y^3 + 3x y + 5y + 1, y' = 7x^3 + c x^2 y + y^3 + x^2 + 2x + 3",
    "method": "darboux",
    "max_degree": 30,
}
WRONG_SHARE = 0.3


@dataclass
class Record:
    acknowledged: list[tuple[str, int, str]] = field(default_factory=list)  # student, problem, answer
    submissions: list[float] = field(default_factory=list)  # from the click to the next page
    requests: list[float] = field(default_factory=list)  # each with its retries
    retries: list[object] = field(default_factory=list)
    at_once: list[bool] = field(default_factory=list)  # whether that page had the verdict


class Student(Visitor):
    def __init__(self, site: Site, name: str, record: Record) -> None:
        super().__init__(site)
        self.name, self.record, self.random = name, record, random.Random(name)

    def insist(self, path: str, form: dict[str, str] | None = None) -> Page:
        start = time.monotonic()
        while time.monotonic() < start + PATIENCE_SECONDS:
            try:
                page = self.open(path, form)
                if page.status < 400:
                    self.record.requests.append(time.monotonic() - start)
                    return page
                self.record.retries.append(page.status)
            except (OSError, HTTPException) as error:
                self.record.retries.append(type(error).__name__)
            time.sleep(1)
        raise RuntimeError(f"{self.name} gave up: {Counter(self.record.retries)}")

    def work(self, link: str, sheet: Sheet, start: float, seconds: float) -> None:
        moments = sorted(start + self.random.uniform(0, seconds) for _ in TOPICS)
        _sleep_until(max(start, moments[0] - 1))
        form = self.insist(link)
        home = self.insist(
            link, {"name": self.name, "csrf": form.field("csrf"), "nonce": form.field("nonce")}
        )
        variant = sheet.variants[int(re.findall(r"Variant (\d+)", self.insist(home.location).text)[0]) - 1]
        for exercise, moment in zip(variant.problems, moments, strict=True):
            _sleep_until(moment)
            wrong = self.random.random() < WRONG_SHARE
            answer = f"y = C x^2 + {self.random.randint(1, 9)} sin x" if wrong else exercise.answer
            self.answer(f"{urlsplit(home.location).path}/{exercise.number}", exercise.number, answer)

    def answer(self, path: str, number: int, text: str) -> None:
        csrf = self.insist(path).field("csrf")
        seen = html.unescape(self.insist(f"{path}/reading", {"answer": text}).field("seen"))
        start = time.perf_counter()
        sent = self.insist(path, {"csrf": csrf, "answer": text, "seen": seen})
        assert sent.status == 303, "the answer was not taken"
        self.record.acknowledged.append((self.name, number, seen))
        self.record.at_once.append("badge marking" not in self.insist(sent.location).text)
        self.record.submissions.append(time.perf_counter() - start)


def _sleep_until(moment: float) -> None:
    time.sleep(max(moment - time.monotonic(), 0))


def publish(site: Site, variants: int) -> str:
    """Gives the teacher's token."""
    teacher = Visitor(site)
    worksheet = {"seed": "1", "variants": str(variants), **{f"count-{topic}": "1" for topic in TOPICS}}
    form = teacher.open("/homework/new", worksheet)
    fields = {name: html.unescape(form.field(name)) for name in ("csrf", "nonce", "worksheet")}
    rules = {"title": "Load", "zone": "UTC", "attempts": "3", "reveal": "never"}
    done = teacher.open("/homework/publish", {**fields, **rules, **dict.fromkeys(PARTIAL_REASONS, "50")})
    assert done.status == 303, (done.status, re.findall('role="alert">(.*)', done.text))
    return urlsplit(done.location).path.rpartition("/")[2]


def hold_solver(site: Site, moment: float) -> str:
    _sleep_until(moment)
    try:
        return str(json.loads(Visitor(site).open("/api/v1/solve", body=json.dumps(HOPELESS)).text)["status"])
    except (OSError, HTTPException):
        return "cut off"


def kill_things(site: Site, start: float, seconds: float) -> None:
    _sleep_until(start + seconds / 3)
    for worker in psutil.Process(site.process.pid).children():
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    _sleep_until(start + 2 * seconds / 3)
    site.process.kill()
    site.process.wait()
    site.start()


def when_marked(database: Database, assignment: publishing.Assignment) -> Gradebook:
    end = time.monotonic() + PATIENCE_SECONDS
    while True:
        book = gradebook(database, assignment)
        if time.monotonic() > end or not any(standing.is_marking for *_, standing in book.cells()):
            return book
        time.sleep(0.5)


def report(record: Record, book: Gradebook) -> bool:
    answers = [
        (row.name, e.number, answer) for row, e, standing in book.cells() for answer in standing.answers
    ]
    stored = Counter((name, number, answer.text) for name, number, answer in answers)
    lost, extra = Counter(record.acknowledged) - stored, stored - Counter(record.acknowledged)
    verdicts = Counter(answer.verdict or "unmarked" for *_, answer in answers)
    print(f"taken {len(record.acknowledged)}, lost {lost.total()}, extra {extra.total()}; {dict(verdicts)}")
    print(f"submitting    median {ms(median(record.submissions))}, p95 {ms(p95(record.submissions))}")
    print(f"all requests  median {ms(median(record.requests))}, p95 {ms(p95(record.requests))}")
    print(f"verdicts on the next page: {sum(record.at_once)}; retries: {dict(Counter(record.retries))}")
    return not lost and not extra and not verdicts["unmarked"]


def run(site: Site, options: argparse.Namespace) -> bool:
    token, record, seconds = publish(site, options.variants), Record(), options.seconds
    server = psutil.Process(site.process.pid)
    with closing(Database(url_of(Settings(site.folder)))) as database:
        assignment = publishing.by_teacher_token(database, token)
        assert assignment is not None
        sheet, link = publishing.sheet_of(database, assignment), f"/homework/join/{tokens.class_token(token)}"
        students = [Student(site, f"Student {k}", record) for k in range(options.students)]
        with ThreadPoolExecutor(options.students + options.hopeless + 1) as threads:
            start, used = time.monotonic(), sum(server.cpu_times()[:2])
            held = [
                threads.submit(hold_solver, site, start + k * seconds / 8) for k in range(options.hopeless)
            ]
            doing = [threads.submit(student.work, link, sheet, start, seconds) for student in students]
            for future in (
                *doing,
                *([threads.submit(kill_things, site, start, seconds)] if options.kill else ()),
            ):
                future.result()
            print(f"{options.students} students finished in {time.monotonic() - start:.1f} s")
        if not options.kill:
            print(f"the web process used {sum(server.cpu_times()[:2]) - used:.1f} s of processor time")
        print("hopeless problems:", dict(Counter(future.result() for future in held)))
        return report(record, when_marked(database, assignment))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--variants", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=55, help="the time over which answers are spread")
    parser.add_argument("--hopeless", type=int, default=4)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--kill", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), options.workers)
        site.start()
        try:
            sound = run(site, options)
        finally:
            site.stop()
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
