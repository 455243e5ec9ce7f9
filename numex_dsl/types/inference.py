"""Infers the type of a whole program. Start at graph.py to see how."""

from dataclasses import dataclass
from html import escape

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spelling import edition_at, spelled_as
from numex_dsl.core.tree import Node, require_bounded
from numex_dsl.types.binding_rules import BINDING_RULES
from numex_dsl.types.checker import Checker
from numex_dsl.types.data_rules import DATA_RULES
from numex_dsl.types.graph import Term
from numex_dsl.types.problems import Enough
from numex_dsl.types.schemes import Polymorphism
from numex_dsl.types.spelling import spell
from numex_dsl.types.unifier import ALLOWANCE_PER_NODE, BASE_ALLOWANCE, TooLarge
from numex_dsl.types.vocabulary import Type

_RULES = DATA_RULES | BINDING_RULES
_LONGEST_DISPLAY = 2000


@dataclass(frozen=True, repr=False)
class InferredType(Type):
    """A program's type. Its `str` is spelled as an annotation is."""

    _text: str

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text[:_LONGEST_DISPLAY] + "..." * (len(self._text) > _LONGEST_DISPLAY)

    def _repr_html_(self) -> str:
        return f"<code>{escape(repr(self))}</code>"


def check_tree(program: Node) -> InferredType:
    with spelled_as(edition_at(program.span)):
        checker, type_ = infer(program)
    try:
        return InferredType(*spell([type_], checker.unifier))
    except TooLarge:
        raise _too_large(checker) from None


def infer(
    program: Node, *, keeps_types: bool = False, polymorphism: Polymorphism = "all"
) -> tuple[Checker, Term]:
    """Raises one error that holds every problem found."""
    require_bounded(program)
    checker = Checker(program, _RULES, keeps_types, polymorphism)
    try:
        mark = checker.enter_binding()
        type_ = checker.type_of(program)
        checker.make.level -= 1
        checker.settle_flows(mark)
    except (Enough, TooLarge):
        raise checker.problems.together(is_cut_short=True) or _too_large(checker) from None
    if failure := checker.problems.together(is_cut_short=False):
        raise failure
    return checker, type_


def _too_large(checker: Checker) -> NumexError:
    message = (
        f"the types grow too large: checking may handle {BASE_ALLOWANCE:,} parts of types, "
        f"and {ALLOWANCE_PER_NODE} more for each node"
    )
    hint = "a type doubles at each binding that uses the one before it twice"
    return error("limit", message, checker.place, hint=hint)
