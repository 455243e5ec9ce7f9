"""Calling a NUMEX function with Python's arguments."""

from collections.abc import Mapping, Sequence
from inspect import Signature

from numex_dsl.builders import agreement
from numex_dsl.builders.assembly import form, shared
from numex_dsl.builders.assembly import function as make_function
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.large_types import bounded, excuses_misfit
from numex_dsl.builders.lifting import as_term, lift, needs_context, wrong_type
from numex_dsl.builders.places import mismatch
from numex_dsl.builders.terms import HasTerm, Term
from numex_dsl.core.nodes import Apply, Var
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type


class Leading(FnType):
    """The types of only the first parameters of a function."""


class Specialising(HasTerm):
    """A function that is built when the arguments of a call are known."""

    __slots__ = ()
    _is_function = True

    def _is_open(self) -> bool:
        """Whether its annotations leave the type of some parameter open."""
        raise NotImplementedError

    def _for_call(
        self, positional: Sequence[object], keywords: Mapping[str, object]
    ) -> tuple[Term, Sequence[object]]:
        """The version to call, and its arguments in order."""
        raise NotImplementedError


def call(function: object, /, *positional: object, **keywords: object) -> Term:
    if isinstance(function, Specialising):
        function, given = function._for_call(positional, keywords)
        positional, keywords = tuple(given), {}
    callee = as_term(function)
    arguments = in_order(callee, positional, keywords)
    applied, rest = _apply(callee, arguments)
    if not arguments:
        applied = form(Apply, UNKNOWN, callee, lift(None))
    return bounded(Term(applied.node, rest.result))


def partial(function: object, arguments: Sequence[object]) -> Term:
    given = tuple(UNKNOWN if needs_context(x) else lift(x).type for x in arguments)
    callee = as_term(function, Leading(given, UNKNOWN))
    kind = _function_type(callee, len(arguments) + 1)
    if len(arguments) > len(kind.parameters):
        raise wrong_count(_name(callee), len(kind.parameters), len(arguments))
    if len(arguments) == len(kind.parameters):  # Nothing is left, so the call waits for munit.
        return _delayed(callee, arguments, [])
    applied, rest = _apply(callee, arguments)
    return Term(applied.node, UNKNOWN if callee.type == UNKNOWN else rest)


def _delayed(callee: Term, arguments: Sequence[object], done: list[Term]) -> Term:
    """A function of no parameters that makes the call. The arguments run now, as Python's do."""
    if not arguments:
        return lift(callee)
    if len(done) == len(arguments):
        return make_function({}, lambda: call(callee, *done))
    return shared(
        lift(arguments[len(done)]), "x", lambda x: _delayed(callee, arguments, [*done, x])
    )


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
        raise wrong_count(_name(callee), len(kind.parameters), len(positional))
    return positional


_TOO_FEW = "give every argument; numex.partial makes a function that waits for the rest"


def bound_arguments(
    name: str, signature: Signature, positional: Sequence[object], keywords: Mapping[str, object]
) -> dict[str, object]:
    try:
        bound = signature.bind(*positional, **keywords)
    except TypeError as failure:
        named = [x.name for x in signature.parameters.values() if x.kind is x.KEYWORD_ONLY]
        hint = _TOO_FEW if "missing" in str(failure) else None
        if named and "positional" in str(failure) and not hint:
            hint = f"give these by name: {', '.join(f'{each}=...' for each in named)}"
        raise mismatch(f"wrong call of {name}: {failure}", hint) from None
    bound.apply_defaults()
    return bound.arguments


def _name(callee: Term) -> str:
    return f"{callee.node.s}" if isinstance(callee.node, Var) else "this function"


def wrong_count(name: str, count: int, given: int) -> Exception:
    return mismatch(
        f"{name} takes {count} argument{'s' * (count != 1)}, but got {given}",
        _TOO_FEW if given < count else None,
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
            if not excuses_misfit(terms[i].type):
                raise wrong_type(f"argument {i + 1} of {_name(callee)}", expected, terms[i].type)
            terms[i] = convert(terms[i], UNKNOWN)
    applied = callee
    for i in range(len(arguments)):
        wanted = agreement.substitute(kind.parameters[i], solution)
        applied = form(Apply, UNKNOWN, applied, convert(terms[i], wanted))
    rest = [agreement.substitute(part, solution) for part in agreement.parts(kind)[len(terms) :]]
    return applied, FnType(tuple(rest[:-1]), rest[-1])
