"""What the macros, the library and the list conversions should make of their operands."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

from numex_dsl.builders.lifting import tree
from numex_dsl.core import macros, nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.printer import Call
from numex_dsl.core.tree import Node, fold
from numex_dsl.engine.run import run_to_tree
from numex_dsl.grading.cases import Case
from numex_dsl.grading.compare import agrees, same
from numex_dsl.grading.edition import LIBRARY, LIBRARY_BOTTOM_UP
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import (
    Use,
    as_program,
    names_used,
    racket_list,
    subterms,
    term,
    text,
    walk,
)
from numex_dsl.grading.racket_process import MAIN_FILE, Interpreter, LoadFailure
from numex_dsl.grading.reference_run import LIMITS, observe
from numex_dsl.grading.situations import Situation
from numex_dsl.library.course import COURSE_FUNCTIONS

# Right definitions. With these in place of faulty ones, what is built on them is judged by itself.
REPAIRS = {
    "ifmunit": "(define (ifmunit a b c) (cnd (ismunit a) b c))",
    "ifneq": "(define (ifneq a b c d) (cnd (iseq a b) d c))",
    "with*": "(define (with* bs e) (foldr (lambda (b e) (with (car b) (cdr b) e)) e bs))",
    "isls": "(define (isls a b) (ifleq b a (bool #f) (bool #t)))",
    "isgt": "(define (isgt a b) (ifleq a b (bool #f) (bool #t)))",
    "racketlist->numexlist": "(define (racketlist->numexlist xs) (foldr apair (munit) xs))",
}


@cache
def _library(name: str) -> Node:
    return tree(COURSE_FUNCTIONS[name])


def expanded(program: Node) -> Node:
    def expand(node: Node, parts: list[Any]) -> Node:
        match node:
            case Use(name="ifmunit"):
                return macros.ifmunit(parts[0], parts[1], parts[2], None)
            case Use(name="ifneq"):
                return macros.ifneq(parts[0], parts[1], parts[2], parts[3], None)
            case Use(name="with*"):
                bindings = zip(parts[:-1:2], parts[1::2], strict=True)
                return macros.with_star(bindings, parts[-1], None)
            case Use(name="isls" | "isgt"):
                return build(node.name, *parts)
            case Use():
                return _library(node.name)
        return node.rebuilt(parts)

    return fold(program, expand)


def macro_case(name: str, program: Node) -> Case | None:
    if name not in names_used(program):
        return None
    if name in LIBRARY:
        if not _is_proper_call(name, program):
            return None
        value = _value(expanded(program))
    elif run := observe(expanded(program)):
        value = run.value
    else:
        return None
    if value and "closure" in names_used(value):
        return None
    return Case(program, f"(eval-exp {text(program)})", term(value), frozenset({Situation(name)}))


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
    if name == "numex-all-gt":
        return isinstance(first, nodes.Num)
    if name == "numex-concat":
        return _numbers_in(first) is not None
    if not isinstance(first, nodes.Lam):
        return False
    if name == "numex-fold":
        return isinstance(first.body, nodes.Lam) and _value(expanded(program)) is not None
    results = [_value(build("apply", first, item)) for item in items]
    return all(x and (name == "numex-filter" or _numbers_in(x) is not None) for x in results)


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
        return sorted({x for x in subterms(made) if isinstance(x, str) and len(x) < 40})[:6]

    def is_excused(self, case: Case) -> bool:
        for made in self._expansions(case):
            program = as_program(made)
            if program and (run := observe(program)):
                if agrees(case.expected, term(run.value)):
                    self.evaluation.probe([program])
                    return True
                continue
            # It uses forms or choices of the file's own, so only the file can run it.
            forms = {part.form for part in subterms(made) if isinstance(part, Call)}
            faults = self.evaluation.faults
            if any((form, x) in faults for form in forms for x in ("meaning", "scope", "name")):
                return True
        return False

    def _expansions(self, case: Case) -> Iterator[object]:
        """What the file builds, and what it would build if its other faults were mended."""
        others = {hunt.subject for hunt in self.hunts if hunt.faults and hunt is not self}
        repairs = {name: REPAIRS[name] for name in sorted(others) if self._is_built_on(name)}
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
                for name in [name for name in reversed(LIBRARY_BOTTOM_UP) if name in others]:
                    mended = _swapped(mended, file.run(name).value, term(_library(name)))
                    yield mended

    def _is_built_on(self, name: str) -> bool:
        """Loading the file again is slow, so repair only what it uses besides defining it."""
        source = (self.interpreter.folder / MAIN_FILE).read_text(encoding="utf-8")
        return name in REPAIRS and source.count(name) > 1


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
        given, expected = program.parts[0], None
        if any(isinstance(x, Use) and x.name == self.subject for x in walk(given)):
            return None
        if self.subject == "numexlist->racketlist":
            try:
                expected = racket_list([term(x) for x in macros.from_numex_list(given, None)])
            except NumexError:
                pass
        elif isinstance(given, Use) and given.name == "list":
            expected = term(macros.to_numex_list(given.parts, None))
        elif not isinstance(given, Use) or "list" in names_used(given):
            return None
        return Case(program, text(program), expected, frozenset({Situation(self.subject)}))
