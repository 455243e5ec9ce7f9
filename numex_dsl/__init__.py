"""NUMEX, a small functional language, as a typed embedded DSL.

The names listed here, `numex_dsl.nodes` and `numex_dsl.strategies` are public. Nothing else is.
"""

import typing as _typing
from importlib import import_module as _import_module

from numex_dsl import nodes
from numex_dsl.builders import provided as _provided
from numex_dsl.core import displays as _displays
from numex_dsl.core.errors import NumexError, NumexWarning
from numex_dsl.core.printer import one_line as _one_line

__version__ = "0.2.0"


def _tree_html(node: nodes.Node) -> str:
    from numex_dsl.stepper.notebook import tree_html  # Only notebooks wait for it to load.

    return tree_html(node)


_displays.install(text=_one_line, html=_tree_html)
_provided.load_with(lambda: _import_module("numex_dsl.library.everything"))

# These load when first used, which keeps `import numex_dsl` quick.
_LAZY = {
    "check": "builders.checking",
    "check_exercise": "python.exercises",
    "generated_python": "builders.compiling",
    "native_fallback": "engine.run",
    "to_python": "convert.to_python",
    "evaluate": "builders.evaluation",
    "boolean": "builders.forms",
    "cnd": "builders.forms",
    "cons": "builders.forms",
    "dequeue": "builders.forms",
    "enqueue": "builders.forms",
    "extract": "builders.forms",
    "fst": "builders.forms",
    "head": "builders.forms",
    "ifleq": "builders.forms",
    "ifmunit": "builders.forms",
    "ifneq": "builders.forms",
    "ifnzero": "builders.forms",
    "ismunit": "builders.forms",
    "isnumexlist": "builders.forms",
    "neg": "builders.forms",
    "num": "builders.forms",
    "queue": "builders.forms",
    "snd": "builders.forms",
    "tail": "builders.forms",
    "var": "builders.forms",
    "lam": "python.decorator",
    "macro": "python.callables",
    "tree": "builders.lifting",
    "compute_free_vars": "builders.running",
    "eval_exp": "builders.running",
    "eval_exp_c": "builders.running",
    "to_racket": "builders.running",
    "infer_exp": "builders.simple_types",
    "append": "library.prelude",
    "drop": "library.prelude",
    "length": "library.prelude",
    "reverse": "library.prelude",
    "sum": "library.prelude",
    "take": "library.prelude",
    "to_list": "library.prelude",
    "zip": "library.prelude",
    "Bool": "builders.surface",
    "Fn": "builders.surface",
    "Int": "builders.surface",
    "List": "builders.surface",
    "Pair": "builders.surface",
    "Queue": "builders.surface",
    "Record": "builders.surface",
    "Unit": "builders.surface",
    "Limits": "engine.limits",
    "numex_all_gt": "library.course",
    "numex_bind": "library.course",
    "numex_concat": "library.course",
    "numex_filter": "library.course",
    "numex_fold": "library.course",
    "all": "library.lists",
    "any": "library.lists",
    "compose": "library.lists",
    "filter": "library.lists",
    "foldl": "library.lists",
    "foldr": "library.lists",
    "map": "library.prelude",
    "range": "library.lists",
    "sort": "library.lists",
    "to_queue": "library.lists",
    "cond": "library.macros",
    "let": "library.macros",
    "letrec": "library.macros",
    "partial": "library.macros",
    "floordiv": "library.numbers",
    "max": "library.numbers",
    "min": "library.numbers",
    "mod": "library.numbers",
    "power": "library.numbers",
    "load": "racket.loading",
    "parse": "racket.parser",
    "Step": "stepper.steps",
    "steps": "stepper.steps",
    "write_page": "stepper.page",
}

# Type checkers know TYPE_CHECKING only by that name. Under another, they would see `__getattr__`,
# and accept every misspelt name.
if _typing.TYPE_CHECKING:
    from numex_dsl.builders.checking import check
    from numex_dsl.builders.compiling import generated_python
    from numex_dsl.builders.evaluation import evaluate
    from numex_dsl.builders.forms import (
        boolean,
        cnd,
        cons,
        dequeue,
        enqueue,
        extract,
        fst,
        head,
        ifleq,
        ifmunit,
        ifneq,
        ifnzero,
        ismunit,
        isnumexlist,
        neg,
        num,
        queue,
        snd,
        tail,
        var,
    )
    from numex_dsl.builders.lifting import tree
    from numex_dsl.builders.running import compute_free_vars, eval_exp, eval_exp_c, to_racket
    from numex_dsl.builders.simple_types import infer_exp
    from numex_dsl.builders.surface import Bool, Fn, Int, List, Pair, Queue, Record, Unit
    from numex_dsl.convert.to_python import to_python
    from numex_dsl.engine.limits import Limits
    from numex_dsl.engine.run import native_fallback
    from numex_dsl.library.course import (
        numex_all_gt,
        numex_bind,
        numex_concat,
        numex_filter,
        numex_fold,
    )
    from numex_dsl.library.lists import (
        all,
        any,
        compose,
        filter,
        foldl,
        foldr,
        range,
        sort,
        to_queue,
    )
    from numex_dsl.library.macros import cond, let, letrec, partial
    from numex_dsl.library.numbers import floordiv, max, min, mod, power
    from numex_dsl.library.prelude import (
        append,
        drop,
        length,
        map,
        reverse,
        sum,
        take,
        to_list,
        zip,
    )
    from numex_dsl.python.callables import macro
    from numex_dsl.python.decorator import lam
    from numex_dsl.python.exercises import check_exercise
    from numex_dsl.racket.loading import load
    from numex_dsl.racket.parser import parse
    from numex_dsl.stepper.page import write_page
    from numex_dsl.stepper.steps import Step, steps
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        found = globals()[name] = getattr(_import_module(f"{__name__}.{_LAZY[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return sorted(__all__)


__all__ = [
    "Bool",
    "Fn",
    "Int",
    "Limits",
    "List",
    "NumexError",
    "NumexWarning",
    "Pair",
    "Queue",
    "Record",
    "Step",
    "Unit",
    "all",
    "any",
    "append",
    "boolean",
    "check",
    "check_exercise",
    "cnd",
    "compose",
    "compute_free_vars",
    "cond",
    "cons",
    "dequeue",
    "drop",
    "enqueue",
    "eval_exp",
    "eval_exp_c",
    "evaluate",
    "extract",
    "filter",
    "floordiv",
    "foldl",
    "foldr",
    "fst",
    "generated_python",
    "head",
    "ifleq",
    "ifmunit",
    "ifneq",
    "ifnzero",
    "infer_exp",
    "ismunit",
    "isnumexlist",
    "lam",
    "length",
    "let",
    "letrec",
    "load",
    "macro",
    "map",
    "max",
    "min",
    "mod",
    "native_fallback",
    "neg",
    "nodes",
    "num",
    "numex_all_gt",
    "numex_bind",
    "numex_concat",
    "numex_filter",
    "numex_fold",
    "parse",
    "partial",
    "power",
    "queue",
    "range",
    "reverse",
    "snd",
    "sort",
    "steps",
    "sum",
    "tail",
    "take",
    "to_list",
    "to_python",
    "to_queue",
    "to_racket",
    "tree",
    "var",
    "write_page",
    "zip",
]
