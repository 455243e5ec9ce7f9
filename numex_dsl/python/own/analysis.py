"""Follows sharing along every path of every instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from numex_dsl.builders.agreement import present
from numex_dsl.builders.places import at
from numex_dsl.python import ir
from numex_dsl.python.own import messages
from numex_dsl.python.own.changes import Changes, Ended, Place, is_lazy, place_of
from numex_dsl.python.own.order import lists_in_set_order
from numex_dsl.python.own.sharing import (
    ANY,
    Mark,
    Path,
    Refs,
    State,
    completed,
    everything,
    fresh,
    gather,
    joined,
    marks,
    objects,
    paths_of,
    under,
)
from numex_dsl.types.vocabulary import DictType, FnType, ListType, Type, tuple_parts


@dataclass
class Summary:
    """What a call does, if no two of its inputs share anything."""

    changed: set[tuple[ir.Variable, Path]]
    result: ir.Variable
    at_return: State  # Of the result and the inputs.


Summaries = dict[ir.Instance, Summary]


def own(instances: Sequence[ir.Instance]) -> Summary | None:
    """Fills in what each instance and loop changes. Gives the summary of the first instance."""
    summaries: Summaries = {}
    results = {each: ir.Variable("result", each.function, is_temporary=True) for each in instances}
    has_grown = True
    while has_grown:  # A recursive call is first taken never to return.
        has_grown = False
        for instance in reversed(instances):
            analysis = _Analysis(instance, summaries, results[instance])
            old, new = summaries.get(instance), analysis.summary()
            if new and not (
                old and old.changed == new.changed and old.at_return.is_like(new.at_return)
            ):
                summaries[instance], has_grown = new, len(instances) > 1 or analysis.has_calls
    top = summaries.get(instances[0])
    with at(instances[0].function.span):
        for mark in (
            marks(top.at_return.values.get(top.result, {}).get((), ()), "unordered") if top else ()
        ):
            with at(mark.span):
                raise messages.unordered(mark)
        if is_lazy(instances[0].result):
            raise messages.kept_iterator()
    return top


class _Analysis(Changes):
    def __init__(self, instance: ir.Instance, summaries: Summaries, result: ir.Variable) -> None:
        super().__init__(instance)
        self.summaries, self.result = summaries, result
        self.arrivals: dict[ir.Label | None, list[State]] = defaultdict(list)
        self.labelled: dict[ir.Label, ir.Variable] = {}
        self.has_calls = False

    def summary(self) -> Summary | None:
        instance = self.instance
        for variable, kind in instance.inputs.items():
            self.hold(
                variable,
                {p: frozenset([object(), Mark("input", (variable, p))]) for p, _ in paths_of(kind)},
            )
        self.state.originals = set(instance.inputs)
        with suppress(Ended):
            self.refs(instance.body)
        if old := self.summaries.get(instance):
            self.arrivals[None].append(old.at_return)
        if not self.arrivals[None]:
            return None
        state, changed = (
            joined(self.arrivals[None]),
            {variable for variable, _ in self.changed_inputs},
        )
        instance.handed_back = [
            variable
            for variable in instance.inputs
            if variable in instance.function.assigns
            or variable in changed & state.originals - state.stale.keys()
        ]
        return Summary(self.changed_inputs, self.result, state)

    def _nothing(self, _node: ir.Expr) -> None:
        return None

    _Const = _nothing

    def _Unreachable(self, _node: ir.Expr) -> None:
        raise Ended

    def _tested(self, node: ir.IsNone | ir.IsInstance) -> None:
        if isinstance(node.value, ir.Get):
            self.read(node.value.variable)
        else:
            self.refs(node.value)

    _IsNone = _IsInstance = _tested

    def _Raise(self, node: ir.Raise) -> None:
        for refs, value in zip(self.operands(node, node.values), node.values, strict=True):
            self.stored(refs, value.type)
        raise Ended

    def _Seq(self, node: ir.Seq) -> Refs:
        return [self.refs(item) for item in node.items][-1]

    def _arrive(self, label: ir.Label, holder: ir.Variable, node: ir.Expr) -> None:
        with suppress(Ended):
            self.hold(holder, self.refs(node))
            self.arrivals[label].append(self.state)

    def _meet(self, label: ir.Label, holder: ir.Variable) -> Refs:
        states = self.arrivals.pop(label, None)
        if not states:
            raise Ended
        self.state = joined(states) if len(states) > 1 else states[0]
        return self.release(holder)

    def _If(self, node: ir.If) -> Refs:
        self.refs(node.test)
        before = self.state
        for arm in (node.then, node.otherwise):
            self.state = before.copy()
            self._arrive(
                node.after, self.holder(node), arm if node.gives_value else _discarding(arm)
            )
        return self._meet(node.after, self.holder(node))

    def _Labelled(self, node: ir.Labelled) -> Refs:
        holder = self.labelled[node.label] = self.holder(node)
        self._arrive(node.label, holder, node.body if node.gives_value else _discarding(node.body))
        return self._meet(node.label, holder)

    def _Break(self, node: ir.Break) -> None:
        self._arrive(node.label, self.labelled[node.label], node.value)
        raise Ended

    def _Continue(self, node: ir.Continue) -> None:
        self.arrivals[node.label].append(self.state)
        raise Ended

    def _Return(self, node: ir.Return) -> None:
        refs, function = self.refs(node.value), self.instance.function
        if marks(refs.get((), ()), "acting"):
            raise messages.acting_generator()
        kept = (
            {Mark("captured", f"a result in the cache of {function.name}")}
            if function.is_cached
            else set()
        )
        # The function's own variables are not assigned again after this.
        ended = {x for x in marks(everything([refs]), "reads") if x.about.owner is function}
        self.hold(self.result, {path: tokens - ended | kept for path, tokens in refs.items()})
        wanted = {self.result, *self.instance.inputs}
        values = {v: refs for v, refs in self.state.values.items() if v in wanted}
        stale = {v: why for v, why in self.state.stale.items() if v in wanted}
        self.arrivals[None].append(State(values, stale, self.state.originals))
        raise Ended

    def _Loop(self, node: ir.Loop) -> None:
        source, start = self.holder(node), len(self.changed)
        self.hold(source, self.refs(node.source) if node.source else {})
        order = marks(self.read(source).get((), ()), "unordered")
        walked, assignments = _walked_variable(node.source), len(self.assigned)
        head = joined([self.state])
        while True:
            self.state = head.copy()
            with suppress(Ended):
                if node.source and node.target:
                    with at(node.source.span):
                        items = self.refs(node.source) if node.is_live else self.read(source)
                    item: Refs = {}
                    gather(item, (), under(items, (ANY,)), node.span)
                    self.hold(node.target, item)
                self.refs(node.body)
                self.arrivals[node.label].append(self.state)
            node.changes.update(self.changed[start:])
            node.is_live = (
                walked in node.changes and walked not in self.assigned[assignments:] and not order
            )
            later = joined([head, *self.arrivals.pop(node.label, [])])
            if later.is_like(head):
                break
            head = later
        self.state = head
        self.hold(source, {})
        if order:
            self._mark_set_order(node, order[0])
        if node.source is None:
            raise Ended

    def _mark_set_order(self, node: ir.Loop, mark: Mark) -> None:
        emitted = {x.variable for x in ir.walk(node.body) if isinstance(x, ir.Emit)}
        emitted -= {x.variable for x in ir.walk(node.body) if isinstance(x, ir.Collect)}
        carried = node.changes & {*node.label.types, *self.instance.inputs, *emitted}
        lists = lists_in_set_order(node, carried)
        if lists is None:
            raise messages.unordered(mark)
        for variable in lists & self.state.values.keys():
            refs = self.state.values[variable]
            self.state.values[variable] = refs | {(): refs[()] | {mark}}

    def _Collect(self, node: ir.Collect) -> Refs:
        self.hold(node.variable, fresh(node.type))
        start = len(self.changed)
        self.refs(node.body)
        forms = [*ir.walk(node.body)]
        labels = [x.label for x in forms if isinstance(x, ir.Loop)]
        outer = {*self.instance.inputs, *(labels[0].types if labels else ())}
        node.has_effects = not outer.isdisjoint(self.changed[start:])
        refs = self.release(node.variable)
        if node.cls is Iterator:  # Python reads these later, when the items are wanted.
            free = {x.variable for x in forms if isinstance(x, ir.Get)}
            free |= {
                v for x in forms if isinstance(x, ir.Invoke) for v in x.instance.function.captures
            }
            free -= {x.variable for x in forms if isinstance(x, ir.Set)} - outer
            free -= {x.target for x in forms if isinstance(x, ir.Loop)}
            is_acting = node.has_effects and any(
                not v.is_temporary for v in outer.intersection(self.changed[start:])
            )
            late = self._reading([v for v in free if v not in self.state.stale])
            refs = refs | {(): refs[()] | late | ({Mark("acting")} if is_acting else set())}
        return refs

    def _Emit(self, node: ir.Emit) -> None:
        item = self.stored(self.refs(node.value), node.value.type)
        refs = dict(self.read(node.variable))
        gather(refs, (ANY,), item, node.span)
        self.hold(node.variable, refs)
        self.changed.append(node.variable)

    def _Display(self, node: ir.Display) -> Refs:
        given = zip(self.operands(node, node.items), node.items, strict=True)
        items = [self.stored(refs, item.type) for refs, item in given]
        if node.names or node.cls not in (list, tuple):
            return {path: tokens | everything(items) for path, tokens in fresh(node.type).items()}
        refs: Refs = {}
        for position, item in enumerate(items):
            gather(refs, (ANY if tuple_parts(node.type) is None else position,), item, node.span)
        return completed(refs, node.type)

    def _Part(self, node: ir.Part) -> Refs:
        return under(self.refs(node.owner), (node.position,))

    def _Field(self, node: ir.Field) -> Refs:
        return _any_of(node.type, everything([self.refs(node.owner)]), node)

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
            return fresh(node.type, Mark("captured", node.name))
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

    def _reading(self, variables: Sequence[ir.Variable]) -> frozenset[Hashable]:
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
        return {(): self._reading(captures) | {object(), *marks(everything([result]), "captured")}}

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
            is_handed_back = place and variable in instance.handed_back
            self.change(
                tokens,
                Place(place.variable, place.path + path) if place and is_handed_back else None,
            )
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


def _discarding(node: ir.Expr) -> ir.Expr:
    return ir.Seq([node, ir.Const(None, span=node.span)], span=node.span)


def _any_of(kind: Type, tokens: frozenset[Hashable], node: ir.Expr) -> Refs:
    repeated = {Mark("repeated", span=node.span)}
    return {path: own | tokens | (repeated if path else set()) for path, own in fresh(kind).items()}


def _walked_variable(source: ir.Expr | None) -> ir.Variable | None:
    """The list or the dict that a loop can read afresh at each turn."""
    match source:
        case ir.Get(variable) if not is_lazy(source.type):
            return variable
        case ir.Primitive(row, [ir.Get(variable) as table]) if isinstance(
            present(table.type), DictType
        ):
            return variable if row.key in ("items", ".keys", ".values", ".items") else None
    return None
