"""Calling a NUMEX function with Python's arguments."""

from collections.abc import Mapping, Sequence
from inspect import Signature

from numex_dsl.builders import agreement
from numex_dsl.builders.lifting import as_term, lift, needs_context, wrong_type
from numex_dsl.builders.operations import form
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import Term
from numex_dsl.core.nodes import Apply, Var
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type


def call(function: object, /, *positional: object, **keywords: object) -> Term:
    callee = as_term(function)
    arguments = in_order(callee, positional, keywords)
    applied, rest = _apply(callee, arguments)
    if not arguments:
        applied = form(Apply, UNKNOWN, callee, lift(None))
    return Term(applied.node, agreement.bounded(rest.result))


def partial(function: object, arguments: Sequence[object]) -> Term:
    callee = as_term(function)
    kind = _function_type(callee, len(arguments) + 1)
    if len(arguments) > len(kind.parameters):
        raise _wrong_count(callee, kind, len(arguments))
    if len(arguments) == len(kind.parameters):  # Nothing is left, so the call waits for munit.
        from numex_dsl.python.decorator import delayed_call

        return delayed_call(callee, arguments)
    applied, rest = _apply(callee, arguments)
    return Term(applied.node, UNKNOWN if callee.type == UNKNOWN else rest)


def in_order(
    callee: Term, positional: Sequence[object], keywords: Mapping[str, object]
) -> Sequence[object]:
    """One argument for each parameter, with keywords placed and defaults filled in."""
    kind = _function_type(callee, len(positional))
    if callee.signature and (keywords or len(positional) != len(kind.parameters)):
        return list(bound_arguments(_name(callee), callee.signature, positional, keywords).values())
    if keywords:
        raise mismatch(
            f"the names of the parameters of {_name(callee)} are not known here",
            "pass the arguments by position",
        )
    if len(positional) != len(kind.parameters):
        raise _wrong_count(callee, kind, len(positional))
    return positional


def bound_arguments(
    name: str, signature: Signature, positional: Sequence[object], keywords: Mapping[str, object]
) -> dict[str, object]:
    try:
        bound = signature.bind(*positional, **keywords)
    except TypeError as failure:
        is_short = "missing" in str(failure)
        hint = "to give only the first arguments, use numex.partial" if is_short else None
        raise mismatch(f"wrong call of {name}: {failure}", hint) from None
    bound.apply_defaults()
    return bound.arguments


def _name(callee: Term) -> str:
    return f"{callee.node.s}" if isinstance(callee.node, Var) else "this function"


def _wrong_count(callee: Term, kind: FnType, given: int) -> Exception:
    count = len(kind.parameters)
    return mismatch(
        f"{_name(callee)} takes {count} argument{'s' * (count != 1)}, but got {given}",
        "to give only the first arguments, use numex.partial" if given < count else None,
    )


def _function_type(callee: Term, count_if_unknown: int) -> FnType:
    kind: Type = agreement.present(callee.type)
    if kind == UNKNOWN:
        return FnType((UNKNOWN,) * count_if_unknown, UNKNOWN)
    if not isinstance(kind, FnType):
        raise wrong_type("a call", "a function", kind)
    return kind


def _apply(callee: Term, arguments: Sequence[object]) -> tuple[Term, FnType]:
    """The function applied to its first arguments, and the type of what is left of it."""
    kind = _function_type(callee, len(arguments))
    solution = agreement.variables(kind) if callee.is_generic else {}
    terms: dict[int, Term] = {}
    # Lambdas go last, when the other arguments have shown what their parameters are.
    for i in sorted(range(len(arguments)), key=lambda i: needs_context(arguments[i])):
        expected = agreement.substitute(kind.parameters[i], solution)
        terms[i] = lift(arguments[i], expected)
        if not agreement.fits(terms[i].type, kind.parameters[i], solution):
            raise wrong_type(f"argument {i + 1} of {_name(callee)}", expected, terms[i].type)
    applied = callee
    for i in range(len(arguments)):
        applied = form(Apply, UNKNOWN, applied, terms[i])
    rest = [agreement.substitute(part, solution) for part in agreement.parts(kind)[len(terms) :]]
    return applied, FnType(tuple(rest[:-1]), rest[-1])
