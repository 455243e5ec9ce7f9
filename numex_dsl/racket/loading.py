"""`numex.load`: a file's definitions, for use from Python."""

import copy
import os
from typing import Any

from numex_dsl.builders.builder import wrap
from numex_dsl.builders.lifting import lift
from numex_dsl.core import nodes
from numex_dsl.core.callers import caller_span
from numex_dsl.core.editions import stated_edition
from numex_dsl.core.errors import entry_point, error
from numex_dsl.core.spelling import current_edition, spelled_as
from numex_dsl.core.tree import Node, fold
from numex_dsl.core.unwinding import Recursion, unwind
from numex_dsl.racket.data import Pair, Procedure, make_list, unchain
from numex_dsl.racket.evaluator import Interpreter, finish
from numex_dsl.racket.files import read_file
from numex_dsl.racket.programs import assemble, built_in, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise


@entry_point
def load(path: str | os.PathLike[str], /, *, edition: str | None = None) -> dict[str, Any]:
    """The definitions of a Racket file, by name. The programs at its top level do not run.

    A NUMEX expression comes as a builder, and a Racket function as a Python one. Racket's lists,
    pairs, strings, numbers and booleans come as Python's. The file's edition is told from the
    names that it uses, unless `edition` states it.
    """
    if not isinstance(path, str | os.PathLike):
        raise error("type", f"load needs a path, not {type(path).__name__}", caller_span())
    forms = list(top_level(read(read_file(path)), submodules=()))
    with spelled_as(chosen := stated_edition(edition) or recognise(forms)):
        racket = Interpreter(built_in(chosen))
        racket.foresee(forms)
        for form in forms:
            assemble(racket, form)
        known: dict[int, object] = {}
        return {name: unwind(_to_python(x, racket, known)) for name, x in racket.top.values.items()}


class Macro:
    """A function of a Racket file. It runs when the tree is built."""

    def __init__(self, procedure: Procedure, racket: Interpreter) -> None:
        self._procedure, self._racket = procedure, racket
        self._edition = current_edition()

    @entry_point
    def __call__(self, *arguments: object) -> Any:
        span = caller_span()
        assert span is not None
        constants: set[tuple[type, object]] = set()
        operands = [unwind(_to_racket(argument, constants, set())) for argument in arguments]
        racket = copy.copy(self._racket)  # Threads share the definitions, but not the counters.
        racket.renew_allowance(span)
        with spelled_as(self._edition):
            result = finish(racket.apply(self._procedure, operands, span))
            if constants and isinstance(result, Node):
                result = _with_lifted(result, constants)
            return unwind(_to_python(result, racket, {}))

    def __repr__(self) -> str:
        return repr(self._procedure)


def _to_python(value: object, racket: Interpreter, known: dict[int, object]) -> Recursion[object]:
    if isinstance(value, Procedure):
        return Macro(value, racket)
    if isinstance(value, Node) and not isinstance(value, nodes.Collection | nodes.FunctionType):
        return wrap(lift(value))
    if not isinstance(value, Pair):
        return [] if value is None else value
    if id(value) not in known:  # A part that is shared is converted once.
        items, tail = unchain(value)
        converted = []
        for item in items:
            converted.append((yield _to_python(item, racket, known)))
        result = converted if tail is None else (yield _to_python(tail, racket, known))
        for item in reversed([] if tail is None else converted):
            result = item, result
        known[id(value)] = result
    return known[id(value)]


def _to_racket(
    value: object, constants: set[tuple[type, object]], open_ids: set[int]
) -> Recursion[object]:
    if type(value) in (int, bool):
        constants.add((type(value), value))
    if type(value) in (int, bool, str):
        return value
    if isinstance(value, Macro):
        return value._procedure
    if not isinstance(value, list) and not (isinstance(value, tuple) and len(value) == 2):
        # Not linked yet, so a variable of the caller's cannot be captured by the macro's own.
        return lift(value).node
    if id(value) in open_ids:
        raise error("unsupported", "this list contains itself", caller_span())
    open_ids.add(id(value))
    parts = []
    for part in value:
        parts.append((yield _to_racket(part, constants, open_ids)))
    open_ids.remove(id(value))
    return make_list(parts) if isinstance(value, list) else Pair(*parts)


def _with_lifted(root: Node, constants: set[tuple[type, object]]) -> Node:
    """The caller's 3 may be meant for `(num n)` or for `(plus e e)`. The result shows which."""

    def lifted(part: object) -> object:
        is_given = isinstance(part, int) and (type(part), part) in constants
        return lift(part).node if is_given else part

    def rebuild(node: Node, parts: list[Any]) -> Node:
        if not parts or isinstance(node, nodes.Num | nodes.Bool):
            return node
        return node.rebuilt([lifted(part) for part in parts])

    return fold(root, rebuild)
