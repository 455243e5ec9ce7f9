"""Functions on functions, several values, errors, escapes, promises and parameters."""

import time
from dataclasses import dataclass
from functools import partial
from typing import Any

from numex_dsl.racket.code import Jump, Task
from numex_dsl.racket.containers import Struct, StructType, Values
from numex_dsl.racket.data import VOID, Procedure, Symbol, Wording
from numex_dsl.racket.evaluator import Call, Primitive
from numex_dsl.racket.exceptions import (
    EXCEPTION_TYPES,
    MARKS,
    InterpreterFailure,
    exception,
    raising,
)
from numex_dsl.racket.primitives.lists import ABSENT
from numex_dsl.racket.primitives.table import PRIMITIVES, primitive, register
from numex_dsl.racket.primitives.text import formatted, joined, shown


def _procedure(call: Call, value: object) -> Procedure:
    return call.expect(value, Procedure, "a function")


def _all_values(result: object) -> tuple[object, ...]:
    return result if type(result) is Values else (result,)


@primitive("apply")
def _apply(call: Call, function: object, first: object, *more: object) -> Task:
    *operands, last = first, *more
    return call.apply(function, *operands, *call.elements(last))


@primitive("call-with-values")
def _with_values(call: Call, produce: object, consume: object) -> Task:
    return (yield call.apply(consume, *_all_values((yield call.apply(produce)))))


@primitive("compose compose1")
def _compose(call: Call, *functions: object) -> object:
    def composed(inner: Call, *values: object) -> Task:
        for function in reversed(functions):
            values = _all_values((yield inner.apply(function, *values)))
        return values[0] if len(values) == 1 else Values(values)

    last = [_procedure(call, function) for function in functions or [PRIMITIVES["values"]]][-1]
    return Primitive("composed", last.fewest, last.most, composed) if functions[1:] else last


@primitive("curry curryr")
def _curry(call: Call, function: object, *given: object) -> object:
    wanted = _procedure(call, function)

    def take(so_far: tuple[object, ...], inner: Call, *more: object) -> object:
        values = (*so_far, *more) if call.name == "curry" else (*more, *so_far)
        return inner.apply(wanted, *values) if len(values) >= wanted.fewest else waiting(values)

    def waiting(values: tuple[object, ...]) -> Primitive:
        most = None if wanted.most is None else wanted.most - len(values)
        return Primitive(f"curried:{wanted.name}", 0, most, partial(take, values))

    if not given:  # The first call of what comes back is then like a call of curry itself.
        return Primitive(
            f"curried:{wanted.name}",
            0,
            wanted.most,
            lambda inner, *first: _curry(call, wanted, *first) if first else take((), inner),
        )
    return waiting(given) if wanted.most is None or len(given) < wanted.most else take(given, call)


@primitive("negate")
def _negate(call: Call, function: object) -> Primitive:
    def negated(inner: Call, *values: object) -> Task:
        return (yield inner.apply(function, *values)) is False

    original = _procedure(call, function)
    return Primitive("", original.fewest, original.most, negated)


@primitive("error raise-user-error")
def _error(call: Call, first: object, *rest: object) -> None:
    if not isinstance(first, Symbol):
        start = call.expect(first, str, "a message or a symbol")
        pieces = [start, *(x for value in rest for x in (" ", shown(call, value, "print")))]
    elif rest:
        pieces = [f"{first.name}: ", formatted(call, *rest)]
    else:
        pieces = [Wording(f"error: {first.name}")]  # Racket's versions word this differently.
    kind = "exn:fail" if call.name == "error" else "exn:fail:user"
    raise raising(exception(kind, joined(call, pieces)), call.span)


@primitive("raise")
def _raise(call: Call, value: object, is_barrier: object = True) -> None:
    raise raising(value, call.span)


@primitive("raise-argument-error raise-type-error")
def _raise_wrong(call: Call, name: object, wanted: object, value: object) -> None:
    who = call.expect(name, Symbol, "a symbol").name
    raise call._replace(name=who).wrong(call.expect(wanted, str, "a string"), value)


