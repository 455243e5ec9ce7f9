"""What eval-exp, compute-free-vars, eval-exp-c and infer-exp should make of a program."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.free_variables import compute_free_vars, free_variables
from numex_dsl.core.printer import Call
from numex_dsl.core.tree import Node
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.compare import ANY_CLOSURE, same
from numex_dsl.grading.fairness import is_left_open
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.fixed_programs import num
from numex_dsl.grading.language import Language
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import (
    call_text,
    is_well_formed,
    names_used,
    subterms,
    term,
    text,
    walk,
)
from numex_dsl.grading.racket_process import Outcome
from numex_dsl.grading.reference_run import Run, observe
from numex_dsl.grading.situations import Situation, Step, paths
from numex_dsl.types.simple import infer_exp


def evaluation_case(entry: str, program: Node, run: Run | None, language: Language) -> Case | None:
    if run is None:
        return None
    expected = term(run.value)
    if run.value and "closure" in names_used(run.value):
        if "closure" not in language.structs:
            return None
        # Each file ties the knot of a letrec in its own way.
        if "letrec" in names_used(program) or not language.has_usual_closures:
            if not isinstance(run.value, nodes.Closure):
                return None
            expected = ANY_CLOSURE
    return Case(program, call_text(entry, program), expected, run.situations, run.implied)


class Evaluation(Hunt):
    def make_case(self, program: Node) -> Case | None:
        return evaluation_case(self.subject, program, observe(program), self.language)


class FreeVariables(Hunt):
    def make_case(self, program: Node) -> Case | None:
        if is_left_open(program) or not is_well_formed(program):
            return None
        found = set()
        for node, path in paths(program):
            found.add(Situation(node.form))
            if isinstance(node, nodes.Lam):
                found.update(_inside(step, "meaning", "holds a lam") for step in path)
            elif isinstance(node, nodes.Var):
                found |= _of_name(node.s, path)
            if path and path[0].position:
                found.add(_inside(path[0], "meaning", "keeps"))
        call = call_text(self.subject, program)
        return Case(program, call, term(compute_free_vars(program)), frozenset(found))

    def is_right(self, case: Case, outcome: Outcome) -> bool:
        if outcome.kind != "value":
            return False
        # The file's own letrec need not be a plain struct, so let it build the answer too.
        return same(case.expected, outcome.value) or same(
            self.interpreter.run(text(case.expected)).value, outcome.value
        )


def _inside(step: Step, aspect: str, what: str) -> Situation:
    return Situation(step.parent.form, aspect, f"{what} {step.position}")


def _of_name(name: str, path: Sequence[Step]) -> set[Situation]:
    """What decides whether the functions around a variable count it as free."""
    functions = [i for i, step in enumerate(path) if isinstance(step.parent, nodes.Lam)]
    found = set()
    for step in path[: functions[-1] + 1] if functions else ():
        if name in step.binds:
            found.add(_inside(step, "bound", f"binds its name {step.binds.index(name)} in"))
            break
        found.add(_inside(step, "free", "passes on"))
        if name in step.parent.operands():
            found.add(_inside(step, "bound", "does not bind in"))
    if functions and any(name in step.binds for step in path[functions[0] + 1 :]):
        found.add(Situation("lam", "free", "bound further out"))
    return found


class SmallClosures(Hunt):
    """eval-exp-c. It is not blamed for what eval-exp or compute-free-vars gets wrong."""

    evaluation: Hunt | None = None
    free_variables: Hunt | None = None

    def make_case(self, program: Node) -> Case | None:
        if not _is_safe_to_convert(program):
            return None
        if free_variables(program) and not self.language.edition.rejects_malformed:
            return None  # MUPL may look up every free name of a function, used or not.
        run = self._run(program)
        if run and self.evaluation and not self.evaluation.avoided.isdisjoint(run.situations):
            if self._shares_evaluator:
                return None
        return evaluation_case(self.subject, program, run, self.language)

    def is_excused(self, case: Case) -> bool:
        if self.evaluation and _goes_wrong(self.evaluation, case.program):
            self.evaluation.probe([case.program])
            if self._shares_evaluator or self._goes_wrong_alike(case):
                return True
        if self.free_variables and _goes_wrong(self.free_variables, case.program):
            self.free_variables.probe([case.program])
            if "eval-under-env-c" not in self.language.names:
                return True
            converted = text(compute_free_vars(case.program))
            return self.is_right(case, self.interpreter.run(f"(eval-under-env-c {converted} null)"))
        return False

    @cached_property
    def _shares_evaluator(self) -> bool:
        """If it does not, a fault of eval-exp need not hide one of its own."""
        programs = self.language.writable([num(1), build("plus", num(1), num(2))])
        plain, small = (
            [self.interpreter.run(call_text(entry, x)).reached for x in programs]
            for entry in ("eval-exp", self.subject)
        )
        return any(
            2 * (a & b).bit_count() >= a.bit_count() for a, b in zip(plain, small, strict=True)
        )

    def _goes_wrong_alike(self, case: Case) -> bool:
        plain = self.interpreter.run(call_text("eval-exp", case.program))
        small = self.outcomes[case]
        if plain.kind != small.kind or small.kind != "value":
            return plain.kind == small.kind
        return "(closure " in str(plain) or str(plain) == str(small)

    def points_to_blame(self, case: Case, outcome: Outcome) -> int:
        if not self.free_variables or _goes_wrong(self.free_variables, case.program):
            return outcome.reached
        conversion = self.interpreter.run(call_text("compute-free-vars", case.program))
        return outcome.reached & ~conversion.reached

    def note_copied_faults(self) -> None:
        """It is often a copy of eval-exp, so say where that one's faults must be mended twice."""
        for (form, aspect, detail), fault in (
            self.evaluation.faults.items() if self.evaluation else ()
        ):
            program = fault.case.program
            if aspect in ("state", "closure", "eq?") or not _is_safe_to_convert(program):
                continue
            case = evaluation_case(self.subject, program, self._run(program), self.language)
            if case and self.language.can_write(program):
                outcome = self.interpreter.run(case.call)
                is_alike = (
                    str(outcome) == str(fault.outcome)
                    or outcome.kind == fault.outcome.kind == "error"
                )
                if is_alike and not self.is_right(case, outcome):
                    situation = Situation(form, f"also {aspect}", detail)
                    self.faults[situation] = Fault(self.subject, situation, case, outcome)

    def _run(self, program: Node) -> Run | None:
        run = observe(compute_free_vars(program))
        is_opaque = "fun-challenge" not in self.language.structs
        return (
            None if run and run.value and is_opaque and "closure" in names_used(run.value) else run
        )


