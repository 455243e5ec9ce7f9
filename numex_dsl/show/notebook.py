"""Rich displays for Jupyter."""

from html import escape

from numex_dsl.core.tree import Node


def tree_html(node: Node) -> str:
    return f"<pre>{escape(repr(node))}</pre>"
