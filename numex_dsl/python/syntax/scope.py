"""What the names in a function mean at one point in it."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from numex_dsl.builders.places import at, here, unsupported
from numex_dsl.core.callers import PythonFile
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span
from numex_dsl.python.find.source import span_of
from numex_dsl.python.syntax import facts


class Surroundings(NamedTuple):
    """The Python around a decorated function."""

    file: PythonFile | None  # None in the library, whose lines no error should show.
    look_up: Callable[[str], object]
    type_names: Mapping[str, object]

    def span(self, node: ast.expr | ast.stmt | ast.pattern) -> Span | None:
        return span_of(node, self.file) if self.file else None


class Unusable(NamedTuple):
    """A variable that has no one value here. That is an error only if it is read."""

    reason: str
    hint: str
    kind: str = "unbound"

    def error(self, name: str) -> NumexError:
        return error(self.kind, f"{name} {self.reason}", here(), hint=self.hint)


UNASSIGNED = Unusable(
    "may have no value here", "assign it on every path, above the line that reads it"
)
Variables = dict[str, object]  # Each is a term, `Unusable`, or a macro's argument.


@dataclass
class FunctionScope:
    """What holds throughout the body of one function."""

    name: str
    outside: Surroundings
    facts: facts.Facts
    loops: list[ast.stmt] = field(default_factory=list)
    branches: int = 0  # How many conditions have been passed.
    comprehension_variables: list[str] = field(default_factory=list)
    # A Python closure sees later assignments, and a NUMEX one cannot. These are the captured
    # variables for which that could matter, unless the closure is soon found to be used up.
    late_reads: list[tuple[str, Span | None]] = field(default_factory=list)

    def at(self, node: ast.expr | ast.stmt | ast.pattern) -> at:
        return at(self.outside.span(node))

    def first_line(self, node: ast.stmt) -> Span | None:
        file = self.outside.file
        return file.span(node.lineno, node.col_offset, node.lineno, None) if file else None

    def is_read_after(self, name: str, node: ast.stmt) -> bool:
        since = facts.start(self.loops[0]) if self.loops else facts.end(node)
        return self.facts.last_read[name] >= since

    def note_captures(self, function: ast.FunctionDef | ast.Lambda, variables: Variables) -> None:
        since = facts.start(self.loops[0] if self.loops else function)
        for name in sorted(facts.free_names(function)):
            is_own = name == getattr(function, "name", None)
            places = set(self.facts.assignments.get(name, ()))
            changes = any(place > since for place in places - {is_own and facts.end(function)})
            has_value = is_own or not isinstance(variables.get(name), Unusable)
            if has_value and (changes or name in self.comprehension_variables):
                self.late_reads.append((name, here()))

    def refuse_late_reads(
        self, among: Callable[[str], bool] = lambda _: True, since: int = 0
    ) -> None:
        for name, span in self.late_reads[since:]:
            if among(name):
                with at(span):
                    raise unsupported(
                        f"this function captures {name}, which is assigned again afterwards",
                        f"use a new name, or wrap the function in numex.lam to keep this {name}",
                    )
