"""The course's macros and list conversions, on trees."""

from collections.abc import Iterable
from typing import Any

from numex_dsl.core.errors import error
from numex_dsl.core.nodes import APair, Cnd, IsEq, IsMunit, Munit, With, quick_pair
from numex_dsl.core.printer import describe
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import spell
from numex_dsl.core.tree import Node


def ifmunit(e: Node, then: Node, otherwise: Node, span: Span | None) -> Node:
    return Cnd(IsMunit(e, span=span), then, otherwise, span=span)


def ifneq(a: Node, b: Node, then: Node, otherwise: Node, span: Span | None) -> Node:
    return Cnd(IsEq(a, b, span=span), otherwise, then, span=span)


def with_star(bindings: Iterable[tuple[str, Node]], body: Node, span: Span | None) -> Node:
    for name, expression in reversed(list(bindings)):
        body = With(name, expression, body, span=span)
    return body


def to_numex_list(items: Iterable[Any], span: Span | None) -> Node:
    result: Node = Munit(span=span)
    for item in reversed(list(items)):
        result = quick_pair(item, result, span)
    return result


def from_numex_list(chain: object, span: Span | None) -> list[Any]:
    items = []
    while isinstance(chain, APair):
        items.append(chain.e1)
        chain = chain.e2
    if not isinstance(chain, Munit):
        message = f"a list ends in {spell('munit')}, not in {describe(chain)}"
        raise error("type", message, span, value=chain)
    return items
