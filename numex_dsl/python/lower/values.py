"""Operations on values, and writing a changed value back to where it came from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from numex_dsl.builders import assembly, encodings, modes, provided
from numex_dsl.builders.agreement import plain, present
from numex_dsl.builders.annotations import fields_of
from numex_dsl.builders.assembly import constant, is_munit, negated
from numex_dsl.builders.conversion import as_plain, by_class, convert, differs
from numex_dsl.builders.places import at, here
from numex_dsl.builders.raising import fail, raising, unless_munit
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core import nodes
from numex_dsl.core.notes import Assigned
from numex_dsl.python import ir
from numex_dsl.python.infer.classes import instance_test, passes
from numex_dsl.python.lower import noting
from numex_dsl.python.lower.paths import Paths
from numex_dsl.python.own.changes import is_read_late, place_of
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    DictType,
    FnType,
    ListType,
    OptionalType,
    RecordType,
    SetType,
    Type,
    UnionType,
    tuple_parts,
)


class Place(NamedTuple):
    get: Callable[[], Term]
    put: Callable[[Term], object]


class Values(Paths):
    def operands(self, given: Sequence[ir.Expr | None], places: Sequence[int] = ()) -> list[Any]:
        """A term for each, or a `Place` at the positions in `places`. They run left to right."""
        found: list[Any] = []
        waiting = []
        for position, node in enumerate(given):
            if node and position in places:
                found.append(self.place(node))
            else:
                found.append(None if node is None or is_read_late(node) else self.term(node))
                waiting.append((position, self.path.block, len(self.path.block.wrappers)))
        for position, block, count in reversed(waiting):
            node, term = given[position], found[position]
            if node and term is None:
                found[position] = self.term(node)
            elif node and not term.is_atom:
                has_later_steps = block is not self.path.block or block.has_steps(count)
                if has_later_steps:  # A later operand has put them there, and this must go first.
                    with at(node.span):
                        found[position] = block.bind(Name("first"), term, count)
        return found

    def place(self, node: ir.Expr) -> Place:
        if isinstance(node, ir.Get):
            return Place(lambda: self.term(node), partial(self._change, node))
        if not isinstance(node, ir.Primitive) or place_of(node) is None:
            value = self.atom(self.term(node), "value")
            return Place(lambda: value, lambda new: self.atom(new, "_"))
        container, *others = filter(None, node.arguments)
        owner = self.place(container)
        indexes = [
            self.atom(self.fitted(self.term(x), kind), "i")
            for x, kind in zip(others, node.wanted[1:], strict=True)
        ]

        def whole() -> Term:
            return self.atom(self.fitted(owner.get(), node.wanted[0]), "row")

        def get() -> Term:
            with at(node.span):
                read: Any = provided.get(node.row.peek) if node.row.peek else node.row.build
                return Term(read(whole(), *indexes).node, node.type)

        def put(new: Term) -> None:
            with at(node.span):
                part = self.atom(convert(new, node.type), "row")
                owner.put(
                    Term(provided.get(node.row.put)(part, whole(), *indexes).node, node.wanted[0])
                )

        return Place(get, put)

    def _change(self, node: ir.Get, new: Term) -> None:
        self.assign(node.variable, convert(new, present(node.type)))
        if self.is_shown(node.variable):
            value = noting.kept(self.value_of(node.variable))
            self.path.block.note(Assigned(noting.local(node.variable), value, "change"))

    def _Primitive(self, node: ir.Primitive) -> Term:
        row, target = node.row, node.row.changed_position
        given = self.operands(node.arguments, [] if target is None else [target])
        terms = [
            each and self._operand(argument, each.get() if isinstance(each, Place) else each, kind)
            for argument, each, kind in zip(node.arguments, given, node.wanted, strict=True)
        ]
        with modes.setting(modes.division, self.instance.division):
            if target is None:
                named = [*zip(row.parameters, terms, strict=True)]
                build = partial(row.build, node.natural) if row.gets_result else row.build
                built: Any = _sharing(build, named, []) if row.atoms else build(*terms)
                return convert(Term(self.path.pruned(built.node), node.natural), node.type)
            built = row.build(
                *(x and self.atom(x, name) for name, x in zip(row.parameters, terms, strict=True))
            )
        new, result = built if isinstance(built, tuple) else (built, constant(None))
        result = self.atom(result, "result")
        given[target].put(Term(new.node, node.wanted[target]))
        changed = place_of(node.arguments[target])
        self.path.block.note(*noting.losses(node, [changed.variable] if changed else []))
        return convert(Term(result.node, node.natural), node.type)

    def _operand(self, node: ir.Expr | None, term: Term, kind: Type) -> Term:
        """A number that is annotated as maybe None gets no guard, so `check` can report it."""
        function = self.instance.function
        declared = dict(zip(function.parameters, function.declared.parameters, strict=True))
        if isinstance(node, ir.Get) and kind == INT and function.role == "decorated":
            if node.type == declared.get(node.variable) == OptionalType(INT):
                return convert(term, kind)
        return self.fitted(term, kind)

    def _Display(self, node: ir.Display) -> Term:
        items, kind = self.operands(node.items), present(node.type)
        if isinstance(kind, ListType):
            chain = ListType(kind.element, kind.cls)
            return convert(
                encodings.make_list([self.fitted(x, kind.element) for x in items], chain), kind
            )
        if (parts := tuple_parts(kind)) is not None:
            return encodings.make_tuple([*map(self.fitted, items, parts)])
        record = next(x for x in getattr(kind, "members", [kind]) if x.cls in (node.cls, None))
        declared = fields_of(record)
        fields = {
            name: self.fitted(x, declared[name]) for name, x in zip(node.names, items, strict=True)
        }
        return convert(encodings.make_record(fields, record), kind)

    def _Part(self, node: ir.Part) -> Term:
        whole = self.term(node.owner)
        return encodings.tuple_part(self.fitted(whole, present(node.owner.type)), node.position)

    def _Field(self, node: ir.Field) -> Term:
        owner = self.term(node.owner)
        missing = fail(AttributeError, f"this value has no field {node.name}")
        if isinstance(owner.type, OptionalType) and not self.path.is_present(owner):
            return unless_munit(
                owner,
                missing,
                lambda it: self._field_of(Term(it.node, present(owner.type)), node, missing),
            )
        return self._field_of(Term(owner.node, present(owner.type)), node, missing)

    def _field_of(self, owner: Term, node: ir.Field, missing: Term) -> Term:
        def of_record(record: Term) -> Term:
            kind = record.type
            kinds = fields_of(kind) if isinstance(kind, RecordType) else {node.name: UNKNOWN}
            cls = getattr(kind, "cls", None) or dict
            if node.name not in kinds or (node.classes and not issubclass(cls, node.classes)):
                return missing
            value = Term(nodes.Value(node.name, record.node, span=here()), kinds[node.name])
            return self.fitted(value, node.type)

        for member in owner.type.members if isinstance(owner.type, UnionType) else ():
            if self.path.is_present(record := encodings.slot(owner, member)):
                return of_record(record)
        return Term(by_class(owner, of_record).node, node.type)

    def _IsNone(self, node: ir.IsNone) -> Term:
        term = self.term(node.value)
        is_indexed = isinstance(term.type, ListType) and term.type.is_indexed
        if is_indexed and not isinstance(node.value.type, OptionalType):
            return negated(assembly.is_nonzero(assembly.first(term)))
        return is_munit(term)

    def _IsInstance(self, node: ir.IsInstance) -> Term:
        def of_present(value: Term) -> Term:
            kind = present(value.type)
            if not isinstance(kind, UnionType):
                return constant(bool(instance_test(kind, node)))
            members = [member for member in kind.members if member.cls and passes(member.cls, node)]
            return assembly.any_of([encodings.holds(value, member) for member in members])

        def of_atom(value: Term) -> Term:
            if value.type == UNIT:
                return constant(bool(instance_test(UNIT, node)))
            if not isinstance(value.type, OptionalType):
                return of_present(value)
            answer = of_present(value)
            if instance_test(UNIT, node):
                return assembly.any_of([is_munit(value), answer])
            is_always = isinstance(answer.node, nodes.Bool) and answer.node.b
            return assembly.all_of([negated(is_munit(value)), *[answer] * (not is_always)])

        value = self.term(node.value)
        is_cheap = isinstance(node.value, ir.Field | ir.Part) and value.node.size < 8
        return Term(
            (of_atom(value) if is_cheap else assembly.shared(value, "it", of_atom)).node, BOOL
        )

    def _Raise(self, node: ir.Raise) -> Term:
        values = [*map(as_plain, self.operands(node.values))]
        raise self.end(raising(node.exception, node.templates, values))

    def _Apply(self, node: ir.Apply) -> Term:
        callee, *given = self.operands([node.callee, *node.arguments])
        kind = present(node.callee.type)
        if isinstance(node.callee, ir.Outside):  # Its arguments are converted, and not itself.
            callee, kind = self.filled(node.callee), plain(kind)
        assert isinstance(kind, FnType)
        arguments = [*map(self.fitted, given, kind.parameters)]
        return convert(
            assembly.applied(self.fitted(callee, kind), arguments, kind.result), node.type
        )

    def filled(self, node: ir.Outside) -> Term:
        """The term, with the tree of an argument in each hole."""
        raise NotImplementedError

    def _Outside(self, node: ir.Outside) -> Term:
        term = self.filled(node)
        is_captured = node.name and not node.holes and term.node.size > 1
        is_table = isinstance(node.type, ListType | SetType | DictType)
        if is_captured and is_table and differs(term.type, node.type):
            # It is built once, at the top of the program, and not at each use.
            built = convert(term, node.type).node
            return variable(Name(node.name, definition=lambda: built, origin=node.name), node.type)
        return self.fitted(term, node.type)


def _sharing(
    build: Callable[..., Any], left: list[tuple[str, Term | None]], done: list[Term | None]
) -> Term:
    if not left:
        built: Term = build(*done)
        return built
    (name, term), *rest = left
    if term is None:
        return _sharing(build, rest, [*done, None])
    return assembly.shared(term, name, lambda atom: _sharing(build, rest, [*done, atom]))
