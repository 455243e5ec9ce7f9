import builtins
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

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

class Node:
    form: ClassVar[str]

class andalso(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class apair(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class apply(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class bool_(Node):
    __match_args__ = ("b",)
    b: bool
    def __init__(self, b: bool, *, span: Any = ...) -> None: ...

class closure(Node):
    __match_args__ = ("env", "f")
    env: Sequence[tuple[str, Node]]
    f: Node
    def __init__(self, env: Sequence[tuple[str, Node]], f: Node, *, span: Any = ...) -> None: ...

class cnd(Node):
    __match_args__ = ("e1", "e2", "e3")
    e1: Node
    e2: Node
    e3: Node
    def __init__(self, e1: Node, e2: Node, e3: Node, *, span: Any = ...) -> None: ...

class collection(Node):
    __match_args__ = ("type",)
    type: str | Node
    def __init__(self, type: str | Node, *, span: Any = ...) -> None: ...

class dequeue(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class div(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class enqueue(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class extract(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class first(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class fun_challenge(Node):
    __match_args__ = ("nameopt", "formal", "body", "freevars")
    nameopt: str | None
    formal: str
    body: Node
    freevars: frozenset[str]
    def __init__(
        self,
        nameopt: str | None,
        formal: str,
        body: Node,
        freevars: frozenset[str],
        *,
        span: Any = ...,
    ) -> None: ...

class function(Node):
    __match_args__ = ("input_type", "output_type")
    input_type: str | Node
    output_type: str | Node
    def __init__(
        self, input_type: str | Node, output_type: str | Node, *, span: Any = ...
    ) -> None: ...

class ifleq(Node):
    __match_args__ = ("e1", "e2", "e3", "e4")
    e1: Node
    e2: Node
    e3: Node
    e4: Node
    def __init__(self, e1: Node, e2: Node, e3: Node, e4: Node, *, span: Any = ...) -> None: ...

class ifnzero(Node):
    __match_args__ = ("e1", "e2", "e3")
    e1: Node
    e2: Node
    e3: Node
    def __init__(self, e1: Node, e2: Node, e3: Node, *, span: Any = ...) -> None: ...

class iseq(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class isgt(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class isls(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class ismunit(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class isnumexlist(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class key(Node):
    __match_args__ = ("s", "e")
    s: str
    e: Node
    def __init__(self, s: str, e: Node, *, span: Any = ...) -> None: ...

class lam(Node):
    __match_args__ = ("nameopt", "formal", "body")
    nameopt: str | None
    formal: str
    body: Node
    def __init__(
        self,
        nameopt: str | None,
        formal: str,
        body: Node,
        *,
        span: Any = ...,
        annotation: object = None,
    ) -> None: ...

class minus(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class mult(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class munit(Node):
    __match_args__ = ()
    def __init__(self, *, span: Any = ...) -> None: ...

class neg(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class num(Node):
    __match_args__ = ("int",)
    int: builtins.int
    def __init__(self, int: builtins.int, *, span: Any = ...) -> None: ...

class orelse(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class plus(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class queue(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class record(Node):
    __match_args__ = ("e1", "e2")
    e1: Node
    e2: Node
    def __init__(self, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

class second(Node):
    __match_args__ = ("e",)
    e: Node
    def __init__(self, e: Node, *, span: Any = ...) -> None: ...

class tlam(Node):
    __match_args__ = ("nameopt", "formal", "arg_type", "body")
    nameopt: str | None
    formal: str
    arg_type: str | Node
    body: Node
    def __init__(
        self, nameopt: str | None, formal: str, arg_type: str | Node, body: Node, *, span: Any = ...
    ) -> None: ...

class value(Node):
    __match_args__ = ("s", "e")
    s: str
    e: Node
    def __init__(self, s: str, e: Node, *, span: Any = ...) -> None: ...

class var(Node):
    __match_args__ = ("s",)
    s: str
    def __init__(self, s: str, *, span: Any = ...) -> None: ...

class with_(Node):
    __match_args__ = ("s", "e1", "e2")
    s: str
    e1: Node
    e2: Node
    def __init__(self, s: str, e1: Node, e2: Node, *, span: Any = ...) -> None: ...

def from_numex_list(chain: Node, /) -> list[Any]: ...
def ifmunit(e: Node, then: Node, otherwise: Node, /) -> Node: ...
def ifneq(a: Node, b: Node, then: Node, otherwise: Node, /) -> Node: ...
def letrec(*parts: str | Node) -> Node: ...
def to_numex_list(items: Iterable[Any], /) -> Node: ...
def with_star(bindings: Iterable[tuple[str, Node]], body: Node, /) -> Node: ...
