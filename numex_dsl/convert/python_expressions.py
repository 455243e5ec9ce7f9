"""The forms that are Python expressions. What needs statements goes back to the `Body`."""

from __future__ import annotations

from typing import Protocol

from numex_dsl.convert import python_text as text
from numex_dsl.convert.python_binders import spine
from numex_dsl.convert.python_records import fields_built
from numex_dsl.convert.python_text import Code, NotExpressible, bracketed, call, operation
from numex_dsl.convert.python_types import Annotations
from numex_dsl.convert.python_writer import Writer
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node
from numex_dsl.types.graph import Kind, Term, is_list

Branch = nodes.Cnd | nodes.IfNZero | nodes.IfLeq

_OPERATORS: dict[type[Node], tuple[str, int]] = {
    nodes.OrElse: ("or", text.OR),
    nodes.AndAlso: ("and", text.AND),
    nodes.IsEq: ("==", text.COMPARISON),
    nodes.IsLs: ("<", text.COMPARISON),
    nodes.IsGt: (">", text.COMPARISON),
    nodes.Plus: ("+", text.SUM),
    nodes.Minus: ("-", text.SUM),
    nodes.Mult: ("*", text.PRODUCT),
    nodes.Div: ("//", text.PRODUCT),
}
_FUNCTIONS: dict[type[Node], str] = {
    nodes.IsNumexList: "numex.isnumexlist",
    nodes.Extract: "numex.extract",
    nodes.Dequeue: "numex.dequeue",
}


class Body(Protocol):
    """The `def` that an expression is written in. Each `define` adds a `def` and gives its name."""

    writer: Writer
    annotations: Annotations
    divides: bool

    def shape_of(self, node: Node) -> Term: ...

    def define_anonymous(
        self, function: nodes.Lam | nodes.TLam, arguments: int, suggestion: str
    ) -> str: ...

    def define_block(self, node: Node) -> str: ...


def expression(body: Body, node: Node) -> Code:
    with body.writer.deeper():
        return _expression(body, node)


def _expression(body: Body, node: Node) -> Code:
    match node:
        case nodes.Num(n):
            if n.bit_length() >= text.DECIMAL_BITS:
                raise NotExpressible(f"it has an integer of {text.DECIMAL_BITS:,} bits or more")
            return text.integer(n)
        case nodes.Bool(b):
            return Code(repr(b))
        case nodes.Var(binder):
            return Code(body.writer.python_names[binder])
        case nodes.Munit():
            shape = body.shape_of(node)
            is_queue = shape.kind is Kind.QUEUE
            return Code("[]" if is_list(shape) else "numex.queue()" if is_queue else "None")
        case nodes.Binary(left, right) if type(node) in _OPERATORS:
            body.divides |= isinstance(node, nodes.Div)
            return _binary(body, left, *_OPERATORS[type(node)], right)
        case nodes.Unary(operand) if type(node) in _FUNCTIONS:
            return call(_FUNCTIONS[type(node)], expression(body, operand))
        case nodes.Neg(operand):
            return _negation(body, operand)
        case nodes.IsMunit(operand):
            return _munit_test(body, operand, is_negated=False)
        case nodes.Cnd() | nodes.IfNZero() | nodes.IfLeq():
            return _choice(body, node)
        case nodes.APair():
            return _pair(body, node, body.shape_of(node))
        case nodes.First(nodes.Munit()) | nodes.Second(nodes.Munit()):
            return Code("numex.head([])")
        case nodes.First(pair) | nodes.Second(pair):
            names = ("head", "tail") if is_list(body.shape_of(pair)) else ("fst", "snd")
            return call(f"numex.{names[isinstance(node, nodes.Second)]}", expression(body, pair))
        case nodes.Queue() | nodes.Enqueue():
            return _queue(body, node)
        case nodes.Record():
            return _record(body, node)
        case nodes.Value(name, record):
            owner = expression(body, record).within(text.ATOM)
            if body.shape_of(record) in body.writer.layouts:
                body.annotations.class_of(body.shape_of(record))  # Checks that the name is plain.
                return Code(f"{owner.text}.{name}")
            return Code(f"{owner.text}[{text.string(name).text}]")
        case nodes.Apply():
            return _call(body, node)
        case nodes.Lam() | nodes.TLam():
            return Code(body.define_anonymous(node, 0, "function"))
        case nodes.With() | nodes.Letrec():
            return call(body.define_block(node))
    raise NotExpressible("it uses a form, such as a lone key, that Python has no syntax for")


def _binary(body: Body, left: Node, symbol: str, binds: int, right: Node) -> Code:
    # Comparisons would chain, and `and` and `or` mean the same however they are grouped.
    first = expression(body, left).within(binds + (binds == text.COMPARISON))
    if symbol in ("==", "!=") and isinstance(right, nodes.Num | nodes.Bool):
        first = _as_builder(left, first)  # mypy refuses to compare two different literals.
    second = expression(body, right).within(binds + (binds > text.AND))
    return operation(binds, ("", first), (f"{symbol} ", second))


def _as_builder(node: Node, code: Code) -> Code:
    if isinstance(node, nodes.Num | nodes.Bool):
        return call("numex.num" if isinstance(node, nodes.Num) else "numex.boolean", code)
    return code


