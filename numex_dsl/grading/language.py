"""What one file has of its edition. Names here are ours: `spell` gives the edition's own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.nodes import FORMS, Letrec
from numex_dsl.core.tree import Node, fold
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import name_of, walk

MACROS = ("ifmunit", "ifneq", "ifeq", "with*")
CONVERSIONS = ("racketlist->numexlist", "numexlist->racketlist")
# Each may be built on those before it.
LIBRARY = (
    *("numex-fold", "numex-concat", "numex-bind", "numex-map", "numex-mapAddN"),
    *("numex-filter", "mupl-filter", "numex-all-gt"),
)
ENTRIES = ("eval-exp", "compute-free-vars", "eval-exp-c", "infer-exp")
HELPERS = ("fun-challenge", "collection", "function", "eval-under-env-c")  # Not tested alone.
_FORMS_IN_ORDER = (
    "num bool munit var plus minus mult div neg andalso orelse iseq isls isgt cnd ifnzero ifleq "
    "with lam tlam apply closure letrec apair 1st 2nd ismunit isnumexlist key record value "
    "queue enqueue extract dequeue fun-challenge collection function"
).split()

# Every name that a file may define, and its number of operands. None is no fixed number.
OPERAND_COUNTS: dict[str, int | None] = {
    **{form: len(FORMS[form].__match_args__) for form in _FORMS_IN_ORDER},
    "letrec": None,
    "ifmunit": 3,
    "ifneq": 4,
    "ifeq": 4,
    "with*": 2,
    **dict.fromkeys(CONVERSIONS, 1),
    **dict.fromkeys((*LIBRARY[3:], *LIBRARY[:3])),
    **dict.fromkeys(ENTRIES, 1),
    "eval-under-env-c": 2,
}


@dataclass(frozen=True)
class Language:
    names: frozenset[str]
    letrec_bindings: tuple[int, ...]
    edition: Edition = NUMEX
    structs: frozenset[str] = frozenset()  # The names whose values show what they were made of.
    has_usual_closures: bool = True  # They hold a list of pairs, and then the function.

    @property
    def forms(self) -> frozenset[str]:
        return self.names.intersection(FORMS)

    @property
    def forms_to_generate(self) -> frozenset[str]:
        """Its own, and those that `adapted` can say in them."""
        extra = () if self.edition.has_booleans else ("bool", "cnd", "ifnzero", "minus")
        return self.forms.union(extra)

    def without(self, *names: str) -> Language:
        return replace(self, names=self.names.difference(names))

    def can_write(self, program: Node) -> bool:
        return all(
            (name_of(node) in self.names or name_of(node) in ("list", "cons"))
            and (not isinstance(node, Letrec) or len(node.bindings) in self.letrec_bindings)
            for node in walk(program)
        )

    def writable(self, programs: Iterable[Node]) -> list[Node]:
        return [program for program in map(self.adapted, programs) if self.can_write(program)]

    def adapted(self, program: Node) -> Node:
        """A like program without booleans. Its value may differ, as each is worked out anew."""
        return program if self.edition.has_booleans else fold(program, self._adapted_node)

    def _adapted_node(self, node: Node, parts: list[Any]) -> Node:
        zero = build("num", 0)
        match node.form, parts:
            case form, _ if self.edition.has(form):
                pass
            case "bool", [bool(truth)]:
                return build("num", int(truth))
            case "cnd" | "ifnzero", [test, yes, no]:
                if self.edition.has("ifnzero"):
                    return build("ifnzero", *parts)
                return build("ifleq", test, zero, no, yes)
            case "ifleq", [a, b, yes, no]:
                return build("ifnzero", build("isgt", a, b), no, yes)
            case "minus", [a, b]:
                is_constant = isinstance(b, nodes.Num) and not b.defect()
                return build("plus", a, build("num", -b.int) if is_constant else b)
            case "div", [a, _]:  # The fixed programs use it as something that fails.
                return build("1st", a)
        return node.rebuilt(parts)


def language_of(edition: Edition) -> Language:
    """All that the edition has."""
    names = frozenset(name for name in OPERAND_COUNTS if edition.has(name))
    return Language(names, (edition.letrec_bindings or 2,), edition)
