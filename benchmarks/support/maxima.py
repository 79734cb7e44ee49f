"""Maxima as a peer: one long-lived process, with `ode2`, then `contrib_ode`, then `desolve`."""

from __future__ import annotations

import queue
import subprocess
import threading
import time
from contextlib import suppress

import psutil
import sympy as sp
from sympy.printing.str import StrPrinter

from solvers.problem import Problem
from solvers.symbols import base_of, order_of
from solvers.verify import stated_values
from tutor.reading import read_problem
from tutor.requests import Request

START_SECONDS = 300
MARK = "@@"
NAMES = {"Abs": "abs", "Heaviside": "unit_step", "DiracDelta": "delta", "sign": "signum"}
# A question about a sign would wait for a person: parameters count as positive, and any other is a failure.
PRELUDE = """display2d: false$ nolabels: true$ assume_pos: true$ load("contrib_ode")$
:lisp (defun retrieve (message flag) (declare (ignore message flag)) (merror "a question"))
usable(found) := is(found # [] and found # [false] and found # [[]] and freeof(nounify(ilt), found))$
"""
PRINT_REPLY = rf'(print(""), print("{MARK}", reply), ?force\-output())$'
WARM_UP = "ode2('diff(y,x)=x*y,y,x)$ contrib_ode('diff(y,x)=y^2+x,y,x)$ desolve('diff(f(x),x)=f(x),f(x))$"


class Printer(StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return f"v_{symbol.name}"  # clear of Maxima's own names

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _print_Function(self, call: sp.Function) -> str:
        name = call.func.__name__
        return (
            f"{NAMES.get(name, name)}({self.stringify(call.args[:1] if name in NAMES else call.args, ',')})"
        )

    _print_Heaviside = _print_Function

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "%e"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "%pi"


def attempts(problem: Problem) -> list[str]:
    """The calls to try, in turn."""
    text, stated = Printer().doprint, stated_values(problem)
    if len(problem.variables) != 1 or (problem.conditions and not stated):
        return []
    x = text(problem.x)

    def term(symbol: sp.Symbol, argument: str) -> str:
        name = text(base_of(symbol)) + argument
        return f"'diff({name},{x},{order_of(symbol)})" if order_of(symbol) else name

    def equations(argument: str) -> str:
        table = {symbol: sp.Dummy(f"({term(symbol, argument)})") for symbol in problem.jets}
        return ",".join(f"{text(each.residual.xreplace(table))}=0" for each in problem.equations)

    calls = []
    if problem.is_ode:
        y, places = text(problem.y), sorted(stated, key=lambda place: order_of(place[0]))
        values = [f"{term(what, '')}={text(stated[what, where])}" for what, where in places]
        points = [f"{x}={text(where)}" for _, where in places]
        general = [f"ode2({equations('')},{y},{x})", f"first(contrib_ode({equations('')},{y},{x}))"]
        calls = [_fitted(call, points, values) for call in general]
    if all(where == 0 for _, where in stated):
        given = "".join(
            f"atvalue({term(what, f'({x})')},{x}=0,{text(v)})," for (what, _), v in stated.items()
        )
        unknowns = ",".join(term(unknown, f"({x})") for unknown in problem.unknowns)
        calls.append(f"({given}desolve([{equations(f'({x})')}],[{unknowns}]))")
    return calls


def _fitted(call: str, points: list[str], values: list[str]) -> str:
    if len(values) == 2 and points[0] != points[1]:
        return f"bc2({call},{points[0]},{values[0]},{points[1]},{values[1]})"
    return f"ic{len(values)}({call},{points[0]},{','.join(values)})" if values else call


class Maxima:
    def __init__(self) -> None:
        self.peak = 0
        self._process: psutil.Popen | None = None

    def solve(self, request: Request, seconds: float) -> tuple[bool, float]:
        problem = read_problem(request.problem).problem
        if self._process is None:
            self._start()
        tries = " or ".join(f"usable(errcatch({call}))" for call in attempts(problem)) or "false"
        start = time.perf_counter()
        reply = self._ask("", f"is({tries})", seconds)
        spent = time.perf_counter() - start
        if reply is None:
            self.close()
            return False, seconds
        functions = ",".join(map(Printer().doprint, problem.unknowns))
        self._ask(f"kill({functions})$ forget(facts())$", "true", START_SECONDS)
        return reply == "true", spent

    def close(self) -> None:
        if self._process is not None:
            with suppress(psutil.Error):
                for process in (*self._process.children(recursive=True), self._process):
                    process.kill()
            self._process.wait()
            self._process = None

    def _start(self) -> None:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process = psutil.Popen(["maxima", "--very-quiet"], text=True, errors="replace", **pipes)
        self._replies: queue.SimpleQueue[str] = queue.SimpleQueue()

        def listen(lines: list[str], replies: queue.SimpleQueue[str]) -> None:
            for line in lines:
                if line.startswith(MARK):
                    replies.put(line.removeprefix(MARK).strip())

        threading.Thread(target=listen, args=(self._process.stdout, self._replies), daemon=True).start()
        if self._ask(PRELUDE + WARM_UP, "true", START_SECONDS) is None:
            raise RuntimeError("Maxima did not start")

    def _ask(self, before: str, question: str, seconds: float) -> str | None:
        """The reply is printed by a statement of its own, which runs even if the question breaks."""
        assert self._process
        self._process.stdin.write(f"{before}\nreply: false$\nreply: {question}$\n{PRINT_REPLY}\n")
        self._process.stdin.flush()
        try:
            reply = self._replies.get(timeout=seconds)
        except queue.Empty:
            reply = None
        with suppress(psutil.Error):
            family = (self._process, *self._process.children(recursive=True))
            self.peak = max(self.peak, sum(process.memory_info().rss for process in family))
        return reply