def _is_safe_to_convert(program: Node) -> bool:
    """What compute-free-vars makes of a bad name or a bare Racket value is not laid down."""
    return is_well_formed(program) or (program.size == 1 and program.form in ("num", "bool"))


def _goes_wrong(hunt: Hunt, program: Node) -> bool:
    case = hunt.case(program)
    return case is not None and not hunt.is_right(case, hunt.interpreter.run(case.call))


class Typing(Hunt):
    def make_case(self, program: Node) -> Case | None:
        case = typing_case(program)
        made = {x.form for x in subterms(case.expected) if isinstance(x, Call)} if case else set()
        return case if made <= self.language.names else None


def typing_case(program: Node) -> Case | None:
    if is_left_open(program) or not is_well_formed(program):
        return None
    found: set[Situation] = set()
    try:
        expected = _infer(program, {}, found)
    except _LeftOpen:
        return None
    return Case(program, call_text("infer-exp", program), term(expected), frozenset(found))


def _infer(node: Node, scope: dict[str, Any], found: set[Situation]) -> object:
    """Our infer_exp's type, or None. The walk only notes where each type was needed."""
    types: list[object] = []
    for position, (child, binds) in enumerate(node.scopes()):
        inner = scope
        if isinstance(node, nodes.TLam):
            if node.nameopt in free_variables(child):  # Its own type is not known yet.
                raise _LeftOpen
            inner = scope | {node.formal: node.arg_type}
        elif isinstance(node, nodes.With) and binds:
            inner = scope | {node.s: types[0]}
        elif binds:
            break
        if child.size > 1 or isinstance(child, nodes.Var):
            found.add(Situation(node.form, detail=f"infers {position}"))
        for name in binds:
            if build("var", name) in walk(child):
                what = f"binds {binds.index(name)} of {len(binds)}, hiding: {name in scope}"
                found.add(Situation(node.form, detail=what))
        types.append(_infer(child, inner, found))
        if types[-1] is None:
            found.add(Situation(node.form, detail=f"{position} fails"))
            return None
    if isinstance(node, nodes.IsEq) and not all(t in ("int", "bool") for t in types):
        raise _LeftOpen
    if isinstance(node, nodes.Neg) and isinstance(types[0], Node):
        raise _LeftOpen  # The handout rejects only munit.
    if isinstance(node, nodes.Var) and node.s in scope:
        found.add(Situation("var", detail=f"holds {_kind(scope[node.s])}"))
    try:
        result = infer_exp(node, list(scope.items()))
    except NumexError:
        result = None
    aspect = "checks" if result is None else "meaning"
    detail = " ".join(map(_kind, types))
    found |= {Situation(node.form, aspect), Situation(node.form, aspect, detail)}
    return result


def _kind(of_type: object) -> str:
    return of_type.form if isinstance(of_type, Node) else str(of_type)


class _LeftOpen(Exception):
    pass
