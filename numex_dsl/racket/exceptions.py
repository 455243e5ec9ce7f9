"""What a file can raise and catch."""

from numex_dsl.core.errors import Note, NumexError, NumexTypeError, NumexValueError
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.containers import Struct, StructType
from numex_dsl.racket.data import Opaque, Wording, describe

MARKS = Opaque("#<continuation-mark-set>")
EXCEPTION_TYPES: dict[str, StructType] = {}
for _name, _parent in {
    "exn": "",
    "exn:break": "exn",
    "exn:fail": "exn",
    "exn:fail:user": "exn:fail",
    "exn:fail:syntax": "exn:fail",
    "exn:fail:read": "exn:fail",
    "exn:fail:filesystem": "exn:fail",
    "exn:fail:unsupported": "exn:fail",
    "exn:fail:contract": "exn:fail",
    "exn:fail:contract:arity": "exn:fail:contract",
    "exn:fail:contract:divide-by-zero": "exn:fail:contract",
    "exn:fail:contract:variable": "exn:fail:contract",
    "exn:misc:match": "exn:fail",
    "exn:test": "exn:fail",
    "exn:test:check": "exn:test",
}.items():
    EXCEPTION_TYPES[_name] = StructType(_name, EXCEPTION_TYPES.get(_parent), 2, True)


class InterpreterFailure(Struct):
    """An error of the course's functions. The student chooses which kind of exn:fail it is."""


class Raise(NumexValueError):
    """An error that is a Racket value: `raised`."""

    raised: object


class ContractError(Raise, NumexTypeError):
    """One of Racket's functions got an operand of the wrong kind."""


def raising(value: object, span: Span) -> Raise:
    is_exception = EXCEPTION_TYPES["exn"].has(value)
    message = f"nothing caught the value {describe(value)}"
    if is_exception and isinstance(value, Struct):
        message = printable(str(value.values[0])[:1000])
    failure = Raise("malformed", message, span)
    failure.raised = value
    return failure


def exception(type_name: str, message: str) -> Struct:
    return Struct(EXCEPTION_TYPES[type_name], [message, MARKS])


def racket_error(
    kind: str,
    message: str,
    span: Span,
    *,
    exn: str = "exn:fail:contract",
    hint: str | None = None,
    value: object = None,
) -> Raise:
    """An error that Racket raises too, in other words."""
    notes = (Note(f"hint: {hint}"),) if hint else ()
    failure = (ContractError if kind == "type" else Raise)(kind, message, span, notes, value)
    failure.raised = exception(exn, Wording(message))
    return failure


def is_only_ours(failure: NumexError) -> bool:
    """Whether we could not run something that Racket might have run well. No file can catch it."""
    return failure.kind in ("syntax", "unsupported", "limit", "file")


def caught(failure: NumexError) -> object:
    """The value that a handler gets."""
    if isinstance(failure, Raise):
        return failure.raised
    name = "exn:fail:contract:divide-by-zero" if failure.kind == "division" else "exn:fail"
    return InterpreterFailure(EXCEPTION_TYPES[name], [Wording(failure.message), MARKS])
