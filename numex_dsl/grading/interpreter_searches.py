"""What eval-exp, compute-free-vars, eval-exp-c and infer-exp should make of a program."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.errors import NumexError
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.tree import Node
from numex_dsl.grading.cases import Case, Fault
from numex_dsl.grading.compare import ANY_CLOSURE, same
from numex_dsl.grading.edition import Edition
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.program_writer import build
from numex_dsl.grading.racket_encoding import is_well_formed, names_used, term, text, walk
from numex_dsl.grading.racket_process import Outcome
from numex_dsl.grading.reference_run import Run, has_open_names, observe
from numex_dsl.grading.situations import Situation, Step, paths
from numex_dsl.types.simple import infer_exp


def evaluation_case(entry: str, program: Node, run: Run | None, edition: Edition) -> Case | None:
    if run is None:
        return None
    expected = term(run.value)
    if run.value and "closure" in names_used(run.value):
        if "closure" not in edition.structs:
            return None
        if "letrec" in names_used(program):  # Each file ties the knot in its own way.
            if not isinstance(run.value, nodes.Closure):
                return None
            expected = ANY_CLOSURE
    return Case(program, f"({entry} {text(program)})", expected, run.situations, run.implied)


class Evaluation(Hunt):
    def make_case(self, program: Node) -> Case | None:
        return evaluation_case(self.subject, program, observe(program), self.edition)


class FreeVariables(Hunt):
    def make_case(self, program: Node) -> Case | None:
        if has_open_names(program) or not is_well_formed(program):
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
        call = f"({self.subject} {text(program)})"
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
        run = self._run(program)
        if run and self.evaluation and not self.evaluation.avoided.isdisjoint(run.situations):
            return None
        return evaluation_case(self.subject, program, run, self.edition)

    def is_excused(self, case: Case) -> bool:
        if self.evaluation and _goes_wrong(self.evaluation, case.program):
            self.evaluation.probe([case.program])
            return True
        if self.free_variables and _goes_wrong(self.free_variables, case.program):
            self.free_variables.probe([case.program])
            if "eval-under-env-c" not in self.edition.names:
                return True
            converted = text(compute_free_vars(case.program))
            return self.is_right(case, self.interpreter.run(f"(eval-under-env-c {converted} null)"))
        return False

    def note_copied_faults(self) -> None:
        """It is often a copy of eval-exp, so say where that one's faults must be mended twice."""
        for (form, aspect), fault in self.evaluation.faults.items() if self.evaluation else ():
            program = fault.case.program
            if aspect in ("state", "opaque", "closure") or not _is_safe_to_convert(program):
                continue
            case = evaluation_case(self.subject, program, self._run(program), self.edition)
            if case and self.edition.can_write(program):
                outcome = self.interpreter.run(case.call)
                if str(outcome) == str(fault.outcome) and not self.is_right(case, outcome):
                    situation = Situation(form, f"also {aspect}")
                    self.faults[situation[:2]] = Fault(self.subject, situation, case, outcome)

    def _run(self, program: Node) -> Run | None:
        run = observe(compute_free_vars(program))
        is_opaque = "fun-challenge" not in self.edition.structs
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
        if has_open_names(program) or not is_well_formed(program):
            return None
        found: set[Situation] = set()
        try:
            expected = self._infer(program, {}, found)
        except _LeftOpen:
            return None
        if isinstance(expected, Node) and not self.edition.can_write(expected):
            return None
        return Case(program, f"({self.subject} {text(program)})", term(expected), frozenset(found))

    def _infer(self, node: Node, scope: dict[str, Any], found: set[Situation]) -> object:
        """Our infer_exp's type, or None. The walk only notes where each type was needed."""
        types: list[object] = []
        for position, (child, binds) in enumerate(node.scopes()):
            inner = scope
            if isinstance(node, nodes.TLam):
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
            types.append(self._infer(child, inner, found))
            if types[-1] is None:
                found.add(Situation(node.form, detail=f"{position} fails"))
                return None
        if isinstance(node, nodes.IsEq) and not all(t in ("int", "bool") for t in types):
            raise _LeftOpen
        try:
            result = infer_exp(node, list(scope.items()))
        except NumexError:
            result = None
        aspect = "checks" if result is None else "meaning"
        detail = " ".join(t.form if isinstance(t, Node) else str(t) for t in types)
        found |= {Situation(node.form, aspect), Situation(node.form, aspect, detail)}
        return result


class _LeftOpen(Exception):
    pass