def _register_exception(kind: StructType) -> None:
    def is_one(call: Call, value: object) -> bool:
        is_likely = kind.name.startswith(("exn:fail:contract", "exn:fail:user", "exn:misc"))
        if is_likely and isinstance(value, InterpreterFailure) and not kind.has(value):
            call.interpreter.guess = "it depends on which kind of error the interpreter raises"
        return kind.has(value)

    def make(call: Call, message: object, marks: object) -> Struct:
        if marks is not MARKS:
            raise call.wrong("(current-continuation-marks)", marks)
        return exception(kind.name, call.expect(message, str, "a message"))

    register({f"{kind.name}?": is_one})
    if kind.name in ("exn", "exn:fail", "exn:fail:user", "exn:fail:contract"):
        register({f"{kind.name} make-{kind.name}": make})


for _kind in EXCEPTION_TYPES.values():
    _register_exception(_kind)


@primitive("exn-message")
def _message(call: Call, value: object) -> object:
    if not EXCEPTION_TYPES["exn"].has(value):
        raise call.wrong("an exception", value)
    return value.values[0]


@dataclass
class _Escape(Jump):
    target: object
    value: object


@primitive("call/ec call/cc call-with-escape-continuation call-with-current-continuation")
def with_escape(call: Call, function: object) -> Task:
    is_open = True

    def escape(inner: Call, *values: object) -> None:
        if not is_open:
            raise call.cannot("with a jump back into it")
        raise _Escape(escape, values[0] if len(values) == 1 else Values(values))

    try:
        return (yield call.apply(function, Primitive.of("", escape)))
    except _Escape as jump:
        if jump.target is not escape:
            raise
        return jump.value
    finally:
        is_open = False


@dataclass(eq=False, repr=False)
class Promise:
    compute: object
    value: Any = ABSENT

    def __repr__(self) -> str:
        return "#<promise>"


@primitive("force")
def _force(call: Call, promise: object) -> Task:
    if not isinstance(promise, Promise):
        return promise
    if promise.value is ABSENT:
        promise.value = yield call.apply(promise.compute)
    return promise.value


class Setting(Primitive):
    """What Racket calls a parameter."""


def setting(name: str, start: object) -> Setting:
    def get_or_set(call: Call, value: object = ABSENT) -> object:
        if value is ABSENT:
            return call.interpreter.parameters.get(made, start)
        call.interpreter.parameters[made] = value
        return VOID

    made = Setting(name, 0, 1, get_or_set)
    return made


def parameterized(call: Call, body: object, *clauses: object) -> Task:
    current = call.interpreter.parameters
    settings = [call.expect(each, Setting, "a parameter") for each in clauses[::2]]
    before = {each: each.function(call) for each in settings}
    current.update(zip(settings, clauses[1::2], strict=True))
    try:
        return (yield call.apply(body))
    finally:
        current.update(before.items())


register(
    {
        "void": lambda _, *ignored: VOID,
        "void?": lambda _, value: value is VOID,
        "values": lambda _, *values: values[0] if len(values) == 1 else Values(values),
        "identity": lambda _, value: value,
        "const": lambda _, value: Primitive.of("const", lambda call, *ignored: value),
        "xor": lambda _, a, b: b if a is False else b is False and a,
        "procedure?": lambda _, value: isinstance(value, Procedure),
        "procedure-arity-includes?": lambda call, f, n: _procedure(call, f).accepts(
            call.natural(n)
        ),
        "promise?": lambda _, value: isinstance(value, Promise),
        "make-parameter": lambda _, start: setting("parameter-procedure", start),
        "current-continuation-marks": lambda _: MARKS,
        "current-seconds": lambda _: int(time.time()),
        "current-milliseconds": lambda _: int(time.time() * 1000),
        "current-inexact-milliseconds": lambda _: time.time() * 1000,
    }
)