def _negation(body: Body, operand: Node) -> Code:
    match operand, body.shape_of(operand).kind:
        case nodes.IsMunit(tested), _:
            return _munit_test(body, tested, is_negated=True)
        case nodes.IsEq(left, right), _:
            return _binary(body, left, "!=", text.COMPARISON, right)
        case _, Kind.BOOL:
            return operation(text.NOT, ("not ", expression(body, operand).within(text.NOT)))
        case _, Kind.INT:
            return operation(text.SIGN, ("-", expression(body, operand).within(text.ATOM)))
    return call("numex.neg", expression(body, operand))


def _munit_test(body: Body, operand: Node, is_negated: bool) -> Code:
    code, shape = expression(body, operand), body.shape_of(operand)
    if is_list(shape) or shape.kind is Kind.QUEUE:
        if isinstance(operand, nodes.Var) and not is_negated:
            return operation(text.NOT, ("not ", code))
    elif isinstance(operand, nodes.Var | nodes.Value):
        symbol = "is not " if is_negated else "is "
        return operation(text.COMPARISON, ("", code), (symbol, Code("None")))
    test = call("numex.ismunit", code)
    return operation(text.NOT, ("not ", test)) if is_negated else test


def condition(body: Body, node: Branch, holds: bool = True) -> Code:
    """What sends the branch to its first arm, or with `holds` false, to its second."""
    if isinstance(node, nodes.IfLeq):
        return _binary(body, node.e1, "<=" if holds else ">", text.COMPARISON, node.e2)
    if isinstance(node, nodes.IfNZero):
        zero = nodes.Num(0, span=None)
        return _binary(body, node.e1, "!=" if holds else "==", text.COMPARISON, zero)
    return expression(body, node.e1) if holds else _negation(body, node.e1)


def is_only_a_test(node: Branch) -> bool:
    then, otherwise = node.operands()[-2:]
    return isinstance(then, nodes.Bool) and isinstance(otherwise, nodes.Bool) and then != otherwise


def _choice(body: Body, node: Branch) -> Code:
    then, otherwise = node.operands()[-2:]
    if is_only_a_test(node):
        return condition(body, node, then.b)
    test = condition(body, node).within(text.OR)
    first, second = expression(body, then).within(text.OR), expression(body, otherwise)
    return operation(text.CHOICE, ("", first), ("if ", test), ("else ", second))


def _pair(body: Body, node: nodes.APair, shape: Term) -> Code:
    if not is_list(shape):
        body.writer.types.setdefault(id(node.e2), shape.parts[1])
        return bracketed("(", [expression(body, node.e1), expression(body, node.e2)], ")")
    elements = []
    rest: Node = node
    while isinstance(rest, nodes.APair):
        elements.append(expression(body, rest.e1))
        rest = rest.e2
    if isinstance(rest, nodes.Munit):
        return bracketed("[", elements, "]")
    tail = expression(body, rest)
    if len(elements) == 1:
        return call("numex.cons", elements[0], tail)
    labels = [""] * len(elements) + ["*"]
    return bracketed("[", [*elements, tail.within(text.ATOM)], "]", labels)


def _queue(body: Body, node: nodes.Queue | nodes.Enqueue) -> Code:
    if isinstance(node, nodes.Queue) and isinstance(node.e2, nodes.Munit):
        return call("numex.queue", expression(body, node.e1))
    may_fail = isinstance(node, nodes.Enqueue) and not isinstance(
        node.e2, nodes.Queue | nodes.Enqueue
    )
    function = body.writer.strict_enqueue() if may_fail else "numex.enqueue"
    return call(function, expression(body, node.e1), expression(body, node.e2))


def _record(body: Body, node: Node) -> Code:
    shape = body.shape_of(node)
    fields = {name: expression(body, value) for name, value in fields_built(node).items()}
    if tuple(fields) != body.writer.layouts.get(shape, tuple(fields)):
        raise NotExpressible("it builds one class of record with its fields in different orders")
    # Away from an annotation, mypy takes a dict display to be a plain dict.
    class_name = body.annotations.class_of(shape)
    if class_name and all(map(text.is_plain_name, fields)):
        return bracketed(f"{class_name}(", list(fields.values()), ")", [f"{f}=" for f in fields])
    labels = [f"{text.string(name).text}: " for name in fields]
    display = bracketed("{", list(fields.values()), "}", labels)
    return call(class_name, display) if class_name else display


def _call(body: Body, node: nodes.Apply) -> Code:
    function, arguments = spine(node)
    if isinstance(function, nodes.Lam | nodes.TLam):
        code = Code(body.define_anonymous(function, len(arguments), "function"))
    else:
        code = expression(body, function).within(text.ATOM)
    parameters = body.writer.parameters_of(function)
    written = []
    for position, argument in enumerate(arguments):
        parameter = parameters[position] if position < len(parameters) else None
        is_generic = parameter is not None and parameter.type.shape.kind is Kind.VARIABLE
        if parameter and isinstance(argument, nodes.Lam | nodes.TLam):
            name = f"{code.text}_{parameter.name}"
            written.append(Code(body.define_anonymous(argument, 0, name)))
        elif is_generic:
            # From a bare literal, mypy would take the type variable to be Python's own int.
            written.append(_as_builder(argument, expression(body, argument)))
        else:
            written.append(expression(body, argument))
    together = len(parameters) or 1
    code = call(code.text, *written[:together])
    for extra in written[together:]:
        code = call(code.text, extra)
    return code
