"""Which hunts a file gets, and with which programs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from hypothesis import strategies as st

from numex_dsl.core.tree import Node
from numex_dsl.grading import fixed_programs, seeded_runs, strategies
from numex_dsl.grading.fault_search import Hunt
from numex_dsl.grading.interpreter_searches import Evaluation, FreeVariables, SmallClosures, Typing
from numex_dsl.grading.language import CONVERSIONS, LIBRARY, MACROS, Language
from numex_dsl.grading.macro_searches import Conversion, Macro
from numex_dsl.grading.provided_parts import typed_language
from numex_dsl.grading.racket_process import Interpreter

Stage = tuple[str, Callable[[], None]]
T = TypeVar("T")
H = TypeVar("H", bound=Hunt)

_LISTS = [(), (0,), (1,), (-2,), (1, 2), (0, 3), (3, 0), (2, 2), (5, -1, 0, 1, 9, -8)]


class Plan:
    def __init__(
        self, interpreter: Interpreter, repaired: Interpreter, seed: int, count: int
    ) -> None:
        self.interpreter = interpreter
        self.repaired = repaired
        self.seed = seed * 100_000  # A hunt takes the seeds that follow its first.
        self.count = count
        self.hunts: list[Hunt] = []
        self._fixed: list[Stage] = []
        self._generated: list[Stage] = []

    def stages(self, language: Language, *, is_opaque: bool) -> list[Stage]:
        """The fixed programs come first, so every function has its turn before work runs out."""
        names = language.names
        written_out = [name for name in ("isls", "isgt") if name in names - language.structs]
        core = language.without(*written_out, "tlam")  # tlam is only for infer-exp.
        evaluation = None
        if {"eval-exp", "num"} <= names:
            probe = _probing(fixed_programs.for_evaluation, core)
            evaluation = self._hunt(Evaluation, "eval-exp", core, probe)
            self._generate_programs(evaluation, self.count)
        for name in CONVERSIONS:
            if name in names:
                self._hunt(
                    Conversion, name, language, _probing(fixed_programs.for_conversion, name)
                )
        for name in (*written_out, *MACROS, *LIBRARY):
            if evaluation and name in names:
                macro = self._hunt(Macro, name, language.without("tlam"), _probe_macro)
                macro.evaluation, macro.hunts = evaluation, self.hunts
                macro.repaired = self.repaired
                self._generate(macro, seeded_runs.uses(name, core), self.count // 20)
                if name in ("ifneq", "ifeq") and not is_opaque:  # Its check prints the program.
                    self._fixed.append((name, macro.probe_repeats))
        if "num" in names:
            self._plan_challenge(core.without("closure"), evaluation)
        if {"infer-exp", "num"} <= names:
            typed = typed_language(self.interpreter, language)
            typing = self._hunt(
                Typing, "infer-exp", typed, _probing(fixed_programs.for_types, typed)
            )
            programs = strategies.simply_typed_programs(forms=typed.forms)
            self._generate(typing, programs, self.count // 3)
        for hunt in self.hunts:
            if not isinstance(hunt, Macro | Conversion):
                names_probe = partial(hunt.probe_names, fixed_programs.for_comparing_names())
                self._fixed.append((hunt.subject, names_probe))
        return self._fixed + self._generated

    def names_judged(self) -> set[str]:
        used: set[str] = set()
        for hunt in self.hunts:
            judged = hunt.names_judged()
            # A form that works under infer-exp, say, may never have been evaluated.
            is_first = hunt is self.hunts[0] or not isinstance(self.hunts[0], Evaluation)
            used |= judged if is_first else judged & {hunt.subject, "tlam"}
        return used

    def _plan_challenge(self, language: Language, evaluation: Hunt | None) -> None:
        free = None
        if {"compute-free-vars", "fun-challenge"} <= language.names:
            probe = _probing(fixed_programs.for_free_variables, language)
            free = self._hunt(FreeVariables, "compute-free-vars", language, probe)
            self._generate_programs(free, self.count // 4)
        if "eval-exp-c" in language.names:
            small = self._hunt(SmallClosures, "eval-exp-c", language, _probe_small_closures)
            small.evaluation, small.free_variables = evaluation, free
            self._generate_programs(small, self.count // 3)

    def _hunt(self, kind: type[H], name: str, language: Language, probe: Callable[[H], None]) -> H:
        self.hunts.append(hunt := kind(name, self.interpreter, language))
        self._fixed.append((name, partial(probe, hunt)))
        return hunt

    def _generate(self, hunt: Hunt, programs: st.SearchStrategy[Node], count: int) -> None:
        self._generated.append((hunt.subject, partial(hunt.explore, programs, count, self.seed)))

    def _generate_programs(self, hunt: Hunt, count: int) -> None:
        forms, counts = hunt.language.forms_to_generate, hunt.language.letrec_bindings
        right = strategies.programs(forms=forms, letrec_bindings=counts)
        wrong = strategies.ill_typed_programs(forms=forms, letrec_bindings=counts)
        self._generate(hunt, right, count - count // 4)
        self._generate(hunt, wrong, count // 4)


def _probing(programs: Callable[[T], list[Node]], argument: T) -> Callable[[Hunt], None]:
    return lambda hunt: hunt.probe_fixed(programs(argument))


def _probe_small_closures(hunt: SmallClosures) -> None:
    hunt.probe_fixed(fixed_programs.for_evaluation(hunt.language))
    hunt.note_copied_faults()


def _probe_macro(hunt: Macro) -> None:
    name = hunt.subject
    if name in LIBRARY:
        hunt.probe_fixed(fixed_programs.for_library(name, _LISTS))
    else:
        samples = hunt.language.writable(fixed_programs.for_macro(name, ()))
        names = [
            x for sample in [x for x in samples if x.size > 2][:1] for x in hunt.bound_names(sample)
        ]
        hunt.probe_fixed(fixed_programs.for_macro(name, names))
