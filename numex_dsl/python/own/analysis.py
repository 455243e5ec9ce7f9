"""Follows sharing along every path of every instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from numex_dsl.builders.agreement import present
from numex_dsl.builders.places import at
from numex_dsl.python import ir
from numex_dsl.python.own import messages
from numex_dsl.python.own.calls import Calls, Summaries, Summary
from numex_dsl.python.own.changes import Ended, Place, is_lazy, is_users_variable
from numex_dsl.python.own.order import lists_in_set_order
from numex_dsl.python.own.sharing import (
    ANY,
    Mark,
    Refs,
    State,
    any_of,
    completed,
    everything,
    fresh,
    gather,
    joined,
    marks,
    under,
)
from numex_dsl.types.vocabulary import DictType, tuple_parts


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
            if new and not (old and old.is_like(new)):
                summaries[instance] = new
                has_grown = len(instances) > 1 or analysis.has_calls
    top = summaries.get(instances[0])
    result = top.at_return.values.get(top.result, {}) if top else {}
    for mark in marks(result.get((), ()), "unordered"):
        with at(mark.span):
            raise messages.unordered(mark)
    if is_lazy(instances[0].result):
        with at(instances[0].function.span):
            raise messages.kept_iterator()
    return top


class _Analysis(Calls):
    def __init__(self, instance: ir.Instance, summaries: Summaries, result: ir.Variable) -> None:
        super().__init__(instance, summaries)
        self.result = result
        self.arrivals: dict[ir.Label | None, list[State]] = defaultdict(list)
        self.labelled: dict[ir.Label, ir.Variable] = {}

    def summary(self) -> Summary | None:
        instance = self.instance
        for variable, kind in instance.inputs.items():
            own = fresh(kind).items()
            self.hold(variable, {path: x | {Mark("input", (variable, path))} for path, x in own})
        self.state.originals = set(instance.inputs)
        with suppress(Ended):
            self.refs(instance.body)
        if old := self.summaries.get(instance):
            self.arrivals[None].append(old.at_return)
        if not self.arrivals[None]:
            return None
        state = joined(self.arrivals[None])
        changed = {variable for variable, _ in self.changed_inputs}
        instance.handed_back = [
            variable
            for variable in instance.inputs
            if variable in instance.function.assigns
            or variable in changed & state.originals - state.stale.keys()
        ]
        return Summary(self.changed_inputs, self.result, state)

    def _nothing(self, _node: ir.Expr) -> None:
        return None

    _Const = _Line = _nothing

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
        cached = Mark("captured", f"a result in the cache of {function.name}")
        kept = {cached} if function.is_cached else set()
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
                    is_left_behind = not node.is_live  # A later turn gets another item.
                    rest = Place(source, (ANY,))
                    self.hold(node.target, self.taken_out(item, rest) if is_left_behind else item)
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
            late = self.reading([v for v in free if v not in self.state.stale])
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
        if is_lazy(node.type, (Iterator,)) and is_users_variable(node.owner):
            raise messages.kept_iterator()
        return under(self.refs(node.owner), (node.position,))

    def _Field(self, node: ir.Field) -> Refs:
        return any_of(node.type, everything([self.refs(node.owner)]), node.span)


def _discarding(node: ir.Expr) -> ir.Expr:
    return ir.Seq([node, ir.Const(None, span=node.span)], span=node.span)


def _walked_variable(source: ir.Expr | None) -> ir.Variable | None:
    """The list or the dict that a loop can read afresh at each turn."""
    match source:
        case ir.Get(variable) if getattr(present(source.type), "cls", None) is list:
            return variable
        case ir.Primitive(row, [ir.Get(variable) as table]) if isinstance(
            present(table.type), DictType
        ):
            return variable if row.key in ("items", ".keys", ".values", ".items") else None
    return None
