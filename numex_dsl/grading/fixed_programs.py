"""The programs that every file gets: the conformance cases, and each form varied systematically."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import Any

from numex_dsl.core.editions import NUMEX
from numex_dsl.core.macros import to_numex_list
from numex_dsl.core.nodes import Letrec
from numex_dsl.core.package_files import package_text
from numex_dsl.core.spelling import spelled_as
from numex_dsl.core.tree import Node, fold
from numex_dsl.grading.language import Language
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import names_used, use
from numex_dsl.racket.parser import parse

_SPARE = "mnpqrstu"  # Names for the bindings that only fill a letrec.
_NUMBERS = (0, 1, -1, 2, 7, -7, 2**64 + 1, -(10**30) - 3)
_ON_NUMBERS = ("plus", "minus", "mult", "div", "iseq", "isls", "isgt")


def num(n: int) -> Node:
    return build("num", n)


def var(name: str) -> Node:
    return build("var", name)


def _call(parameter: str, body: Node, argument: Node) -> Node:
    return build("apply", build("lam", None, parameter, body), argument)


def _numbers(*items: int) -> Node:
    return to_numex_list(map(num, items), None)


@cache
def written(file: str) -> tuple[Node, ...]:
    """The programs of a file beside this one, which has one on each line."""
    lines = package_text(f"grading/{file}").splitlines()
    with spelled_as(NUMEX):
        return tuple(parse(line) for line in lines if line.startswith("("))


def fitted(program: Node, language: Language) -> Iterator[Node]:
    """The program with each letrec padded to the edition's size, its bindings in every rotation."""
    size = max(language.letrec_bindings)

    def padded(turn: int, node: Node, parts: list[Any]) -> Node:
        if isinstance(node, Letrec) and len(node.bindings) <= size:
            spare = [x for i in range(len(node.bindings), size) for x in (_SPARE[i], num(i))]
            flat = [*parts[:-1], *spare]
            parts = [*flat[2 * turn :], *flat[: 2 * turn], parts[-1]]
        return node.rebuilt(parts)

    yield program
    if "letrec" in names_used(program):
        for turn in range(size):
            yield fold(program, partial(padded, turn))


def _writable(programs: Sequence[Node], language: Language) -> list[Node]:
    return language.writable(x for program in programs for x in fitted(program, language))


def samples(language: Language) -> dict[str, list[Node]]:
    """Right uses of each form."""
    found: dict[str, list[Node]] = {}
    for program in _writable(written("samples.numex"), language):
        found.setdefault(program.form, []).append(program)
    return found


def _one_of_each_kind(language: Language) -> list[Node]:
    uses = samples(language)
    forms = ("munit", "apair", "lam", "key", "record", "queue")
    constants = [num(0), num(1), build("bool", True), build("bool", False)]
    return constants + [uses[form][0] for form in forms if form in uses]


def _positions(program: Node) -> list[int]:
    if program.form == "closure":
        return []
    operands = enumerate(program.operands())
    return [i for i, x in operands if isinstance(x, Node) and x.form not in _TYPES]


_TYPES = ("collection", "function")


def _put(program: Node, *changes: tuple[int, object]) -> Node:
    operands = list(program.operands())
    for position, operand in changes:
        operands[position] = operand
    return program.rebuilt(operands)


def _varied(sample: Node) -> Iterator[Node]:
    """Each operand in turn is computed, looked up, captured, and made to fail."""
    yield sample
    yield build("with", "v", sample, var("v"))
    for i in _positions(sample):
        operand, reading = sample.operands()[i], _put(sample, (i, var("v")))
        yield _put(sample, (i, build("cnd", build("bool", True), operand, operand)))
        yield _put(sample, (i, _call("v", var("v"), operand)))
        yield build("with", "v", operand, reading)
        yield _call("v", reading, operand)
        yield build("with", "v", operand, _call("w", reading, num(0)))
        yield reading
        for j in [j for j in _positions(sample) if j < i][:1]:  # A name must not leak out of it.
            yield _put(reading, (j, build("with", "v", operand, sample.operands()[j])))
        yield _put(sample, (i, build("div", num(1), num(0))))
        yield _put(sample, (i, 1))
        yield _put(sample, (i, build("num", "one")))


def _mismatched(sample: Node, kinds: list[Node]) -> Iterator[Node]:
    positions = _positions(sample)
    for i, value in product(positions, kinds):
        yield _put(sample, (i, value))
    for value in kinds:
        yield _put(sample, *((i, value) for i in positions[:2]))


def _with_a_name(node: Node, parts: list[Any]) -> Node:
    return node.rebuilt([parts[0] or "h", *parts[1:]] if node.form == "lam" else parts)


def for_evaluation(language: Language) -> list[Node]:
    found = _writable(written("cases.numex") + written("scopes.numex"), language)
    found += _writable([fold(x, _with_a_name) for x in written("scopes.numex")], language)
    found += [build("num", 0.5), build("num", None), build("bool", "#t")]
    kinds = _one_of_each_kind(language)
    for uses in samples(language).values():
        found += [program for sample in uses for program in _varied(sample)]
        found += _mismatched(uses[0], kinds)
    for a, b in product(map(num, _NUMBERS), repeat=2):
        found += [build(form, a, b) for form in _ON_NUMBERS]
        found += [build("ifleq", a, b, num(1), num(2)), build("ifnzero", a, num(1), num(2))]
    for a in map(num, _NUMBERS):  # Equal numbers need not be one Racket object.
        copies = [build("neg", build("neg", a)), build("minus", build("plus", a, num(1)), num(1))]
        found += [a, build("neg", a), *(build("iseq", a, copy) for copy in copies)]
    failing = build("div", num(1), num(0))
    for a, b in product((num(0), num(1), failing), (build("bool", True), var("v"), failing)):
        for pair in ((a, b), (b, a)):  # One operand may settle the result, yet both must be good.
            found += [build(form, *pair) for form in _ON_NUMBERS]
            found.append(build("ifleq", *pair, num(1), num(2)))
    return language.writable(found)


