"""The table that each file of primitives adds to."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from numex_dsl.racket.evaluator import Primitive

F = TypeVar("F", bound=Callable[..., Any])
PRIMITIVES: dict[str, object] = {}

# Racket's own take more operands than ours, so too many are no error of the file's.
_PARTIAL = frozenset(
    """regexp pregexp regexp-match regexp-match? regexp-match* regexp-replace regexp-replace*
    regexp-split regexp-quote string->number print println pretty-print call/ec call/cc
    call-with-escape-continuation call-with-current-continuation make-parameter random
    open-output-string hash-map hash-for-each hash-keys hash-values hash->list in-vector in-string
    in-hash in-hash-keys in-hash-values raise-argument-error raise-type-error write-string log
    procedure-arity-includes? current-continuation-marks""".split()
)


def register(functions: Mapping[str, Callable[..., Any]]) -> None:
    """A key may hold several names, with spaces between."""
    for names, function in functions.items():
        for name in names.split():
            PRIMITIVES[name] = made = Primitive.of(name, function)
            made.is_partial = name in _PARTIAL


def primitive(names: str) -> Callable[[F], F]:
    def add(function: F) -> F:
        register({names: function})
        return function

    return add
