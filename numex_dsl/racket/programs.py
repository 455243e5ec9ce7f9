"""A file's top level: its definitions, and the programs that stand in it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from numex_dsl.core.editions import NUMEX, Edition
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.nodes import Collection, FunctionType
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.spelling import current_edition, spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.engine.process import with_rare_collections
from numex_dsl.racket.course_functions import course_functions, expression
from numex_dsl.racket.evaluator import Interpreter, finish
from numex_dsl.racket.language import RACKET, letrec_by_shape
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.required_files import refuse_interpreter
from numex_dsl.racket.structs import structs
from numex_dsl.racket.syntax import Syntax


@lru_cache(maxsize=32)
def built_in(edition: Edition) -> dict[str, object]:
    """The names that a file starts with. An edition's `first` or `apply` hides Racket's."""
    names = {**RACKET, **structs(edition), **course_functions(edition)}
    if edition is NUMEX:
        names["letrec"] = letrec_by_shape(names["letrec"])
    return names


BUILT_IN = built_in(NUMEX)

# What these give is an answer already, even where it is a tree.
_ANSWERS = ("compute-free-vars", "envlookup", "eval-under-env", "eval-under-env-c")


class Program(NamedTuple):
    """A top-level NUMEX expression that has not run."""

    node: Node  # As written.
    evaluator: str | None  # "eval-exp" or "eval-exp-c", or None if it stands bare.
    span: Span
    edition: Edition

    @property
    def runnable(self) -> Node:
        """The tree to give to an engine."""
        return compute_free_vars(self.node) if self.evaluator == "eval-exp-c" else self.node


def programs(source: Source, edition: Edition | None = None) -> list[Program]:
    """The programs of a text, in order. Top-level values of Racket's own are left out."""
    refuse_interpreter(forms := list(top_level(read(source))))
    with spelled_as(edition := edition or recognise(forms)):
        racket = Interpreter(built_in(edition))
        racket.foresee(forms)
        results = [assemble(racket, form) for form in forms]
    return [result for result in results if isinstance(result, Program)]


def top_level(forms: Sequence[Syntax], submodules: Sequence[str] = ("main",)) -> Iterator[Syntax]:
    """The forms in the order they run, out of any `begin`, `module` and wanted `module+`."""
    pending, last = list(reversed(forms)), list[Syntax]()
    while pending or last:
        if not pending:
            pending, last = last[::-1], []
        form = pending.pop()
        if form.head == "begin":
            pending += reversed(form.parts[1:])
        elif form.head == "module" and form is forms[0] and len(forms) == 1:
            pending += reversed(form.parts[3:])
        elif form.head == "module+" and len(form.parts) > 1:
            last += form.parts[2:] if form.parts[1].name in submodules else []
        else:
            yield form


def _value_of(form: Syntax, racket: Interpreter) -> Any:
    return with_rare_collections(lambda: finish(racket.evaluate(form, racket.top)))


def assemble(racket: Interpreter, form: Syntax) -> object:
    """Run a top-level form's Racket. The result is a Program, or else a Racket value."""
    racket.renew_allowance(form.span)
    head = None if form.head in racket.top.values else form.head
    if head in ("eval-exp", "eval-exp-c") and len(form.parts) == 2:
        value = _value_of(form.parts[1], racket)
        return Program(expression(value, form.parts[1].span), head, form.span, current_edition())
    value = _value_of(form, racket)
    is_answer = head in _ANSWERS or isinstance(value, Collection | FunctionType)
    is_program = isinstance(value, Node) and not is_answer
    return Program(value, None, form.span, current_edition()) if is_program else value
