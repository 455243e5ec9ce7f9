"""The types of constants, operators, branches, pairs, queues and records."""

from collections.abc import Generator
from itertools import pairwise

from numex_dsl.core import nodes
from numex_dsl.core.packed import are_scalars, halves, node_count, shape_of
from numex_dsl.core.spelling import current_edition, written_in
from numex_dsl.core.tree import Node
from numex_dsl.types.checker import Checker, Rule, Steps
from numex_dsl.types.graph import Kind, Term, atom, fields_of, record_of
from numex_dsl.types.scope import deciding_test
from numex_dsl.types.unifier import ALLOWANCE_PER_NODE, present
from numex_dsl.types.vocabulary import INT

# A longer written list gets one element type if it can, and not a pair type for each element.
LONG_LIST = 32


def _munit(checker: Checker, node: nodes.Munit) -> Term:
    return checker.make.optional(checker.make.variable(), node.span)


def _numbers(checker: Checker, node: nodes.Binary | nodes.IfLeq) -> Steps:
    checker.expect_basic(Kind.INT, node, node.e1, (yield node.e1))
    checker.expect_basic(Kind.INT, node, node.e2, (yield node.e2))
    return checker.basic(Kind.BOOL if isinstance(node, nodes.IsLs | nodes.IsGt) else Kind.INT, node)


def _div(checker: Checker, node: nodes.Div) -> Steps:
    result = yield from _numbers(checker, node)
    if isinstance(node.e2, nodes.Num) and node.e2.int == 0:
        result = checker.make.unknown()  # It never gives a value, so it may stand anywhere.
        result.shape.written = INT  # How it prints, until it meets another type.
    return result


def _logic(checker: Checker, node: nodes.AndAlso | nodes.OrElse) -> Steps:
    checker.expect_basic(Kind.BOOL, node, node.e1, (yield node.e1))
    with checker.scope.assuming(node.e1, isinstance(node, nodes.AndAlso)):
        checker.expect_basic(Kind.BOOL, node, node.e2, (yield node.e2))
    return checker.basic(Kind.BOOL, node)


def _scalar(checker: Checker, node: Node) -> Term:
    shape = checker.make.variable()
    shape.is_scalar, shape.origin = True, node.span
    return shape


def _neg(checker: Checker, node: nodes.Neg) -> Steps:
    if written_in(node.span):  # That edition has no booleans.
        checker.expect_basic(Kind.INT, node, node.e, (yield node.e))
        return checker.basic(Kind.INT, node)
    wanted = checker.make.required(_scalar(checker, node))
    checker.expect(node, node.e, (yield node.e), wanted)
    return wanted


def _iseq(checker: Checker, node: nodes.IsEq) -> Steps:
    left, right = (yield node.e1), (yield node.e2)
    # munit is unequal to a number or a boolean, but two munits cannot be compared.
    lenient = node.e1 if left.flag.kind is Kind.MAYBE else node.e2
    is_fine = may_be_munit = True
    for operand, given in (node.e1, left), (node.e2, right):
        wanted = checker.make.required(_scalar(checker, node))
        if may_be_munit and operand is lenient and given.flag.kind is Kind.MAYBE:
            wanted, may_be_munit = checker.make.optional(wanted.shape, node.span), False
        is_fine = is_fine and checker.expect(node, operand, given, wanted)
    if is_fine and (conflict := checker.unifier.unify((left.shape, right.shape))):
        checker.problems.disagreement("the operands of iseq", node, left, right, conflict)
    return checker.basic(Kind.BOOL, node)


def _test(checker: Checker, node: nodes.IsMunit | nodes.IsNumexList) -> Steps:
    yield node.e
    return checker.basic(Kind.BOOL, node)


def _cnd(checker: Checker, node: nodes.Cnd) -> Steps:
    checker.expect_basic(Kind.BOOL, node, node.e1, (yield node.e1))
    return (yield from _branches(checker, node))


def _branches(checker: Checker, node: nodes.Cnd | nodes.IfNZero | nodes.IfLeq) -> Steps:
    test, first_if = deciding_test(node)
    *_, first, second = node.operands()
    with checker.scope.assuming(test, first_if):
        one = yield first
    with checker.scope.assuming(test, not first_if):
        other = yield second
    if node.form in current_edition().swapped:  # A message has them in written order.
        one, other = other, one
    return checker.either(node, one, other)


