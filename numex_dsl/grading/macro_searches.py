"""What the macros, the library and the list conversions should make of their operands."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

from numex_dsl.builders.lifting import tree
from numex_dsl.core import macros, nodes
from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import NumexError
from numex_dsl.core.printer import Call, string_text
from numex_dsl.core.spelling import current_edition, spell
from numex_dsl.core.tree import Node, fold
from numex_dsl.engine.run import run_to_tree
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.compare import agrees, same
from numex_dsl.grading.fairness import RESERVED_NAMES
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.language import LIBRARY
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import (
    Use,
    as_program,
    call_text,
    names_used,
    our_name,
    racket_list,
    subterms,
    term,
    text,
    use,
    walk,
    with_number_tests,
)
from numex_dsl.grading.racket_process import MAIN_FILE, Interpreter, LoadFailure, Outcome
from numex_dsl.grading.reference_run import LIMITS, observe, times_run
from numex_dsl.grading.situations import Situation
from numex_dsl.library.course import COURSE_FUNCTIONS
from numex_dsl.racket import older_functions

_ON_NUMBERS = ("isls", "isgt", "ifeq")


def _right_definition(name: str) -> str | None:
    """With this in place of a faulty one, what is built on it is judged by itself."""
    a, b, c, d = map(use, "abcd")
    match name:
        case "ifmunit":
            parameters, body = "a b c", text(_expansion(name, [a, b, c]))
        case "ifneq" | "ifeq":
            parameters, body = "a b c d", text(_expansion(name, [a, b, c, d]))
        case "with*":
            parameters = "bs e"
            body = f"(foldr (lambda (b e) ({spell('with')} (car b) (cdr b) e)) e bs)"
        case "isls" | "isgt":
            parameters, body = "b a" if name == "isls" else "a b", "(ifleq a b (bool #f) (bool #t))"
        case "racketlist->numexlist":
            parameters, body = "xs", f"(foldr apair ({spell('munit')}) xs)"
        case _:
            return None
    return f"(define ({spell(name)} {parameters}) {body})"


@cache
def _library(edition: Edition, name: str) -> Node:
    if edition.has_booleans:
        return tree(COURSE_FUNCTIONS[name])
    return older_functions.library_function(edition, name)


def _expansion(name: str, parts: list[Any]) -> Node:
    edition = current_edition()
    match name:
        case "ifmunit" if edition.has_booleans:
            return macros.ifmunit(parts[0], parts[1], parts[2], None)
        case "ifmunit":
            return older_functions.ifmunit(edition, parts[0], parts[1], parts[2], None)
        case "ifneq":
            return macros.ifneq(parts[0], parts[1], parts[2], parts[3], None)
        case "ifeq":
            return older_functions.ifeq(edition, parts[0], parts[1], parts[2], parts[3], None)
        case "with*":
            return macros.with_star(zip(parts[:-1:2], parts[1::2], strict=True), parts[-1], None)
        case "isls" | "isgt":
            return build(name, *parts)
    return _library(edition, name)


def expanded(program: Node) -> Node:
    def expand(node: Node, parts: list[Any]) -> Node:
        return _expansion(node.name, parts) if isinstance(node, Use) else node.rebuilt(parts)

    return with_number_tests(fold(program, expand))


def macro_case(name: str, program: Node) -> Case | None:
    if name not in names_used(program):
        return None
    if name in LIBRARY:
        if not _is_proper_call(name, program):
            return None
        value = _value(expanded(program))
        if value is None:
            return None
    elif run := observe(expanded(program)):
        value = run.value
        if name in _ON_NUMBERS and any(
            x.aspect == "checks" and x.form != "1st" for x in run.situations
        ):
            return None  # The handouts say only what these do with numbers.
    else:
        return None
    if value and "closure" in names_used(value):
        return None
    return Case(program, call_text("eval-exp", program), term(value), frozenset({Situation(name)}))


def _value(program: Node) -> Node | None:
    try:
        return run_to_tree(program, "machine", LIMITS)
    except NumexError:
        return None


def _is_proper_call(name: str, program: Node) -> bool:
    """The language says nothing of what the library does with other arguments."""
    arguments: list[Node] = []
    head = program
    while isinstance(head, nodes.Apply):
        arguments.insert(0, head.e2)
        head = head.e1
    if not isinstance(head, Use) or len(arguments) != 2 + (name == "numex-fold"):
        return False
    first, items = arguments[0], _numbers_in(arguments[-1])
    if items is None or any("use" in {x.form for x in walk(a)} for a in arguments):
        return False
    if name in ("numex-all-gt", "numex-mapAddN"):
        return isinstance(first, nodes.Num)
    if name == "numex-concat":
        return _numbers_in(first) is not None
    if not isinstance(first, nodes.Lam):
        return False
    if name == "numex-fold":
        return isinstance(first.body, nodes.Lam) and _value(expanded(program)) is not None
    results = [_value(build("apply", first, item)) for item in items]
    if name == "numex-bind":
        return all(x and _numbers_in(x) is not None for x in results)
    return all(isinstance(x, nodes.Num) for x in results)


def _numbers_in(chain: Node) -> list[Node] | None:
    try:
        items = macros.from_numex_list(chain, None)
    except NumexError:
        return None
    return items if all(isinstance(item, nodes.Num) for item in items) else None


class Macro(Hunt):
    """A macro or a library function. It is to blame only if our evaluator, too, finds it wrong."""

    evaluation: Hunt
    hunts: list[Hunt]  # All of the file's, for it may be built on what another finds faulty.
    repaired: Interpreter

    def make_case(self, program: Node) -> Case | None:
        return macro_case(self.subject, program)

    def bound_names(self, sample: Node) -> list[str]:
        made = self.interpreter.run(text(sample)).value
        names = {x for x in subterms(made) if isinstance(x, str) and len(x) < 40}
        return sorted(names.difference(RESERVED_NAMES))[:6]

    def probe_repeats(self) -> None:
        """The handouts ask that the two operands which are compared run just once."""
        low, high = build("num", 7001), build("num", 7002)
        for (a, b), operand in product([(low, high), (high, low)], [low, high]):
            program = use(self.subject, a, b, build("num", 1), build("num", 2))
            outcome = self.interpreter.run(text(program))
            made = as_program(outcome.value)
            if made and times_run(made, operand) > 1:
                digits = string_text(str(operand.operands()[0]))
                call = f'(length (regexp-match* {digits} (format "~v" {text(program)})))'
                copies = outcome._replace(value=sum(x == operand for x in walk(made)))
                situation = Situation(self.subject, "twice")
                case = Case(program, call, 1, frozenset())
                self.faults[situation] = Fault(self.subject, situation, case, copies)
                return

    def points_to_blame(self, case: Case, outcome: Outcome) -> int:
        return self.interpreter.run(text(case.program)).reached

    def is_excused(self, case: Case) -> bool:
        for made in self._expansions(case):
            program = as_program(made)
            if program and (run := observe(program)):
                if agrees(case.expected, term(run.value)):
                    self.evaluation.probe([program])
                    met = self.evaluation.avoided & run.situations
                    self.blocked_by.update(sorted({x.form for x in met}))
                    return True
                continue
            # It uses forms or choices of the file's own, so only the file can run it.
            forms = {our_name(part.form) for part in subterms(made) if isinstance(part, Call)}
            faulty = [x for x in self.evaluation.faults if x.aspect in ("meaning", "scope", "name")]
            if met_forms := forms.intersection(x.form for x in faulty):
                self.blocked_by.update(sorted(met_forms))
                return True
        return False

    def _expansions(self, case: Case) -> Iterator[object]:
        """What the file builds, and what it would build if its other faults were mended."""
        others = {hunt.subject for hunt in self.hunts if hunt.faults and hunt is not self}
        repairs = {
            spell(name): definition
            for name in sorted(others)
            if self._is_built_on(name) and (definition := _right_definition(name))
        }
        if repairs != self.repaired.repairs:
            self.repaired.close()
            self.repaired.repairs, self.repaired.skipped = repairs, self.interpreter.skipped
        for file in [self.interpreter, self.repaired][: 1 + bool(repairs)]:
            try:
                made = file.run(text(case.program))
            except LoadFailure:  # A repair needs a form that the file lacks.
                return
            if made.kind == "value":
                yield (mended := made.value)
                for name in [name for name in reversed(LIBRARY) if name in others]:
                    right = term(_library(self.language.edition, name))
                    mended = _swapped(mended, file.run(spell(name)).value, right)
                    yield mended

    def _is_built_on(self, name: str) -> bool:
        """Loading the file again is slow, so repair only what it uses besides defining it."""
        source = (self.interpreter.folder / MAIN_FILE).read_text(encoding="utf-8")
        return source.count(spell(name)) > 1


def _swapped(item: object, old: object, new: object) -> object:
    if same(old, item):
        return new
    if isinstance(item, Call):
        return Call(item.form, [_swapped(part, old, new) for part in item.operands])
    return item


class Conversion(Hunt):
    def make_case(self, program: Node) -> Case | None:
        if not isinstance(program, Use) or program.name != self.subject:
            return None
        given = program.parts[0]
        if any(isinstance(x, Use) and x.name == self.subject for x in walk(given)):
            return None
        if self.subject == "numexlist->racketlist":
            try:
                expected = racket_list([term(x) for x in macros.from_numex_list(given, None)])
            except NumexError:
                return None  # The handouts say nothing of what is not a list.
        elif isinstance(given, Use) and given.name == "list":
            expected = term(macros.to_numex_list(given.parts, None))
        else:
            return None
        return Case(program, text(program), expected, frozenset({Situation(self.subject)}))
