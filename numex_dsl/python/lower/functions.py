"""Functions and calls. A function that changes its inputs hands them back beside its result."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from numex_dsl.builders.agreement import plain
from numex_dsl.builders.assembly import applied, constant, curried
from numex_dsl.builders.conversion import differs
from numex_dsl.builders.places import at
from numex_dsl.builders.raising import fail
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.notes import Assigned, Entered, Kept, Returns
from numex_dsl.core.tree import Node
from numex_dsl.core.unwinding import unwind
from numex_dsl.python import ir
from numex_dsl.python.lower import noting
from numex_dsl.python.lower.holes import Holes
from numex_dsl.python.lower.paths import Ended, packed
from numex_dsl.python.lower.values import Place
from numex_dsl.python.own.changes import place_of
from numex_dsl.types.vocabulary import UNIT, UNKNOWN, FnType, ListType, OptionalType, Type, Variable


@dataclass
class Trees:
    """The functions of one program. Linking puts each where its name is needed."""

    names: dict[Hashable, Name] = field(default_factory=dict)
    by_name: dict[Name, Node] = field(default_factory=dict)
    waiting: list[tuple[Name, ir.Instance, dict[ir.Variable, Term]]] = field(default_factory=list)
    pinned: set[Name] = field(default_factory=set)  # Variables that another tree mentions.


def lower(instances: Sequence[ir.Instance], public: FnType, name: Name) -> Trees:
    """`name` gets the first instance, with the types that its callers use."""
    top, trees = instances[0], Trees()
    inner = [*(top.inputs[parameter] for parameter in top.parameters), top.result]
    is_as_seen = not top.handed_back and not any(
        map(differs, [*public.parameters, public.result], inner)
    )
    is_recursive = any(
        getattr(x, "instance", None) is top for each in instances for x in ir.walk(each.body)
    )
    with at(top.function.span):
        if is_recursive and not is_as_seen:
            trees.by_name[name] = _Function(top, [], trees, public).wrapper()
        else:
            trees.names[(top,)] = name
            trees.by_name[name] = _Function(top, [], trees, public).tree({})
    for each, instance, captures in trees.waiting:
        with at(instance.function.span):
            trees.by_name[each] = _Function(instance, instance.handed_back, trees).tree(captures)
    return trees


class _Function(Holes):
    def __init__(
        self,
        instance: ir.Instance,
        handed_back: list[ir.Variable],
        trees: Trees,
        public: FnType | None = None,
    ) -> None:
        super().__init__(instance, handed_back)
        self.trees, self.pinned, self.own_names = trees, trees.pinned, trees.names.values()
        self.inputs = [
            *instance.parameters,
            *(v for v in handed_back if v not in instance.parameters),
        ]
        self.type = public or FnType(
            tuple(instance.inputs[v] for v in self.inputs), instance.result
        )

    def _start(self, is_shown: bool) -> list[Name]:
        function = self.instance.function
        names = [Name(each.name, function.name) for each in self.inputs]
        if is_shown:
            parameters = tuple(
                Assigned(noting.local(each), noting.kept(variable(name, kind)))
                for each, name, kind in zip(self.inputs, names, self.type.parameters, strict=True)
                if each.owner is function
            )
            entered = Entered(function.name, function, function.span, parameters, self.type.result)
            self.path.block.note(entered)
        for each, name, kind in zip(self.inputs, names, self.type.parameters, strict=True):
            given, wanted = variable(name, kind), self.instance.inputs[each]
            term = self.fitted(given, wanted) if differs(kind, wanted) else Term(given.node, wanted)
            self.assign(each, term)
        return names

    def tree(self, captures: dict[ir.Variable, Term]) -> Node:
        block = self.path.block
        self.path.variables |= captures
        names = self._start(self.instance.function.is_written)
        with suppress(Ended):
            self.run(self.instance.body)
        return self._defined(names, unwind(block.tree()), captures)

    def wrapper(self) -> Node:
        block, names, top = self.path.block, self._start(False), self.instance
        arguments: list[ir.Expr] = [ir.Get(each, type=top.inputs[each]) for each in self.inputs]
        with suppress(Ended):
            self.run(ir.Return(ir.Invoke(top, arguments, type=top.result)))
        return self._defined(names, unwind(block.tree()), {})

    def _defined(self, names: list[Name], body: Node, captures: dict[ir.Variable, Term]) -> Node:
        function, lam = self.instance.function, self._lam(names, body)
        if function.role == "library":
            return lam
        return noting.defining(lam, function.name, len(names), captures)

    def _lam(self, names: list[Name], body: Node) -> Node:
        """It keeps those of its annotations that are true of this version, for `check`."""
        function, lam = self.instance.function, curried(None, names, body)
        assert isinstance(lam, nodes.Lam)
        if self.handed_back or len(names) != len(function.parameters):
            return lam
        pairs = zip(
            (*function.declared.parameters, function.declared.result),
            (*self.type.parameters, self.type.result),
            strict=True,
        )
        kept = [written if _is_true_of(written, actual) else UNKNOWN for written, actual in pairs]
        if all(kind == UNKNOWN for kind in kept):
            return lam
        return nodes.Lam(
            None, lam.formal, lam.body, span=lam.span, annotation=FnType(tuple(kept[:-1]), kept[-1])
        )

    def _Return(self, node: ir.Return) -> None:
        value = self.term(node.value)
        if node.is_implied and not _allows_none(self.type.result):
            value = fail(
                TypeError,
                f"{self.instance.function.name} reached its end without a return, "
                f"but its result is {plain(self.type.result)}",
            )
        result = self.fitted(value, self.type.result)
        if self.handed_back and self.type.result == UNIT:
            self.atom(result, "_")
        outputs = [result] if self.type.result != UNIT or not self.handed_back else []
        outputs += [
            self.fitted(self.value_of(v), self.instance.inputs[v]) for v in self.handed_back
        ]
        if self.instance.function.is_written:
            has_result = len(outputs) > len(self.handed_back)
            is_whole = not self.handed_back
            part: Any = "whole" if is_whole else "first" if has_result else "none"
            self.path.block.note(Returns(self.type.result, part))
        self.jumps.append(None)
        raise self.end(packed(outputs))

    def _captures(self, instance: ir.Instance) -> dict[ir.Variable, Term]:
        """Those that the function only reads. It is defined where they have these values."""
        passed = {*instance.parameters, *instance.handed_back}
        read = [each for each in instance.inputs if each not in passed]
        return {each: self.atom(self.value_of(each), each.name) for each in read}

    def _name_of(self, instance: ir.Instance) -> Name:
        captures, trees = self._captures(instance), self.trees
        atoms = [term.node.operands() for term in captures.values()]
        key = (instance, *atoms)
        if key not in trees.names:
            function = instance.function
            origin = None if function.role == "library" else function.origin
            name = trees.names[key] = Name(function.name, None, lambda: trees.by_name[name], origin)
            trees.pinned.update(x for atom in atoms for x in atom if isinstance(x, Name))
            trees.waiting.append((name, instance, captures))
        return trees.names[key]

    def _Closure(self, node: ir.Closure) -> Term:
        instance = node.instance
        if not instance.function.is_written_in_place:
            return variable(self._name_of(instance), node.type)
        function = _Function(instance, [], self.trees)
        function.path.present = self.path.present
        return Term(function.tree(self._captures(instance)), node.type)

    def _note_losses(self, node: ir.Invoke) -> None:
        """A list whose row is lent out has no known value until the row comes back."""
        callee = node.instance
        pairs = zip(callee.parameters, map(place_of, node.arguments), strict=True)
        places = [place for each, place in pairs if place and each in callee.handed_back]
        whole = [place.variable for place in places if not place.path]
        self.path.block.note(*noting.losses(node, whole))
        for place in places:
            if place.path and self.is_shown(place.variable):
                unknown = Kept(Name("unknown"), None, UNKNOWN)
                self.path.block.note(Assigned(noting.local(place.variable), unknown, "change"))

    def _Invoke(self, node: ir.Invoke) -> Term:
        instance = node.instance
        parameters, handed_back = instance.parameters, instance.handed_back
        positions = [i for i, each in enumerate(parameters) if each in handed_back]
        given: dict[ir.Variable, Any] = dict(
            zip(parameters, self.operands(node.arguments, positions), strict=True)
        )
        given |= {
            v: self.place(ir.Get(v, type=instance.inputs[v])) for v in handed_back if v not in given
        }
        arguments = [
            self.fitted(x.get() if isinstance(x, Place) else x, instance.inputs[v])
            for v, x in given.items()
        ]
        if arguments:
            arguments[-1] = noting.lending(node, arguments[-1], self.instance)
        self._note_losses(node)
        if not handed_back:
            return applied(self._Closure(ir.Closure(instance)), arguments, instance.result)
        call = applied(variable(self._name_of(instance), UNKNOWN), arguments, instance.result)
        result = [Name("result")] if instance.result != UNIT else []
        names = [Name(each.name) for each in handed_back]
        self.unpack(call, result + names)
        for each, name in zip(handed_back, names, strict=True):
            new = variable(name, instance.inputs[each])
            if each in parameters:
                given[each].put(new)
            else:
                self.assign(each, new)
        return variable(result[0], instance.result) if result else constant(None)


def _allows_none(kind: Type) -> bool:
    return kind in (UNIT, UNKNOWN) or isinstance(kind, OptionalType | Variable)


def _is_true_of(written: Type, actual: Type) -> bool:
    """Classes are compared by name, since a recursive one may be unfolded to any depth."""
    if plain(actual) != actual:
        return False
    is_any_list = isinstance(written, ListType) and written.element == UNKNOWN
    return str(written) == str(actual) or (is_any_list and isinstance(actual, ListType))
