"""What the columns of a responses file hold, by their headings in any of the three languages."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

_PROBLEM = r"problems?|questions?|tasks?|exercises?|задач\w*|задани\w*|вопрос\w*|пример\w*|упражнени\w*"
_ANSWER = r"answers?|responses?|ответ\w*|答案|作答|回答|解答"
_NUMBER = r"number|no|num|id|номер"
_ROLES = {  # the first that fits
    "other": r"\b(score|points|feedback|grade|right|correct|time\w*|date|баллы?|отзыв|оценка|правильный"
    r"|верный|время|времени|дата|teacher|преподавател\w*)\b|得分|分数|反馈|正确|时间|日期|教师|^q \d+ \d",
    "variant": r"\b(variant|version|вариант[а]?)\b|卷号|卷别|试卷|版本|变体|^卷$|套题|题组",
    "identity": r"\b(e ?mail|username|student (id|number|no)|id number|почт\w*|логин)\b|学号|邮箱|邮件",
    "group": r"^(your |номер |ваша )?(group|class|section|групп[аы]|класс)$|班级",
    "family": r"^(your |ваша )?(last ?name|surname|family name|фамилия|姓|姓氏)$",
    "given": r"^(your |ваше )?(first ?name|given name|имя|名)$",
    "problem": rf"^(({_NUMBER}) )?({_PROBLEM})( ({_NUMBER}))?$|^(题号|题目|题|问题|习题|题目编号)$",
    "answer": rf"^(your |student s |student |ваш |学生|你的|您的)?({_ANSWER})( студента| ученика)?$",
    "student": r"\b(students?|name|pupil|фио|ф и о|фамилия|студент\w*|ученик\w*|учащийся)\b|姓名|学生|名字",
}
_NUMBERED = (  # the best first: Moodle has both "Question 1" and "Response 1"
    rf"(?:{_ANSWER})\D{{0,24}}?(\d+)|第 ?(\d+) ?题 ?的?(?:{_ANSWER})",
    rf"(?:\b(?:{_PROBLEM})|^[qp]|^no|题目?) ?(?:no )?(\d+)|第 ?(\d+) ?小?题",
    r"^(\d+)(?: 0+)?$",
)
_FORM_NUMBER = re.compile(r"^q?(\d+) ?(?=\D)")
_CHINESE_DIGITS = "一二三四五六七八九"


@dataclass(frozen=True)
class Columns:
    roles: dict[str, list[int]]
    answers: dict[int, int]  # of a wide table: the problem's number by column
    width: int
    repeated: tuple[int, ...] = ()  # problems that have two columns

    def of(self, role: str) -> list[int]:
        return self.roles.get(role, [])

    @property
    def is_long(self) -> bool:
        return not self.answers


def plain(text: str) -> str:
    """Lower-case words and numbers, with single spaces in place of punctuation."""
    text = unicodedata.normalize("NFKC", text.replace("№", " no ")).casefold().replace("ё", "е")
    text = re.sub(rf"(?<=第)[{_CHINESE_DIGITS}十]+", _arabic, text)
    return " ".join(re.findall(r"[^\W_]+", text))


def _arabic(found: re.Match[str]) -> str:
    tens, ten, units = found[0].rpartition("十")
    high, low = (_CHINESE_DIGITS.find(digit) + 1 if digit else 0 for digit in (tens, units))
    return str((high or 1) * 10 + low if ten else low)


def columns_of(cells: tuple[str, ...]) -> Columns | None:
    """None if the row is no header: one needs a column for the student and some for answers."""
    roles: dict[str, list[int]] = {}
    numbered: dict[int, tuple[int, int]] = {}  # rank and number, by column
    headings = [plain(cell[:300]) for cell in cells]
    for column, heading in enumerate(headings):
        role, number = _role(heading), _problem_number(heading)
        if role != "other" and number is not None:
            numbered[column] = number
        elif role is not None:
            roles.setdefault(role, []).append(column)
    if not {"student", "family", "given", "identity"} & set(roles):
        before = range(roles["variant"][0] if "variant" in roles else 0)
        unnamed = [c for c in before if c not in numbered and _role(headings[c]) is None]
        if not unnamed:
            return None
        roles["student"] = unnamed[-1:]  # whatever it is called, it stands before the variant
    if "answer" in roles and ("problem" in roles or not numbered):
        return Columns(roles, {}, len(cells))
    answers = _best_columns(numbered) or _form_questions(headings, roles)
    repeated = tuple(
        n for column, n in answers.items() if list(numbered.values()).count(numbered.get(column, (-1, n))) > 1
    )
    return Columns(roles, answers, len(cells), repeated) if answers else None


def _role(heading: str) -> str | None:
    bare = _FORM_NUMBER.sub("", heading).strip()
    return next(
        (role for role, words in _ROLES.items() if re.search(words, bare) or re.search(words, heading)), None
    )


def _problem_number(heading: str) -> tuple[int, int] | None:
    if re.match(r"q\d+ ", heading) and (_role(heading) or re.search(r"\d", heading.partition(" ")[2])):
        heading = heading.partition(" ")[2]  # a form's own numbering, as in "Q2 Variant" or "Q3 Problem 1"
    for rank, pattern in enumerate(_NUMBERED):
        if found := re.search(pattern, heading):
            return rank, int(found[found.lastindex or 0])
    return None


def _best_columns(numbered: dict[int, tuple[int, int]]) -> dict[int, int]:
    best: dict[int, int] = {}
    for column in sorted(numbered, key=numbered.__getitem__):
        best.setdefault(numbered[column][1], column)
    return {column: number for number, column in sorted(best.items())}


def _form_questions(headings: list[str], roles: dict[str, list[int]]) -> dict[int, int]:
    """Headings such as "3. Solve…". Where the form numbers the name too, the problems go by their order."""
    numbers = {
        c: int(found[1]) for c, heading in enumerate(headings) if (found := _FORM_NUMBER.match(heading))
    }
    taken = {column for role, columns in roles.items() if role != "answer" for column in columns}
    questions = {column: number for column, number in numbers.items() if column not in taken}
    shifted = any(column in numbers for column in taken - set(roles.get("other", [])))
    return {column: k for k, column in enumerate(questions, 1)} if shifted else questions
