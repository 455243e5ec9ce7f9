"""What a call does to sharing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from numex_dsl.python import ir
from numex_dsl.python.own import messages
from numex_dsl.python.own.changes import Changes, Ended, Place, is_lazy, place_of
from numex_dsl.python.own.sharing import (
    ANY,
    Mark,
    Path,
    Refs,
    State,
    any_of,
    everything,
    fresh,
    gather,
    marks,
    objects,
    paths_of,
)
from numex_dsl.types.vocabulary import DictType, FnType, ListType


@dataclass
class Summary:
    """What a call does, if no two of its inputs share anything."""

    changed: set[tuple[ir.Variable, Path]]
    result: ir.Variable
    at_return: State  # Of the result and the inputs.

    def is_like(self, other: Summary) -> bool:
        return self.changed == other.changed and self.at_return.is_like(other.at_return)


Summaries = dict[ir.Instance, Summary]


class Calls(Changes):
    def __init__(self, instance: ir.Instance, summaries: Summaries) -> None:
        super().__init__(instance)
        self.summaries = summaries
        self.has_calls = False

    def _Outside(self, node: ir.Outside) -> Refs:
        start = len(self.changed)
        given = self.operands(node, [*node.holes.values()])
        outer = {v for v in self.changed[start:] if not v.is_temporary and v in self.state.values}
        own = {
            x.variable
            for hole in node.holes.values()
            for x in ir.walk(hole)
            if isinstance(x, ir.Set)
        }
        for variable in outer - own:
            raise messages.changed_meanwhile(variable)
        if node.name and not isinstance(node.type, FnType):
            captured = frozenset([Mark("captured", node.name)])
            if node.is_fresh:
                return fresh(node.type, *captured)
            return any_of(node.type, captured, node.span)
        return self._from_unseen_code(node, given, [*node.holes.values()], node.is_fresh)

    def _Apply(self, node: ir.Apply) -> Refs:
        parts = [node.callee, *node.arguments]
        is_fresh = isinstance(node.callee, ir.Outside) and node.callee.is_fresh
        return self._from_unseen_code(node, self.operands(node, parts), parts, is_fresh)

    def _from_unseen_code(
        self, node: ir.Expr, given: list[Refs], parts: list[ir.Expr], is_fresh: bool
    ) -> Refs:
        """The result may be any part of an argument that has its type, or what a function holds."""
        held = [
            (kind, self.stored(refs, part.type)[path])
            for refs, part in zip(given, parts, strict=True)
            for path, kind in paths_of(part.type)
            if path in refs
        ]
        result = fresh(node.type)
        for path, wanted in paths_of(node.type):
            is_collection = isinstance(wanted, ListType | DictType) or hasattr(wanted, "element")
            for kind, tokens in held:
                is_opaque = not (isinstance(kind, DictType) or hasattr(kind, "element"))
                if not is_collection or not is_fresh and (is_opaque or type(kind) is type(wanted)):
                    result[path] |= tokens
            if ANY in path and not (is_fresh and not held):
                result[path] |= {Mark("repeated", span=node.span)}
        return result

    def reading(self, variables: Sequence[ir.Variable]) -> frozenset[Hashable]:
        held = everything([self.read(variable) for variable in variables])
        return held | {Mark("reads", variable) for variable in variables if not variable.is_frozen}

    def _Closure(self, node: ir.Closure) -> Refs:
        instance, summary = node.instance, self.summaries.get(node.instance)
        self.has_calls = True
        changed = [variable for variable, _ in summary.changed] if summary else []
        for variable in (*instance.function.assigns, *changed):
            raise messages.acting_closure(instance.function.name, variable)
        result = summary.at_return.values.get(summary.result, {}) if summary else {}
        self.stored(result, instance.result)
        captures = self._captures(instance)
        return {(): self.reading(captures) | {object(), *marks(everything([result]), "captured")}}

    def _captures(self, instance: ir.Instance) -> list[ir.Variable]:
        captures = [variable for variable in instance.inputs if variable not in instance.parameters]
        if any(is_lazy(instance.inputs[variable], (Iterator,)) for variable in captures):
            raise messages.kept_iterator()
        return captures

    def _Invoke(self, node: ir.Invoke) -> Refs:
        instance, summary = node.instance, self.summaries.get(node.instance)
        self.has_calls = True
        parameters, captures = instance.parameters, self._captures(instance)
        positions = [i for i, variable in enumerate(parameters) if variable in instance.handed_back]
        given = dict(zip(parameters, self.operands(node, node.arguments, positions), strict=True))
        for refs in given.values():
            for mark in marks(refs.get((), ()), "unordered"):
                raise messages.unordered(mark)
            if marks(refs.get((), ()), "acting"):
                raise messages.acting_generator()
        given |= {variable: self.read(variable) for variable in captures}
        for variable in captures:
            for mark in marks(given[variable].get((), ()), "unordered"):
                raise messages.unordered(mark)
        for mark in marks(everything(given[each] for each in parameters), "reads"):
            if mark.about in instance.function.assigns:  # A closure would miss that assignment.
                raise messages.changed_meanwhile(mark.about)
        if summary is None:
            raise Ended
        places = dict(zip(parameters, map(place_of, node.arguments), strict=True))
        places |= {variable: Place(variable, ()) for variable in captures}
        for variable, path in summary.changed:
            tokens, place = given[variable].get(path, frozenset()), places[variable]
            for other, refs in given.items():
                if any(
                    objects(tokens) & x and (other, p) != (variable, path) for p, x in refs.items()
                ):
                    raise messages.shared_arguments(instance.function.name, variable, other)
            is_handed_back = variable in instance.handed_back
            if place and is_handed_back:
                self.change(tokens, Place(place.variable, place.path + path))
            else:
                self.change(tokens, None, variable)
            self.note_outdated(node)
        outputs = _in_callers_terms(summary, given, node)
        for variable in instance.handed_back:
            if variable in instance.function.assigns:
                self.hold(variable, outputs.get(variable, {}))
                self.note_assignment(variable)
                self.state.stale |= {
                    v: x for v, x in summary.at_return.stale.items() if v is variable
                }
            elif place := places[variable]:
                self.write_back(place, outputs.get(variable, {}))
                self.changed.append(place.variable)
        return outputs.get(summary.result, {})


def _in_callers_terms(
    summary: Summary, given: dict[ir.Variable, Refs], node: ir.Expr
) -> dict[ir.Variable, Refs]:
    renamed: dict[Hashable, object] = defaultdict(object)
    outputs: dict[ir.Variable, Refs] = defaultdict(dict)
    for variable, refs in summary.at_return.values.items():
        for path, tokens in refs.items():
            inputs = marks(tokens, "input")
            own = {renamed[x] for x in objects(tokens)} | tokens - objects(tokens) - {*inputs}
            outputs[variable][path] = frozenset(own)
            for source, source_path in (mark.about for mark in inputs):
                part = given.get(source, {}).get(source_path, frozenset())
                gather(outputs[variable], path, {(): part}, node.span)
    return outputs
