"""A tree in Graphviz's language."""

from numex_dsl.core import nodes
from numex_dsl.core.errors import error
from numex_dsl.core.short_text import atom_text
from numex_dsl.core.spelling import current_edition, written
from numex_dsl.core.tree import Node

MAX_DRAWN_NODES = 100_000

_HEADER = """digraph numex {
  ordering=out;
  node [shape=box, style="rounded,filled", fontname="monospace", color="#8c959f"];
  edge [arrowhead=none, fontname="monospace", color="#8c959f"];"""
_EXPRESSION_FIELDS = {"e", "e1", "e2", "e3", "e4", "body"}
_FILLS = {nodes.Var: "#ddf4ff", nodes.Num: "#dafbe1", nodes.Bool: "#dafbe1", nodes.Munit: "#dafbe1"}


def to_dot(node: Node) -> str:
    """One box for each form, with its operands below it from left to right."""
    if node.size > MAX_DRAWN_NODES:
        message = f"a tree of more than {MAX_DRAWN_NODES:,} nodes is too large to draw"
        raise error("limit", message, node.span)
    lines = [_HEADER]
    count = 0
    pending: list[tuple[int | None, str, object]] = [(None, "", node)]
    while pending:
        parent, edge, item = pending.pop()
        label, branches = outline(item)
        fill = _FILLS.get(type(item), "#f6f8fa") if isinstance(item, Node) else "#ffebe9"
        lines.append(f'  n{count} [label={_quoted(label)}, fillcolor="{fill}"];')
        if parent is not None:
            edge = f" [label={_quoted(edge)}]" if edge else ""
            lines.append(f"  n{parent} -> n{count}{edge};")
        pending += [(count, name, branch) for name, branch in reversed(branches)]
        count += 1
    return "\n".join([*lines, "}"])


def outline(item: object) -> tuple[str, list[tuple[str, object]]]:
    """The text in an item's box, and what hangs from it, each with the text on its edge."""
    if not isinstance(item, Node):
        return atom_text(item), []
    head, operands = written(current_edition(), item)
    if isinstance(item, nodes.Letrec | nodes.Closure):
        bound = zip(map(atom_text, operands[:-1:2]), operands[1::2], strict=True)
        return head, [*bound, ("", operands[-1])]
    words = [head]
    branches: list[tuple[str, object]] = []
    # A test that gives 1 or 0 is written with fewer operands than its node has.
    fields: tuple[str, ...] = item.__match_args__[: len(operands)]
    for field, operand in zip(fields, operands, strict=True):
        if isinstance(operand, Node) or field in _EXPRESSION_FIELDS:
            branches.append(("", operand))
        else:
            words.append(atom_text(operand))
    return " ".join(words), branches


def _quoted(text: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