def _ifnzero(checker: Checker, node: nodes.IfNZero) -> Steps:
    checker.expect_basic(Kind.INT, node, node.e1, (yield node.e1))
    return (yield from _branches(checker, node))


def _ifleq(checker: Checker, node: nodes.IfLeq) -> Steps:
    yield from _numbers(checker, node)
    return (yield from _branches(checker, node))


def _apair(checker: Checker, node: nodes.APair) -> Steps:
    make = checker.make
    if node.packed and checker.types is None and (whole := (yield from _packed(checker, node))):
        return whole
    chain: list[Node] = []
    elements: list[Term] = []
    rest: Node = node
    while type(rest) is nodes.APair:
        element = yield rest.e1
        # A run of numbers shares one term, which halves the memory for a very long list.
        is_repeat = len(chain) >= LONG_LIST and _are_same_basic(element, elements[-1])
        elements.append(elements[-1] if is_repeat else element)
        chain.append(rest)
        rest = rest.e2
    result = yield rest
    if len(chain) > LONG_LIST and isinstance(rest, nodes.Munit):
        loose = [make.loosened(element) for element in dict.fromkeys(elements)]
        if not checker.unifier.unify(*pairwise(loose)):
            result, chain, elements = make.list_of(loose[0], node.span), [], []
    for pair, element in zip(reversed(chain), reversed(elements), strict=True):
        halves = make.loosened(element), make.loosened(result)
        result = make.type(make.compound(Kind.PAIR, pair.span, *halves))
    return result


def _packed(checker: Checker, node: nodes.APair) -> Generator[object, Term, Term | None]:
    """The type of a long list, from one element of each shape. None if they have no one type."""
    firsts, end = halves(node.packed)
    if len(firsts) <= LONG_LIST or end is not None:
        return None
    checker.unifier.allowance += ALLOWANCE_PER_NODE * node.size
    shapes = map(type if are_scalars(firsts) else shape_of, firsts)
    loose = []
    for example in dict(zip(shapes, firsts, strict=True)).values():
        element = nodes.data_node(example, node_count(example) or 1, node.span)
        loose.append(checker.make.loosened((yield element)))
    if checker.unifier.unify(*pairwise(loose)):
        return None
    return checker.make.list_of(loose[0], node.span)


def _are_same_basic(one: Term, other: Term) -> bool:
    kind = one.shape.kind
    return kind in (Kind.INT, Kind.BOOL) and kind is other.shape.kind and one.flag is other.flag


def _parts(checker: Checker, kind: Kind, user: Node, operand: Node, given: Term) -> list[Term]:
    """The types inside a pair or a queue. munit may stand for either."""
    if given.shape.kind is kind:
        return given.shape.parts
    parts = [checker.make.unknown() for _ in range(2 if kind is Kind.PAIR else 1)]
    shape = checker.make.compound(kind, user.span, *parts)
    checker.expect(user, operand, given, checker.make.optional(shape, user.span))
    return parts


def _half(checker: Checker, node: nodes.First | nodes.Second) -> Steps:
    first, second = _parts(checker, Kind.PAIR, node, node.e, (yield node.e))
    return checker.narrowed(node, first if isinstance(node, nodes.First) else second)


def _extract(checker: Checker, node: nodes.Extract) -> Steps:
    return _parts(checker, Kind.QUEUE, node, node.e, (yield node.e))[0]


def _dequeue(checker: Checker, node: nodes.Dequeue) -> Steps:
    (element,) = _parts(checker, Kind.QUEUE, node, node.e, (yield node.e))
    return checker.make.type(checker.make.compound(Kind.QUEUE, node.span, element))


def _enqueue(checker: Checker, node: nodes.Queue | nodes.Enqueue) -> Steps:
    new = yield node.e1
    (element,) = _parts(checker, Kind.QUEUE, node, node.e2, (yield node.e2))
    if conflict := checker.flow(new, element):
        checker.problems.disagreement("the elements of a queue", node, new, element, conflict)
    return checker.make.type(checker.make.compound(Kind.QUEUE, node.span, element))


