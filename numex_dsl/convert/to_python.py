"""Trees as Python modules."""

import linecache
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

from numex_dsl.builders.lifting import lift, tree
from numex_dsl.convert.python_functions import write_functions
from numex_dsl.convert.python_plain import write_plain
from numex_dsl.convert.python_text import Module, NotExpressible
from numex_dsl.core.errors import NumexError, NumexWarning, entry_point
from numex_dsl.core.tree import Node
from numex_dsl.python.decorator import Function
from numex_dsl.types.inference import infer
from numex_dsl.types.unifier import TooLarge
from numex_dsl.types.vocabulary import UNKNOWN, Type

MOST_NODES_AS_FUNCTIONS = 10_000

Style = Callable[[Node, str, Module], None]
_trials = count()


@entry_point
def to_python(e: object, /) -> str:
    """The text of a Python module whose `program` has the same value as `e`.

    It is made of annotated `@numex.lam` functions if the types of `e` can be written in Python,
    and of node constructors if not. A comment then gives the reason.
    """
    term = lift(e)
    program = tree(e if isinstance(e, Node) else term)
    style = _style_for(program, term.type)
    return _written([(program, style)], e.__name__ if isinstance(e, Function) else "main")


def python_module(programs: Sequence[Node]) -> str:
    """Several programs are called `program`, `program_2` and so on."""
    return _written([(program, _style_for(program, UNKNOWN)) for program in programs])


def _written(programs: Sequence[tuple[Node, Style]], main_name: str = "main") -> str:
    module = Module(main_name)
    names = [module.names.fresh("program") for _ in programs]
    for name, (program, write) in zip(names, programs, strict=True):
        write(program, name, module)
    return module.text(names)


def _style_for(program: Node, shape: Type) -> Style:
    if program.size > MOST_NODES_AS_FUNCTIONS:
        return partial(write_plain, reason=f"it has more than {MOST_NODES_AS_FUNCTIONS:,} nodes")
    try:
        infer(program)
    except NumexError:
        return partial(write_plain, reason="numex.check rejects it")
    reason = ""
    for style in _annotated_styles(shape):
        try:
            _build(_written([(program, style)]))
            return style
        except NotExpressible as failure:
            reason = failure.reason
        except (NumexError, NumexWarning):
            reason = "@numex.lam does not take its types, as when a value is a pair and a list"
        except (TooLarge, RecursionError):
            reason = "it is too deep, or its types are too large"
    return partial(write_plain, reason=reason)


def _annotated_styles(wanted: Type) -> Iterator[Style]:
    """The best one first."""
    for shape in [UNKNOWN] if wanted == UNKNOWN else [wanted, UNKNOWN]:
        yield partial(write_functions, polymorphism="functions", shape=shape)
        # Where generic functions will not do, one type for each may: a List, or one record.
        yield partial(write_functions, polymorphism="none", shape=shape)


def _build(text: str) -> None:
    """Raises if the decorator refuses the module or warns. This builds its tree, and runs nothing.

    The DSL keeps pairs apart from lists, where `check` does not, and it has the last word.
    """
    file_name = f"<numex.to_python {next(_trials)}>"
    linecache.cache[file_name] = len(text), None, text.splitlines(keepends=True), file_name
    try:
        namespace: dict[str, object] = {"__name__": file_name}
        with warnings.catch_warnings(action="error", category=NumexWarning):
            exec(compile(text, file_name, "exec", dont_inherit=True), namespace)
            tree(namespace["program"])
    finally:
        linecache.cache.pop(file_name, None)
