"""Printing. What a suite writes to a file goes nowhere."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.racket.code import Task
from numex_dsl.racket.data import VOID, Mode
from numex_dsl.racket.evaluator import Call, Primitive
from numex_dsl.racket.primitives.control import parameterized, setting
from numex_dsl.racket.primitives.lists import ABSENT
from numex_dsl.racket.primitives.table import PRIMITIVES, primitive, register
from numex_dsl.racket.primitives.text import formatted, joined, shown


@dataclass(eq=False, repr=False)
class _Port:
    written: list[str] = field(default_factory=list)
    is_closed: bool = False

    def __repr__(self) -> str:
        return "#<output-port>"


_SCREEN = _Port()
_OUTPUT, _ERRORS = setting("current-output-port", _SCREEN), setting("current-error-port", _SCREEN)


def _port(call: Call, value: object) -> _Port:
    return call.expect(
        _OUTPUT.function(call) if value is ABSENT else value, _Port, "an output port"
    )


def _send(call: Call, text: str, where: object = ABSENT) -> object:
    port = _port(call, where)
    if port.is_closed:
        raise call.wrong("a port that is open", port)
    if port is _SCREEN:
        call.interpreter.output(text)
    else:
        port.written.append(text)
    return VOID


def _text(call: Call, value: object) -> str:
    modes: list[Mode] = ["display", "write", "print"]
    return shown(call, value, next(mode for mode in modes if mode in call.name))


@primitive("display write print displayln writeln println")
def _print(call: Call, value: object, port: object = ABSENT) -> object:
    return _send(call, joined(call, [_text(call, value), "\n" * call.name.endswith("ln")]), port)


@primitive("pretty-display pretty-write pretty-print")
def _pretty(call: Call, value: object, port: object = ABSENT, *, newline: object = True) -> object:
    return _send(call, _text(call, value) + "\n" * (newline is not False), port)


@primitive("write-string")
def _write_string(call: Call, text: object, port: object = ABSENT) -> int:
    _send(call, checked := call.expect(text, str, "a string"), port)
    return len(checked)


@primitive("with-output-to-string")
def _to_string(call: Call, body: object) -> Task:
    yield parameterized(call, body, _OUTPUT, port := _Port())
    return joined(call, port.written)


@primitive("close-output-port")
def _close(call: Call, value: object) -> object:
    if (port := _port(call, value)) is not _SCREEN:
        port.is_closed = True
    return VOID


PRIMITIVES.update({_OUTPUT.name: _OUTPUT, _ERRORS.name: _ERRORS})
register(
    {
        "newline": lambda call, port=ABSENT: _send(call, "\n", port),
        "flush-output": lambda call, port=ABSENT: _send(call, "", port),
        "printf": lambda call, form, *values: _send(call, formatted(call, form, *values)),
        "fprintf": lambda call, port, form, *values: _send(
            call, formatted(call, form, *values), port
        ),
        "eprintf": lambda call, form, *values: _send(
            call, formatted(call, form, *values), _ERRORS.function(call)
        ),
        "open-output-string": lambda _: _Port(),
        "get-output-string": lambda call, port: joined(call, _port(call, port).written),
    }
)


def _open(call: Call, path: object, *, exists: object = None, mode: object = None) -> _Port:
    call.expect(path, str, "the name of a file")
    return _Port()


def _with_file(
    call: Call, path: object, body: object, *, exists: object = None, mode: object = None
) -> Task:
    port = _open(call, path)
    return (
        call.apply(body, port)
        if call.name.startswith("call")
        else parameterized(call, body, _OUTPUT, port)
    )


def _to_file(
    call: Call, value: object, path: object, *, exists: object = None, mode: object = None
) -> object:
    return _send(call, _text(call, value), _open(call, path))


_WRITERS: dict[str, Callable[..., Any]] = {
    "open-output-file": _open,
    "with-output-to-file": _with_file,
    "call-with-output-file": _with_file,
    "display-to-file": _to_file,
    "write-to-file": _to_file,
}
# Only suites have these. The course's own end by writing a grade.
FILE_WRITERS = {name: Primitive.of(name, function) for name, function in _WRITERS.items()}
