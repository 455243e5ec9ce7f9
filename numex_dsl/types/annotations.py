"""What a function says of itself, in Python annotations or as a `tlam`, as terms."""

from numex_dsl.core import nodes
from numex_dsl.core.spans import Span
from numex_dsl.types import vocabulary as written
from numex_dsl.types.graph import Kind, Maker, Term, atom, record_of

TypeVars = dict[str, Term]


def from_annotation(
    annotation: written.Type, type_vars: TypeVars, make: Maker, origin: Span | None
) -> Term:
    """A TypeVar that is not yet in `type_vars` is added to it."""

    def convert(type_: written.Type) -> Term:
        match type_:
            case written.INT:
                return make.required(atom(Kind.INT, origin))
            case written.BOOL:
                return make.required(atom(Kind.BOOL, origin))
            case written.UNIT:
                return make.optional(atom(Kind.UNIT, origin), origin)
            case written.Variable(name):
                if name not in type_vars:
                    fresh = type_vars[name] = make.unknown()
                    fresh.shape.written = fresh.flag.written = type_
                    fresh.shape.origin = fresh.flag.origin = origin
                return type_vars[name]
            case written.EnumType():
                return convert(written.INT)
            case written.OptionalType(present) if written.may_be_munit(present):
                return convert(written.ListType(present))
            case written.OptionalType(present):
                shape = convert(present).shape
                if present is written.UNKNOWN:
                    shape.written = present  # It stands for some value, and not only for munit.
                return make.optional(shape, origin)
            case written.ListType(element) | written.SetType(element):
                return make.list_of(convert(element), origin)
            case written.DictType(key, value):
                return convert(written.ListType(written.PairType(key, value)))
            case written.TupleType((first, *others)):
                rest = written.tuple_type(others) if others else written.UNIT
                return convert(written.PairType(first, rest))
            case written.UnionType(members):
                slots = tuple((written.slot_of(m), written.OptionalType(m)) for m in members)
                return convert(written.RecordType(slots))
            case written.TupleType() | written.RecordType(()):
                return convert(written.BOOL)
            case written.QueueType(element):
                return make.optional(make.compound(Kind.QUEUE, origin, convert(element)), origin)
            case written.PairType(first, second):
                pair = make.compound(Kind.PAIR, origin, convert(first), convert(second))
                pair.written = type_
                return make.type(pair, make.variable())
            case written.FnType(parameters, result):
                term = convert(result)
                for position, parameter in enumerate(reversed(parameters or (written.UNIT,))):
                    function = make.compound(Kind.FUNCTION, origin, convert(parameter), term)
                    function.written = None if position else type_  # Marks the last parameter.
                    term = make.required(function)
                return term
            case written.RecordType():
                fields = {
                    name: make.compound(Kind.PRESENT, origin, convert(field))
                    for name, field in type_.fields
                }
                record = record_of(fields, atom(Kind.ABSENT, origin), make.level, origin)
                record.written = type_
                return make.required(record)
        return make.unknown()

    return convert(annotation)


_SIMPLE_NAMES = {"int": written.INT, "bool": written.BOOL, "null": written.UNIT}


def from_simple_type(root: object, make: Maker, origin: Span | None) -> Term | None:
    """One of the course's simple types, or None if `root` is not one."""
    done: list[Term] = []
    pending = [(root, False)]
    while pending:
        item, parts_done = pending.pop()
        if isinstance(item, str) and item in _SIMPLE_NAMES:
            done.append(from_annotation(_SIMPLE_NAMES[item], {}, make, origin))
        elif not isinstance(item, nodes.Collection | nodes.FunctionType):
            return None
        elif not parts_done:
            pending += [(item, True), *((part, False) for part in item.operands())]
        elif isinstance(item, nodes.Collection):
            done.append(make.list_of(done.pop(), origin))
        else:
            done.append(make.required(make.compound(Kind.FUNCTION, origin, done.pop(), done.pop())))
    return done.pop()
