"""A program's tree as text, with the place in the source that each part comes from."""

from typing import TypedDict

from numex_dsl.core.printer import indented, node_ranges, one_line
from numex_dsl.core.tree import Node
from numex_dsl.playground.messages import Messages, Place, page_offset

MAX_NODES_SHOWN = 20_000
_BEGINNING = 2000  # Characters shown of a larger tree.


class Part(TypedDict):
    start: int
    end: int
    source: Place


class TreeView(TypedDict):
    text: str
    parts: list[Part]  # In the order in which they start.


def tree_view(root: Node, width: int, messages: Messages) -> TreeView:
    if root.size > MAX_NODES_SHOWN:
        remark = f";; The tree has more than {MAX_NODES_SHOWN:,} nodes. This is how it begins."
        return TreeView(text=f"{remark}\n{one_line(root, cut_at=_BEGINNING)}", parts=[])
    text = indented(root, width)
    parts = [
        Part(start=page_offset(text, start), end=page_offset(text, end), source=place)
        for node, start, end in node_ranges(root, text)
        if (place := messages.place(node.span))
    ]
    return TreeView(text=text, parts=parts)
