"""Which parts of the language an interpreter has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from numex_dsl.core.nodes import FORMS, Letrec
from numex_dsl.core.tree import Node
from numex_dsl.grading.racket_encoding import name_of, walk

MACROS = ("ifmunit", "ifneq", "with*")
CONVERSIONS = ("racketlist->numexlist", "numexlist->racketlist")
LIBRARY = ("numex-filter", "numex-all-gt", "numex-fold", "numex-concat", "numex-bind")
LIBRARY_BOTTOM_UP = (*LIBRARY[2:], *LIBRARY[:2])  # Each may be built on those before it.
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
    "with*": 2,
    **dict.fromkeys(CONVERSIONS, 1),
    **dict.fromkeys(LIBRARY),
    **dict.fromkeys(ENTRIES, 1),
    "eval-under-env-c": 2,
}


@dataclass(frozen=True)
class Edition:
    names: frozenset[str]
    letrec_bindings: tuple[int, ...]
    structs: frozenset[str] = frozenset()  # The names whose values show what they were made of.

    @property
    def forms(self) -> frozenset[str]:
        return self.names.intersection(FORMS)

    def without(self, *names: str) -> Edition:
        return Edition(self.names.difference(names), self.letrec_bindings, self.structs)

    def can_write(self, program: Node) -> bool:
        return all(
            (name_of(node) in self.names or name_of(node) in ("list", "cons"))
            and (not isinstance(node, Letrec) or len(node.bindings) in self.letrec_bindings)
            for node in walk(program)
        )


# Every edition has the base, and some of the other parts.
PARTS = {
    "base": "num bool munit var plus minus mult div neg andalso orelse iseq cnd ifnzero ifleq with "
    "lam apply closure apair 1st 2nd ismunit ifmunit ifneq with* numex-filter numex-all-gt",
    "letrec2": "letrec",
    "letrec3": "letrec",
    "letrec4": "letrec",
    "records": "key record value",
    "queues": "queue enqueue extract dequeue",
    "isnumexlist": "isnumexlist",
    "comparisons": "isls isgt",
    "folds": "numex-fold numex-concat numex-bind",
    "challenge": "compute-free-vars eval-exp-c",
    "types": "tlam infer-exp",
}


def edition_of(parts: Sequence[str]) -> Edition:
    names = frozenset(name for part in ("base", *parts) for name in PARTS[part].split())
    counts = tuple(int(part[-1]) for part in parts if part.startswith("letrec"))
    return Edition(names, counts or (2,))