def _key(checker: Checker, node: nodes.Key) -> Steps:
    shape = checker.make.compound(Kind.KEY, node.span, checker.make.loosened((yield node.e)))
    shape.labels = {node.s: 0}
    return checker.make.type(shape)


def _any_record(checker: Checker, node: Node) -> Term:
    return record_of({}, checker.make.variable(), checker.make.level, node.span)


def _record(checker: Checker, node: nodes.Record) -> Steps:
    make = checker.make
    fields: dict[str, Term] = {}
    is_known = True
    last = node
    rest: Node = node
    while type(rest) is nodes.Record:
        key = yield rest.e1
        if _is_named_key(checker, rest, key):
            name = key.shape.label
            fields.setdefault(name, make.compound(Kind.PRESENT, rest.e1.span, key.shape.parts[0]))
        else:
            is_known = False
        last, rest = rest, rest.e2
    older = yield rest
    may_be_munit = older.flag.kind is Kind.MAYBE
    shape = older.shape if older.shape.kind is Kind.RECORD else _any_record(checker, last)
    wanted = make.optional(shape, last.span) if may_be_munit else make.required(shape)
    if not (checker.expect(last, rest, older, wanted) and is_known):
        return make.unknown()
    end = atom(Kind.ABSENT, node.span)
    if not may_be_munit:  # Otherwise no older field is sure to be there.
        for name in fields:  # Records that end alike must list the same names before that end.
            checker.unifier.field(older.shape, name)
        inherited, end = fields_of(older.shape)
        checker.unifier.spend(len(inherited))
        fields |= {name: field for name, field in inherited.items() if name not in fields}
    return make.type(record_of(fields, end, make.level, node.span))


def _is_named_key(checker: Checker, record: nodes.Record, key: Term) -> bool:
    shape = key.shape
    if shape.kind is Kind.VARIABLE and key.flag.kind is not Kind.MAYBE:
        message = "record needs a key whose name is known here"
        hint = "pass the field's value, and write the key inside the record"
        checker.problems.add("type", message, record.span, hint=hint)
        return False
    if shape.kind is not Kind.KEY:
        shape = checker.make.compound(Kind.KEY, record.span, checker.make.unknown())
    wanted = checker.make.type(shape, atom(Kind.NEVER, record.span))
    return checker.expect(record, record.e1, key, wanted)


def _value(checker: Checker, node: nodes.Value) -> Steps:
    make = checker.make
    given = yield node.e
    shape = given.shape if given.shape.kind is Kind.RECORD else _any_record(checker, node)
    if not checker.expect(node, node.e, given, make.type(shape, atom(Kind.NEVER, node.span))):
        return make.unknown()
    field = checker.unifier.field(given.shape, node.s)
    if field.kind is Kind.PRESENT:
        return checker.narrowed(node, field.parts[0])
    result = make.unknown()
    if checker.unifier.unify((field, make.compound(Kind.PRESENT, node.span, result))):
        checker.problems.missing_field(node, given, present(fields_of(given.shape)[0]))
    return result


DATA_RULES: dict[type[Node], Rule] = {
    nodes.Num: lambda checker, node: checker.basic(Kind.INT, node),
    nodes.Bool: lambda checker, node: checker.basic(Kind.BOOL, node),
    nodes.Munit: _munit,
    nodes.Plus: _numbers,
    nodes.Minus: _numbers,
    nodes.Mult: _numbers,
    nodes.Div: _div,
    nodes.IsLs: _numbers,
    nodes.IsGt: _numbers,
    nodes.AndAlso: _logic,
    nodes.OrElse: _logic,
    nodes.Neg: _neg,
    nodes.IsEq: _iseq,
    nodes.IsMunit: _test,
    nodes.IsNumexList: _test,
    nodes.Cnd: _cnd,
    nodes.IfNZero: _ifnzero,
    nodes.IfLeq: _ifleq,
    nodes.APair: _apair,
    nodes.First: _half,
    nodes.Second: _half,
    nodes.Queue: _enqueue,
    nodes.Enqueue: _enqueue,
    nodes.Extract: _extract,
    nodes.Dequeue: _dequeue,
    nodes.Key: _key,
    nodes.Record: _record,
    nodes.Value: _value,
}