def for_comparing_names() -> list[tuple[str, Node]]:
    """Programs that write the name "ab" twice, each with the form that looks it up."""
    reading = var("ab")
    return [
        ("var", build("with", "ab", num(1), reading)),
        ("var", _call("ab", reading, num(1))),
        ("var", build("with", "ab", num(1), _call("x", reading, num(0)))),
        ("var", build("lam", None, "x", build("with", "ab", num(1), reading))),
        (
            "value",
            build("value", "ab", build("record", build("key", "ab", num(1)), build("munit"))),
        ),
    ]


def for_free_variables(language: Language) -> list[Node]:
    """Each form with a free name, and then a function, in each place."""
    found = _writable(written("scopes.numex"), language)
    for sample, *_ in samples(language).values():
        found += [sample, build("lam", None, "w", sample)]
        for i in _positions(sample):
            names = ["v", *(x for x in sample.operands() if isinstance(x, str))]
            found += [build("lam", None, "w", _put(sample, (i, var(name)))) for name in names]
            found.append(_put(sample, (i, build("lam", None, "w", num(0)))))
            found.append(_put(sample, (i, build("lam", None, "w", var("v")))))
    return language.writable(found)


def for_types(language: Language) -> list[Node]:
    found = _writable(written("types.numex"), language)
    kinds = [program for program in found if program.size <= 5][:9]
    for sample, *_ in samples(language).values():
        positions = _positions(sample)
        for values in product(kinds, repeat=min(len(positions), 2)):
            found.append(_put(sample, *zip(positions[::-1], values, strict=False)))
        for i in positions:
            reading = _put(sample, (i, var("v")))
            found += [reading, *(build("with", "v", value, reading) for value in kinds)]
    return language.writable(found)


def for_macro(name: str, names: Sequence[str]) -> list[Node]:
    """`names` are those that the file's own macro binds, and so might capture."""
    true, failing = build("bool", True), build("div", num(1), num(0))
    values = [num(0), num(1), num(-1), true, build("bool", False), build("munit"), _numbers(1)]
    values += [build("neg", num(1)), build("2nd", _numbers(1)), failing]
    branches = [(num(3), num(4)), (failing, num(4)), (num(3), failing)]
    found: list[Node]
    if name == "with*":
        bound = [num(2), var("x"), var("y"), failing]
        found = [use(name, body) for body in values]
        for a, b, s, body in product(bound, bound, "xy", [var("x"), var("y"), num(5)]):
            found.append(use(name, "x", num(1), "y", a, s, b, body))
            found.append(use(name, "x", a, s, b, body))
    elif name in ("isls", "isgt"):
        found = [use(name, a, b) for a, b in product(values, repeat=2)]
    else:
        tested = product(values, repeat=1 if name == "ifmunit" else 2)
        found = [use(name, *xs, *two) for xs, two in product(tested, branches)]
    for sample, s in product([x for x in found if x.size <= 5][:30:3], ["v", *names]):
        for i in _positions(sample):
            found.append(build("with", s, sample.operands()[i], _put(sample, (i, var(s)))))
            found.append(build("with", s, num(9), _put(sample, (i, var(s)))))
    return found


def for_library(name: str, lists: Sequence[Sequence[int]]) -> list[Node]:
    x, rest = var("x"), var("rest")
    if name in ("numex-all-gt", "numex-mapAddN"):
        leading = [[num(n)] for n in (0, -1, 1, -7, 2**64)]
    elif name == "numex-concat":
        leading = [[_numbers(*xs)] for xs in ((), (4,), (0, 5, 6))]
    elif name == "numex-fold":
        steps = [x, rest, build("minus", x, rest), build("apair", x, rest)]
        leading = [[build("lam", None, "x", build("lam", None, "rest", e)), num(9)] for e in steps]
    else:
        bodies = [x, num(0), num(5), build("minus", x, num(1)), build("neg", x)]
        bodies += [build("plus", x, x)]
        if name == "numex-bind":
            one = build("apair", x, build("munit"))
            bodies = [build("munit"), one, build("apair", num(8), one)]
            bodies.append(build("ifnzero", x, one, build("munit")))
        leading = [[build("lam", None, "x", body)] for body in bodies]
    found = []
    for arguments, items in product(leading, lists):
        program: Node = use(name)
        for argument in (*arguments, _numbers(*items)):
            program = build("apply", program, argument)
        found.append(program)
    return found


def for_conversion(name: str) -> list[Node]:
    one, two, empty = num(1), num(2), build("munit")
    lists: list[list[object]] = [[], [one], [one, two], [one, two, one, num(0), num(-3)]]
    lists += [[empty], [empty, one], [_numbers(1, 2)], [var("x")], [build("plus", one, two)]]
    lists += [[one] * 40, [one, empty], [one, _numbers(2), two], [build("apair", one, two)]]
    if name == "racketlist->numexlist":
        return [use(name, use("list", *items)) for items in lists]
    return [use(name, to_numex_list(items, None)) for items in lists]
