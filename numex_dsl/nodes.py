"""Every form under its course name, for trees that the typed builders would refuse.

Nothing is lifted or checked here: `plus(num(1), bool_(True))` and `var("nowhere")` are built as
written, and fail when they run. Each name but the macros is a class, so `match` works on it.
A name that Python has taken ends in an underscore. Of a node, `form` and its fields are public.
"""

from collections.abc import Iterable
from typing import Any

from numex_dsl.core import macros as _macros
from numex_dsl.core import nodes as _nodes
from numex_dsl.core.callers import caller_span as _caller_span
from numex_dsl.core.errors import entry_point as _entry_point
from numex_dsl.core.errors import error as _error
from numex_dsl.core.tree import Node

__all__ = [
    "Node",
    "andalso",
    "apair",
    "apply",
    "bool_",
    "closure",
    "cnd",
    "collection",
    "dequeue",
    "div",
    "enqueue",
    "extract",
    "first",
    "from_numex_list",
    "fun_challenge",
    "function",
    "ifleq",
    "ifmunit",
    "ifneq",
    "ifnzero",
    "iseq",
    "isgt",
    "isls",
    "ismunit",
    "isnumexlist",
    "key",
    "lam",
    "letrec",
    "minus",
    "mult",
    "munit",
    "neg",
    "num",
    "orelse",
    "plus",
    "queue",
    "record",
    "second",
    "tlam",
    "to_numex_list",
    "value",
    "var",
    "with_",
    "with_star",
]

num = _nodes.Num
bool_ = _nodes.Bool
munit = _nodes.Munit
var = _nodes.Var
plus = _nodes.Plus
minus = _nodes.Minus
mult = _nodes.Mult
div = _nodes.Div
neg = _nodes.Neg
andalso = _nodes.AndAlso
orelse = _nodes.OrElse
iseq = _nodes.IsEq
isls = _nodes.IsLs
isgt = _nodes.IsGt
cnd = _nodes.Cnd
ifnzero = _nodes.IfNZero
ifleq = _nodes.IfLeq
with_ = _nodes.With
lam = _nodes.Lam
tlam = _nodes.TLam
fun_challenge = _nodes.FunChallenge
apply = _nodes.Apply
apair = _nodes.APair
first = _nodes.First
second = _nodes.Second
ismunit = _nodes.IsMunit
isnumexlist = _nodes.IsNumexList
key = _nodes.Key
record = _nodes.Record
value = _nodes.Value
queue = _nodes.Queue
enqueue = _nodes.Enqueue
extract = _nodes.Extract
dequeue = _nodes.Dequeue
closure = _nodes.Closure
collection = _nodes.Collection
function = _nodes.FunctionType


@_entry_point
def letrec(*parts: str | Node) -> Node:
    """`letrec(s1, e1, ..., sn, en, body)`."""
    if len(parts) % 2 == 0:
        message = "letrec takes names with their values, then a body"
        raise _error("malformed", message, _caller_span())
    return _nodes.Letrec.from_operands(parts, _caller_span())


def ifmunit(e: Node, then: Node, otherwise: Node, /) -> Node:
    """`then` if `e` is munit, else `otherwise`."""
    return _macros.ifmunit(e, then, otherwise, _caller_span())


def ifneq(a: Node, b: Node, then: Node, otherwise: Node, /) -> Node:
    """`then` if `a` and `b` differ, else `otherwise`."""
    return _macros.ifneq(a, b, then, otherwise, _caller_span())


def with_star(bindings: Iterable[tuple[str, Node]], body: Node, /) -> Node:
    """The course's `with*`."""
    return _macros.with_star(bindings, body, _caller_span())


def to_numex_list(items: Iterable[Any], /) -> Node:
    """The course's `racketlist->numexlist`."""
    return _macros.to_numex_list(items, _caller_span())


@_entry_point
def from_numex_list(chain: Node, /) -> list[Any]:
    """The course's `numexlist->racketlist`."""
    return _macros.from_numex_list(chain, _caller_span())
