"""Reading, assigning and changing variables, and what a row of the table does to sharing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, MappingView, Sequence
from typing import NamedTuple

from numex_dsl.builders.agreement import present
from numex_dsl.builders.places import at, here
from numex_dsl.python import ir
from numex_dsl.python.own import messages
from numex_dsl.python.own.sharing import (
    ANY,
    Mark,
    Path,
    Refs,
    Stale,
    State,
    Tokens,
    completed,
    copied,
    everything,
    gather,
    marks,
    objects,
    paths_of,
    under,
    without,
)
from numex_dsl.python.rows import Pattern
from numex_dsl.types.vocabulary import DictType, FnType, ListType, SetType, Type, tuple_parts


class Ended(Exception):
    """No path goes on from here."""


class Place(NamedTuple):
    variable: ir.Variable
    path: Path


def place_of(node: ir.Expr | None) -> Place | None:
    """Where a changed value is written back to."""
    if isinstance(node, ir.Get):
        return Place(node.variable, ())
    if isinstance(node, ir.Primitive) and node.row.put and (owner := place_of(node.arguments[0])):
        container = present(node.wanted[0])
        is_tuple = isinstance(container, ListType) and container.cls is tuple
        return None if is_tuple else Place(owner.variable, (*owner.path, ANY))
    return None


def is_read_late(node: ir.Expr | None) -> bool:
    """An operand is the list itself, so it shows what later operands do to the list."""
    return isinstance(node, ir.Get) and any(paths_of(node.type))


def is_lazy(kind: Type, classes: tuple[type, ...] = (Iterator, MappingView)) -> bool:
    kind = present(kind)
    return isinstance(kind, ListType) and kind.cls in classes


def holds_iterator(kind: Type) -> bool:
    """As an item of `groupby` does. That iterator is gone at the next turn."""
    return any(is_lazy(part, (Iterator,)) for part in tuple_parts(kind) or ())


def is_users_variable(node: ir.Expr) -> bool:
    return isinstance(node, ir.Get) and not node.variable.is_temporary


class Changes(ir.Visitor):
    def __init__(self, instance: ir.Instance) -> None:
        self.instance = instance
        self.state = State()
        self.changed: list[ir.Variable] = []  # Every assignment and change so far, in order.
        self.assigned: list[ir.Variable] = []
        self.changed_inputs: set[tuple[ir.Variable, Path]] = set()
        self._holders: dict[tuple[int, int], ir.Variable] = {}

    def refs(self, node: ir.Expr) -> Refs:
        with at(node.span):
            found: Refs = self._method(node)(node) or {}
            return found

    def holder(self, node: ir.Expr, position: int = 0) -> ir.Variable:
        """A variable for a value that waits while something else runs. Each turn gets the same."""
        made = ir.Variable("value", self.instance.function, is_temporary=True)
        return self._holders.setdefault((id(node), position), made)

    def hold(self, variable: ir.Variable, refs: Refs) -> None:
        self.state.stale.pop(variable, None)
        self.state.values.pop(variable, None)
        if refs:
            self.state.values[variable] = refs

    def read(self, variable: ir.Variable) -> Refs:
        if variable in self.state.stale:
            raise messages.out_of_date(variable, self.state.stale[variable])
        return self.state.values.get(variable, {})

    def release(self, variable: ir.Variable) -> Refs:
        refs = self.read(variable)
        self.hold(variable, {})
        return refs

    def _Get(self, node: ir.Get) -> Refs:
        refs = self.read(node.variable)
        if is_lazy(node.type, (Iterator,)):
            self.state.stale[node.variable] = Stale("used up", node.variable, node.span)
            for mark in marks(refs.get((), ()), "input"):  # The caller's is used up too.
                self.state.originals.discard(mark.about[0])
        return refs

    def _Set(self, node: ir.Set) -> None:
        refs = self.refs(node.value)
        if marks(refs.get((), ()), "acting"):
            raise messages.acting_generator()
        is_one_shot = is_lazy(node.value.type, (Iterator,)) or holds_iterator(node.value.type)
        if is_one_shot and is_users_variable(node.value):
            raise messages.kept_iterator()
        self.hold(node.variable, refs)
        self.note_assignment(node.variable)

    def _Pin(self, node: ir.Pin) -> Refs:
        """It seems to share the container, so a change to that puts the index out of date."""
        self.refs(node.value)
        held = [tokens for path, tokens in self.read(node.root).items() if len(path) == node.depth]
        return {(): objects(frozenset().union(*held)) | {Mark("reads", node.root)}}

    def note_assignment(self, variable: ir.Variable) -> None:
        self.changed.append(variable)
        self.assigned.append(variable)
        self.state.originals.discard(variable)
        reader = Mark("reads", variable)
        for other, refs in self.state.values.items():
            if any(reader in tokens for tokens in refs.values()):
                self.state.stale.setdefault(other, Stale("assigned", variable, here()))

    def change(
        self, tokens: Tokens, place: Place | None, through: ir.Variable | None = None
    ) -> None:
        """The object changes. Only `place` gets the new value. Without one, `through` names it."""
        changer = place.variable if place else through
        name = messages.name_of(changer, "another value")
        for mark in marks(tokens, "captured"):
            raise messages.captured(mark)
        for mark in marks(tokens, "repeated"):
            raise messages.repeated(name, mark)
        self.changed_inputs.update(mark.about for mark in marks(tokens, "input"))
        shared = objects(tokens)
        for variable, refs in self.state.values.items():
            if any(shared & held and (variable, path) != place for path, held in refs.items()):
                if place and variable is place.variable:
                    raise messages.repeated(name, Mark("repeated"))
                self.state.stale.setdefault(variable, Stale("changed", changer, here()))
        if place:
            self.changed.append(place.variable)

    def note_outdated(self, node: ir.Primitive | ir.Invoke) -> None:
        stale = (v for v, why in self.state.stale.items() if why.reason == "changed")
        node.outdates = tuple(dict.fromkeys([*node.outdates, *stale]))

    def operands(
        self, node: ir.Expr, given: Sequence[ir.Expr | None], places: Sequence[int] = ()
    ) -> list[Refs]:
        """Those at the positions in `places` are going to be changed."""
        marks_at = {}
        for position, operand in enumerate(given):
            place = place_of(operand) if position in places else None
            if place:
                self._indexes(operand)
            elif operand and not is_read_late(operand):
                self.hold(self.holder(node, position), self.refs(operand))
                continue
            marks_at[position] = len(self.assigned), len(self.changed)
        found = []
        for position, operand in enumerate(given):
            with at(operand.span if operand else here()):
                if position not in marks_at or operand is None:
                    found.append(self.release(self.holder(node, position)))
                    continue
                place = place_of(operand)
                assert place is not None
                assigned, changed = marks_at[position]
                if place.variable in (
                    self.changed[changed:] if place.path else self.assigned[assigned:]
                ):
                    raise messages.changed_meanwhile(place.variable)
                is_place = position in places
                found.append(
                    under(self.read(place.variable), place.path) if is_place else self.refs(operand)
                )
        return found

    def _indexes(self, place: ir.Expr | None) -> None:
        if isinstance(place, ir.Primitive):
            owner, *indexes = place.arguments
            self._indexes(owner)
            for index in filter(None, indexes):
                self.refs(index)

    def stored(self, refs: Refs, kind: Type) -> Refs:
        """A value that goes into a container, or to a function that we cannot see into."""
        for mark in marks(refs.get((), ()), "unordered"):
            raise messages.unordered(mark)
        if is_lazy(kind) or holds_iterator(kind):
            raise messages.kept_iterator()
        return refs

    def _Primitive(self, node: ir.Primitive) -> Refs:
        row, target = node.row, node.row.changed_position
        given = self.operands(node, node.arguments, [] if target is None else [target])
        letters: dict[str, list[Refs]] = defaultdict(list)
        top: Tokens = frozenset([Mark("unordered", span=node.span)] if row.is_unordered else [])
        for (name, pattern), argument, refs in zip(
            row.parameters.items(), node.arguments, given, strict=True
        ):
            whole = refs.get((), frozenset())
            if name in row.passes_order:
                top |= {*marks(whole, "unordered")}
            elif name not in row.in_any_order and (found := marks(whole, "unordered")):
                raise messages.unordered(found[0])
            if (is_lazy(node.type) or isinstance(node.type, FnType)) and not pattern.is_variable:
                if marks(whole, "acting"):
                    raise messages.acting_generator()
                top |= without(whole, "unordered")  # It reads its source as it goes.
                if pattern.name == "items" and pattern.parts[0].name == "items":
                    top |= without(refs.get((ANY,), frozenset()), "unordered")
            if argument and pattern.is_variable and is_lazy(argument.type):
                raise messages.kept_iterator()
            for letter, path in _letters(pattern, argument.type) if argument else ():
                letters[letter].append(under(refs, path))
            if argument and pattern.name == "fn" and pattern.parts[-1].is_variable:
                made = everything(given) | {Mark("repeated", span=node.span)}
                letters[pattern.parts[-1].name].append(
                    {p: made for p, _ in paths_of(argument.type.result)}
                )
        result = self._filled(node, row.result, node.type, letters, {})
        if row.copies:
            result = copied(result)
        if top and () in result and target is None:
            result[()] |= top
        if target is None:
            return result
        self._require_unwatched(node, given, target)
        return self._changed_by(node, target, given[target], letters, top, result)

    def _require_unwatched(self, node: ir.Primitive, given: list[Refs], target: int) -> None:
        """Python runs a generator or a key while the change is under way."""
        changed = objects(given[target].get((), ()))
        for position, (argument, refs) in enumerate(zip(node.arguments, given, strict=True)):
            if argument is None or position == target:
                continue
            runs_late = isinstance(argument.type, FnType) or is_lazy(argument.type, (Iterator,))
            if runs_late and changed & refs.get((), frozenset()):
                raise messages.seen_half_changed()

    def _filled(
        self,
        node: ir.Primitive,
        pattern: Pattern,
        kind: Type,
        letters: dict[str, list[Refs]],
        refs: Refs,
    ) -> Refs:
        for letter, path in _letters(pattern, kind):
            for part in letters[letter] * (1 + node.row.repeats):
                gather(refs, path, part, node.span)
        return completed(refs, kind)

    def _changed_by(
        self,
        node: ir.Primitive,
        target: int,
        old: Refs,
        letters: dict[str, list[Refs]],
        top: Tokens,
        result: Refs,
    ) -> Refs:
        row, argument = node.row, node.arguments[target]
        assert argument is not None
        place, whole = place_of(argument), old.get((), frozenset())
        if not is_lazy(argument.type, (Iterator,)):
            self.change(whole, place)
            self.note_outdated(node)
        if place is None:
            return result
        self.changed.append(place.variable)
        whole = without(whole, "unordered") if row.sorts else whole | top
        if place.path and (found := marks(whole, "unordered")):
            raise messages.unordered(found[0])
        new = self._filled(node, row.parameters[row.changes], argument.type, letters, {(): whole})
        self.write_back(place, new)
        return (
            self.taken_out(result, Place(place.variable, (*place.path, ANY)))
            if row.takes_out
            else result
        )

    def write_back(self, place: Place, new: Refs) -> None:
        refs = dict(self.state.values.get(place.variable, {}))
        for path, tokens in new.items():
            refs[place.path + path] = tokens | (
                refs[place.path + path] if place.path else frozenset()
            )
        self.state.values[place.variable] = refs

    def taken_out(self, result: Refs, source: Place) -> Refs:
        """What was popped is still what other names saw in the list, but is no longer in it."""
        held = under(self.state.values.get(source.variable, {}), source.path)
        if held.keys() != result.keys() or marks(everything([held]), "repeated"):
            return result
        renamed = {token: object() for token in objects(everything([result]))}

        def twins(tokens: Tokens) -> Tokens:
            return frozenset(renamed[token] for token in tokens if token in renamed)

        for variable, refs in self.state.values.items():
            if variable is not source.variable:
                self.state.values[variable] = {
                    p: tokens | twins(tokens) for p, tokens in refs.items()
                }
        return {path: tokens - objects(tokens) | twins(tokens) for path, tokens in result.items()}


def _letters(pattern: Pattern, kind: Type) -> Iterator[tuple[str, Path]]:
    """Where in a value of this type each of the pattern's letters stands."""
    kind = present(kind)
    if pattern.is_variable:
        yield pattern.name, ()
    elif pattern.name == "optional":
        yield from _letters(pattern.parts[0], kind)
    elif pattern.parts and pattern.name != "fn" and not isinstance(kind, SetType):
        fixed = tuple_parts(kind)
        inner = pattern.parts[-1:] if isinstance(kind, DictType) else pattern.parts
        steps: list[tuple[int | str, Pattern, Type]] = []
        if fixed is not None:
            steps = [(i, inner[i % len(inner)], part) for i, part in enumerate(fixed)]
        elif isinstance(kind, ListType | DictType):
            steps = [
                (ANY, each, kind.value if isinstance(kind, DictType) else kind.element)
                for each in inner
            ]
        for step, each, part in steps:
            yield from ((letter, (step, *path)) for letter, path in _letters(each, part))
