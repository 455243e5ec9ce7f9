"""Any tree as calls of the node constructors, whether or not it has a type."""

import textwrap
from collections import Counter
from typing import Any

from numex_dsl import nodes as constructors
from numex_dsl.convert.python_text import WIDTH, Code, Module, bracketed, call, integer, string
from numex_dsl.core import nodes
from numex_dsl.core.errors import error
from numex_dsl.core.tree import Node, distinct_nodes, fold

_CONSTRUCTORS = {getattr(constructors, name): f"nodes.{name}" for name in constructors.__all__}
_CONSTRUCTORS[nodes.Letrec] = "nodes.letrec"
_DEEPEST = 12  # A deeper part gets a name of its own, since Python's parser has a limit.
_SMALL = 4  # Nodes. A larger part that is shared gets a name too, and so stays shared.


def write_plain(root: Node, name: str, module: Module, *, reason: str) -> None:
    """`reason` says why the program is not written as functions."""
    module.from_numex.add("nodes")
    uses = Counter(id(operand) for node in distinct_nodes(root) for operand in node.operands())
    comment = f"This program is written with node constructors, because {reason}."
    lines = textwrap.wrap(comment, WIDTH, initial_indent="# ", subsequent_indent="# ")

    def write(node: Node, parts: list[Any]) -> tuple[Code, int]:
        operands, depth = [], 1
        for operand, part in zip(node.operands(), parts, strict=True):
            if isinstance(operand, Node):
                operands.append(part[0])
                depth = max(depth, part[1] + 1)
            else:
                operands.append(_constant(operand, node))
        code = _constructed(node, operands)
        if node is not root and (depth >= _DEEPEST or uses[id(node)] > 1 and node.size > _SMALL):
            part_name = module.names.fresh("part")
            lines.extend(code.lines(f"{part_name} = "))
            return Code(part_name), 0
        return code, depth

    code, _ = fold(root, write)
    module.blocks.append([*lines, *code.lines(f"{name} = ")])


def _constructed(node: Node, operands: list[Code]) -> Code:
    if type(node) not in _CONSTRUCTORS:
        raise error("malformed", f"{type(node).__name__} is no NUMEX form", node.span)
    if isinstance(node, nodes.Closure):
        pairs = zip(operands[:-1:2], operands[1::2], strict=True)
        operands = [bracketed("[", [bracketed("(", p, ")") for p in pairs], "]"), operands[-1]]
    return call(_CONSTRUCTORS[type(node)], *operands)


def _constant(value: object, holder: Node) -> Code:
    match value:
        case None | bool():
            return Code(repr(value))
        case int() if type(value) is int:
            return integer(value)
        case float() if type(value) is float:
            return Code(f'float("{value!r}")')
        case str():
            return string(value)
        case frozenset() if all(isinstance(member, str) for member in value):
            return call("frozenset", bracketed("[", [string(name) for name in sorted(value)], "]"))
    message = f"{holder.form} holds a {type(value).__name__}, which cannot be written as Python"
    raise error("malformed", message, holder.span, value=holder)
