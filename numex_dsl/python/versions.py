"""A function has one version for each combination of argument types that it is called with."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextvars import ContextVar

from numex_dsl.builders import modes
from numex_dsl.builders.agreement import plain, variables, walk
from numex_dsl.builders.places import at, unsupported
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.remarks import as_native
from numex_dsl.core.spans import Span
from numex_dsl.core.tree import Node
from numex_dsl.engine.process import with_room_for_calls
from numex_dsl.python.definitions import Definition
from numex_dsl.python.infer.settling import infer
from numex_dsl.python.plain import tracing
from numex_dsl.python.translation import Argument, Translation, translate
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type

_DEEPEST = 12_000  # Python frames. A long `elif` chain or a long sum nests as deep as it is long.
_being_built: ContextVar[frozenset[Version]] = ContextVar("being_built", default=frozenset())


def building(label: str, span: Span | None, work: Callable[[], Translation]) -> Translation:
    """Runs the work apart from any macro or tracing that is going on."""
    try:
        with at(span), modes.setting(modes.decider, None), modes.setting(modes.meter, None):
            return with_room_for_calls(_DEEPEST, work)
    except RecursionError as failure:
        if isinstance(failure, NumexError):
            raise
        message = f"{label}, or a macro that it calls, nests too deeply to build"
        raise error("limit", message, span, hint="split it into functions") from None


class Version:
    """`arguments` is None for the version that serves when the function is not called."""

    def __init__(self, definition: Definition, arguments: Sequence[Argument] | None) -> None:
        self.definition, self.arguments = definition, arguments
        origin = None if definition.role == "library" else definition.code
        self.name = Name(definition.label, None, self.tree, origin)
        self._translation: Translation | None = None

    @property
    def is_being_built(self) -> bool:
        return self in _being_built.get()

    def built(self) -> Translation:
        done = self._translation
        if done is None or any(each.is_outdated() for each in done.definitions):
            with modes.setting(_being_built, _being_built.get() | {self}):
                done = self._translation = building(
                    self.definition.label, self.definition.span, self._translate
                )
        return done

    def _translate(self) -> Translation:
        definition = self.definition
        division = "truncate" if definition.role == "library" else definition.division or "watched"
        if definition.source is None:
            with modes.setting(modes.division, division):
                traced = tracing.traced_function(definition, self._promised())
            assert isinstance(traced.type, FnType)
            return Translation(traced.node, traced.type)
        if self.arguments is None and definition.takes_any_number:
            raise unsupported(
                "a NUMEX function has a fixed number of parameters",
                "call it, or take a list instead",
            )
        return translate(definition.read(), division, self.arguments, self.name, definition)

    def inferred_parameters(self) -> dict[str, Type]:
        """What the body shows of its parameters, though some arguments are not known yet."""
        function, division = self.definition.read(), self.definition.division or "watched"
        with modes.setting(_being_built, _being_built.get() | {self}):
            top = infer(
                function, division, self.arguments, self.definition, is_trial=True
            ).instances[0]
        return {each.name: plain(top.inputs[each]) for each in top.parameters}

    def _promised(self) -> FnType:
        """What is known of the type before the body is built."""
        declared = self.definition.declared
        if self.arguments is None:
            return declared
        kinds = tuple(kind for kind in self.arguments if isinstance(kind, Type))
        return FnType(kinds, UNKNOWN if variables(declared.result) else declared.result)

    def tree(self) -> Node:
        if self.is_being_built:
            raise unsupported(
                f"{self.definition.label} is needed whole while its own body is being built",
                "do not print or evaluate it from inside itself",
            )
        done = self.built()
        for definition in (self.definition, *done.definitions):
            for snapshot in definition.snapshots.values():
                snapshot.warn_if_changed()
        native = self.definition.role == "library" and vars(self.definition.function).get("native")
        return as_native(done.tree, native) if native else done.tree

    def reference(self) -> Term:
        """The function as a variable. If its annotations say enough, it need not be built yet."""
        kind = self._promised()
        says_enough = self.arguments is None and UNKNOWN not in walk(kind)
        if not (says_enough or self.is_being_built or self.definition.role == "library"):
            kind = self.built().type
        signature = self.definition.signature if self.arguments is None else None
        return Term(variable(self.name, kind).node, kind, signature, bool(variables(kind)))
