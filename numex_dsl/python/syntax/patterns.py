"""The patterns of `match`: a test, the names that it binds, and the values that it covers."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import dataclass, field

from numex_dsl.builders import equality, operations, sequences, structures
from numex_dsl.builders.agreement import present
from numex_dsl.builders.annotations import fields_of
from numex_dsl.builders.calls import call
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.places import mismatch, unknown_type, unsupported
from numex_dsl.builders.terms import Term
from numex_dsl.library import prelude as support
from numex_dsl.python.syntax.coverage import Alternatives, Constructor, Shape
from numex_dsl.python.syntax.expressions import Expressions
from numex_dsl.python.syntax.refusals import refusal
from numex_dsl.types.vocabulary import (
    BOOL,
    UNIT,
    UNKNOWN,
    ListType,
    OptionalType,
    PairType,
    RecordType,
    Type,
)

# `match a, b:` builds no pair: its subject is a Python tuple.
Subject = Term | tuple["Subject", ...]
_EMPTY = Constructor("empty", (), 2)


@dataclass
class Match:
    shape: Shape = None
    tests: list[Term] = field(default_factory=list)  # In order: each may rely on those before.
    bindings: dict[str, Term] = field(default_factory=dict)

    def including(self, other: Match) -> Shape:
        self.tests += other.tests
        self.bindings |= other.bindings
        return other.shape


def match(expressions: Expressions, pattern: ast.pattern, subject: Subject) -> Match:
    with expressions.scope.at(pattern):
        match pattern:
            case ast.MatchAs(inner, name):
                found = match(expressions, inner, subject) if inner else Match()
                if name:
                    found.bindings[name] = lift(subject)
                return found
            case ast.MatchOr(options):
                return _either([match(expressions, option, subject) for option in options])
            case ast.MatchSequence(items) if isinstance(subject, tuple):
                return _tuple(expressions, items, subject)
        term = lift(subject)
        if isinstance(pattern, ast.MatchSingleton) and pattern.value is None:
            is_one_of_two = isinstance(term.type, ListType | OptionalType)
            shape = None if term.type == UNIT else _EMPTY if is_one_of_two else Constructor(None)
            return Match(shape, [operations.is_munit(term)])
        found = _present(expressions, pattern, Term(term.node, present(term.type)))
        if isinstance(term.type, OptionalType):
            found.tests.insert(0, operations.negated(operations.is_munit(term)))
            found.shape = Constructor("present", (found.shape,), 2)
        return found


def _present(expressions: Expressions, pattern: ast.pattern, subject: Term) -> Match:
    kind = subject.type
    match pattern:
        case ast.MatchSingleton(flag):
            shape = Constructor(flag, (), 2 if kind == BOOL else None)
            return Match(shape, [equality.compare("==", subject, flag)])
        case ast.MatchValue(constant):
            test = equality.compare("==", subject, expressions.value(constant))
            return Match(Constructor(id(pattern)), [test])
        case _ if kind == UNKNOWN:
            raise unknown_type("this pattern")
        case ast.MatchSequence(items) if isinstance(kind, PairType):
            halves = (structures.half(subject, 0), structures.half(subject, 1))
            return _tuple(expressions, items, halves)
        case ast.MatchSequence(items) if isinstance(kind, ListType):
            return _list(expressions, items, subject)
        case ast.MatchClass(cls, positional, names, parts) if isinstance(kind, RecordType):
            if expressions.value(cls) is kind.cls:
                if positional:
                    raise unsupported("a record's fields are matched by name", "write Point(x=x)")
                return _record(expressions, dict(zip(names, parts, strict=True)), subject, kind)
        case ast.MatchMapping(keys, parts, rest) if isinstance(kind, RecordType) and not kind.cls:
            if rest:
                raise refusal(pattern)
            by_name = dict(zip(map(expressions.argument, keys), parts, strict=True))
            return _record(expressions, by_name, subject, kind)
        case ast.MatchClass(cls) if not isinstance(kind, RecordType):
            raise unsupported("a class pattern needs a record", "match the value or bind a name")
    raise _never(kind)


def _never(kind: Type | str) -> Exception:
    return mismatch(f"this pattern can never match {kind}")


def _either(options: list[Match]) -> Match:
    tests = [operations.all_of(option.tests) for option in options]
    bindings = dict(options[-1].bindings)
    for option, test in zip(reversed(options[:-1]), reversed(tests[:-1]), strict=True):
        for name, term in option.bindings.items():
            bindings[name] = operations.choose(test, term, bindings[name])
    return Match(Alternatives([o.shape for o in options]), [operations.any_of(tests)], bindings)


def _tuple(
    expressions: Expressions, items: Sequence[ast.pattern], parts: Sequence[Subject]
) -> Match:
    if any(isinstance(item, ast.MatchStar) for item in items):
        raise unsupported("`*` in a pattern needs a List", "name each part of the tuple")
    if len(items) != len(parts):
        raise _never(f"a tuple of {len(parts)}")
    found = Match()
    shapes = [found.including(match(expressions, *pair)) for pair in zip(items, parts, strict=True)]
    found.shape = Constructor("tuple", tuple(shapes), 1)
    return found


def _record(
    expressions: Expressions, parts: dict[str, ast.pattern], record: Term, kind: RecordType
) -> Match:
    found = Match()
    shapes = {
        name: found.including(match(expressions, part, structures.field(record, name)))
        for name, part in parts.items()
    }
    found.shape = Constructor("record", tuple(map(shapes.get, fields_of(kind))), 1)
    return found


def _list(expressions: Expressions, items: Sequence[ast.pattern], xs: Term) -> Match:
    found, shapes = Match(), []
    end: Shape = _EMPTY
    for position, item in enumerate(items):
        if isinstance(item, ast.MatchStar):
            end = found.including(_ending(expressions, item.name, items[position + 1 :], xs))
            break
        found.tests.append(operations.truth(xs))
        shapes.append(found.including(match(expressions, item, structures.head(xs))))
        xs = structures.tail(xs)
    else:
        found.tests.append(operations.is_munit(xs))
    for shape in reversed(shapes):
        end = Constructor("present", (shape, end), 2)
    found.shape = end
    return found


def _ending(
    expressions: Expressions, name: str | None, last: Sequence[ast.pattern], xs: Term
) -> Match:
    """A `*name`, and the patterns after it."""
    found = Match()
    if last:
        found.tests.append(operations.order(">=", call(support.length, xs), len(last)))
    for index, item in enumerate(last, -len(last)):
        takes_any = found.including(match(expressions, item, sequences.item(xs, index))) is None
        found.shape = Constructor(
            "present", (None if takes_any else Constructor(id(item)), found.shape), 2
        )
    if name:
        found.bindings[name] = sequences.subscript(xs, slice(None, -len(last) or None))
    return found
