"""Text → a problem or an answer. One grammar reads both, and nothing typed is ever run as code."""

from tutor.reading.answers import Answer, Statement, read_answer, read_expression
from tutor.reading.functions import Remainder
from tutor.reading.problems import Reading, read_problem

__all__ = ["Answer", "Reading", "Remainder", "Statement", "read_answer", "read_expression", "read_problem"]
