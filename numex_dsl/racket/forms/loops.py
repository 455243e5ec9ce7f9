"""`for` with its kin, and `do`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.racket.code import Code, Custom, Frame, Task, Variable
from numex_dsl.racket.containers import Table, Values, Vector
from numex_dsl.racket.data import VOID, Keyword, as_key, make_list
from numex_dsl.racket.evaluator import Call, Interpreter
from numex_dsl.racket.expander import Expander, Scope, sequence
from numex_dsl.racket.forms.binding import spread
from numex_dsl.racket.forms.shapes import bind, listed, misshapen, operands, pairs, special
from numex_dsl.racket.primitives.numbers import add, multiply
from numex_dsl.racket.primitives.sequences import iterate
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.unknown_names import unsupported

_USAGE = "([name sequence] ...) body"


def _table(call: Call, results: list[object]) -> Table:
    entries = [spread(result, 2, call.span) for result in results]
    return Table({as_key(key): value for key, value in entries}, is_mutable=False)


# What each loop makes of the values of its body.
_RESULTS: dict[str, Callable[[Call, list[Any]], object]] = {
    "": lambda _, results: VOID,
    "/list": lambda _, results: make_list(results),
    "/vector": lambda _, results: Vector(results),
    "/set": lambda _, results: frozenset(map(as_key, results)),
    "/hash": _table,
    "/sum": lambda call, results: add(call, *results),
    "/product": lambda call, results: multiply(call, *results),
    "/and": lambda _, results: results[-1] if results else True,
    **dict.fromkeys(["/or", "/first", "/last"], lambda _, results: bool(results) and results[-1]),
}
_ENDS_AFTER: dict[str, Callable[[object], bool]] = {
    "/and": lambda result: result is False,
    "/or": lambda result: result is not False,
    "/first": lambda result: True,
}


@dataclass
class _Level:
    """Sequences that are walked side by side, then the guards that follow them."""

    walks: list[tuple[list[Variable], Code]] = field(default_factory=list)
    guards: list[tuple[str, Code]] = field(default_factory=list)


@dataclass
class _Loop:
    """One run of a loop."""

    call: Call
    kind: str
    levels: list[_Level]
    body: Code
    totals: dict[Variable, object]  # The accumulators of for/fold.
    results: list[object] = field(default_factory=list)

    def walk(self, depth: int, frame: Frame) -> Task:
        """Gives True if the whole loop is to end."""
        racket = self.call.interpreter
        if depth == len(self.levels):
            result = yield racket.run(self.body, frame)
            if self.kind == "/fold":
                values = spread(result, len(self.totals), self.call.span)
                self.totals = dict(zip(self.totals, values, strict=True))
            else:
                self.results.append(result)
            return self.kind in _ENDS_AFTER and _ENDS_AFTER[self.kind](result)
        level, iterators = self.levels[depth], list[Iterator[object]]()
        for _, code in level.walks:
            iterators.append(iterate(self.call, (yield racket.run(code, frame))))
        for row in zip(*iterators, strict=False) if iterators else [()]:
            self.call.spend(1)
            inner = Frame(frame, dict(self.totals))
            for (variables, _), item in zip(level.walks, row, strict=True):
                values = spread(item, len(variables), self.call.span)
                inner.values.update(zip(variables, values, strict=True))
            for word, code in level.guards:
                holds = (yield racket.run(code, inner)) is not False
                if word == "#:break" and holds:
                    return True
                if word != "#:break" and holds != (word == "#:when"):
                    break
            else:
                if (yield self.walk(depth + 1, inner)):
                    return True
        return False


def _levels(expander: Expander, syntax: Syntax, clauses: list[Syntax], scope: Scope) -> Task:
    """The levels, and the scope of the body."""
    levels, pending, inner = [_Level()], clauses[::-1], scope.inner()
    is_nested = (syntax.head or "").startswith("for*")
    while pending:
        clause = pending.pop()
        if isinstance(clause.datum, Keyword) and pending:
            if clause.datum.text not in ("#:when", "#:unless", "#:break"):
                raise unsupported(f"{clause.datum!r} in a loop", clause.span)
            test = yield expander.expression(pending.pop(), inner)
            levels[-1].guards.append((clause.datum.text, test))
            continue
        if len(listed(syntax, _USAGE, clause)) != 2:
            raise misshapen(syntax, _USAGE, clause)
        if levels[-1].guards or is_nested and levels[-1].walks:
            levels.append(_Level())
            scope, inner = inner, inner.inner()
        target, source = clause.parts
        code = yield expander.expression(source, scope)
        names = target.parts if isinstance(target.datum, list) else [target]
        levels[-1].walks.append((bind(expander, names, inner), code))
    return levels, inner


@special(*(stem + kind for stem in ("for", "for*") for kind in (*_RESULTS, "/fold")))
def _for(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    name = syntax.head or ""
    kind, parts = name.removeprefix("for").removeprefix("*"), operands(syntax, _USAGE, 2)
    around, totals, starts, ending = scope.inner(), list[Variable](), [], None
    if kind == "/fold":
        usage = f"([name start] ...) {_USAGE}"
        header, *parts = operands(syntax, usage, 3)
        items = listed(syntax, usage, header)
        has_result = len(items) > 1 and items[-2].datum == Keyword("#:result")
        bindings = pairs(syntax, usage, header.holding(items[:-2]) if has_result else header)
        starts = yield expander.expressions([start for _, start in bindings], scope)
        totals = bind(expander, [name for name, _ in bindings], around)
        ending = (yield expander.expression(items[-1], around)) if has_result else None
    for part in parts:
        if isinstance(part.datum, Keyword):
            raise unsupported(f"{part.datum!r} in this place", part.span)
    levels, inner = yield _levels(expander, syntax, listed(syntax, _USAGE, parts[0]), around)
    body = yield expander.body(parts[1:], inner)

    def run(racket: Interpreter, frame: Frame) -> Task:
        loop = _Loop(Call(racket, name, syntax.span), kind, levels, body, {})
        for variable, start in zip(totals, starts, strict=True):
            loop.totals[variable] = yield racket.run(start, frame)
        racket.depth += 1  # As in a recursive function, a check in it gets no new allowance.
        yield loop.walk(0, Frame(frame, dict(loop.totals)))
        if kind != "/fold":
            return _RESULTS[kind](loop.call, loop.results)
        if ending:
            return (yield racket.run(ending, Frame(frame, loop.totals)))
        return loop.totals[totals[0]] if len(totals) == 1 else Values(loop.totals.values())

    return Custom(run)


@special("do")
def _do(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "([name start step] ...) (test result) body"
    header, ending, *body = operands(syntax, usage, 2)
    clauses = [listed(syntax, usage, clause, 2) for clause in listed(syntax, usage, header)]
    if any(len(clause) > 3 for clause in clauses):
        raise misshapen(syntax, usage, header)
    inner = scope.inner()
    variables = bind(expander, [clause[0] for clause in clauses], inner)
    starts = yield expander.expressions([clause[1] for clause in clauses], scope)
    steps = yield expander.expressions([(clause[2:] or clause)[0] for clause in clauses], inner)
    test, *results = yield expander.expressions(listed(syntax, usage, ending, 1), inner)
    effects = sequence((yield expander.expressions(body, inner)))

    def run(racket: Interpreter, outer: Frame) -> Task:
        frame, codes = outer, starts
        racket.depth += 1
        while True:
            racket.spend(1, syntax.span)
            values = {}
            for variable, code in zip(variables, codes, strict=True):
                values[variable] = yield racket.run(code, frame)
            frame, codes = Frame(outer, values), steps
            if (yield racket.run(test, frame)) is not False:
                return (yield racket.run(sequence(results), frame))
            yield racket.run(effects, frame)

    return Custom(run)
