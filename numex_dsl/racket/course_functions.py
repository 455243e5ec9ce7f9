"""The functions that the course has its students write, under their Racket names."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from numex_dsl.core import macros
from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.nodes import FunChallenge
from numex_dsl.core.slips import malformed
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import current_edition, marked
from numex_dsl.core.tree import Node, distinct_nodes, placed_at
from numex_dsl.engine.run import run_to_tree
from numex_dsl.racket import older_functions
from numex_dsl.racket.data import Pair, describe, equal, make_list
from numex_dsl.racket.evaluator import Call, Computed, Primitive
from numex_dsl.types.simple import infer_exp

_LIBRARY = (
    "numex-filter numex-all-gt numex-fold numex-concat numex-bind numex-map numex-mapAddN "
    "mupl-filter"
).split()


def expression(value: object, span: Span) -> Node:
    if not isinstance(value, Node):
        raise malformed(value, span)
    return value


def _place(call: Call) -> Span:
    return marked(call.span, current_edition())


def _eval_exp(call: Call, e: object) -> Node:
    try:
        racket = call.interpreter
        return run_to_tree(expression(e, call.span), racket.engine, racket.limits)
    except NumexError as failure:
        failure.span = failure.span or call.span  # A computed value was written nowhere.
        raise


def _compute_free_vars(call: Call, e: object) -> Node:
    return compute_free_vars(expression(e, call.span))


def _bindings(call: Call, pairs: object) -> list[tuple[str, Node]]:
    bindings = call.elements(pairs)
    if not all(isinstance(binding, Pair) for binding in bindings):
        raise call.wrong("a list of (cons name value)", pairs)
    return [(binding.car, binding.cdr) for binding in bindings]


def _eval_under_env(call: Call, e: Node, env: object) -> Node:
    return _eval_exp(call, macros.with_star(reversed(_bindings(call, env)), e, call.span))


def _eval_under_env_c(call: Call, e: object, env: object) -> Node:
    program = expression(e, call.span)
    is_converted = any(isinstance(node, FunChallenge) for node in distinct_nodes(program))
    return _eval_under_env(call, program if is_converted else compute_free_vars(program), env)


def _envlookup(call: Call, env: object, name: object) -> object:
    for bound, value in _bindings(call, env):
        if equal(bound, name):
            return value
    raise error("unbound", f"{describe(name)} has no binding", call.span, value=name)


def _infer_under_env(call: Call, e: object, env: object) -> object:
    return infer_exp(expression(e, call.span), _bindings(call, env))


def _from_numex_list(call: Call, xs: object) -> object:
    items = macros.from_numex_list(xs, call.span)
    call.spend(len(items))
    return make_list(items)


@cache
def _library_tree(edition: Edition, name: str) -> Node:
    if not edition.has_booleans:
        return older_functions.library_function(edition, name)
    from numex_dsl.builders.lifting import tree  # Most files need not wait for the DSL to load.
    from numex_dsl.library.course import COURSE_FUNCTIONS

    return tree(COURSE_FUNCTIONS[name])


@lru_cache(maxsize=32)  # A recursive macro comes to the same place again and again.
def _library_function(edition: Edition, name: str, span: Span) -> Node:
    return placed_at(_library_tree(edition, name), marked(span, edition))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "eval-exp e": _eval_exp,
    "eval-exp-c e": lambda call, e: _eval_exp(call, _compute_free_vars(call, e)),
    "eval-under-env e env": _eval_under_env,
    "eval-under-env-c e env": _eval_under_env_c,
    "envlookup env s": _envlookup,
    "compute-free-vars e": _compute_free_vars,
    "infer-exp e": lambda call, e: _infer_under_env(call, e, None),
    "infer-under-env e env": _infer_under_env,
    "ifmunit e1 e2 e3": lambda call, a, b, c: macros.ifmunit(a, b, c, call.span),
    "ifneq e1 e2 e3 e4": lambda call, a, b, c, d: macros.ifneq(a, b, c, d, call.span),
    "with* bindings body": lambda call, pairs, body: macros.with_star(
        _bindings(call, pairs), body, _place(call)
    ),
    "racketlist->numexlist xs": lambda call, xs: macros.to_numex_list(
        call.elements(xs), _place(call)
    ),
    "numexlist->racketlist xs": _from_numex_list,
}


def _macros_without_booleans(edition: Edition) -> dict[str, Callable[..., Any]]:
    return {
        "ifmunit e1 e2 e3": lambda call, a, b, c: older_functions.ifmunit(
            edition, a, b, c, _place(call)
        ),
        "ifeq e1 e2 e3 e4": lambda call, a, b, c, d: older_functions.ifeq(
            edition, a, b, c, d, _place(call)
        ),
    }


def course_functions(edition: Edition) -> dict[str, object]:
    """Those that the edition has, by its own names."""
    found: dict[str, object] = {
        edition.spell(name): Computed(partial(_library_function, edition, name))
        for name in filter(edition.has, _LIBRARY)
    }
    functions = _FUNCTIONS | ({} if edition.has_booleans else _macros_without_booleans(edition))
    for usage, function in functions.items():
        name, *operands = usage.split()
        if edition.has(name):
            own, count = edition.spell(name), len(operands)
            found[own] = Primitive(own, count, count, function, f"({' '.join([own, *operands])})")
    return found
