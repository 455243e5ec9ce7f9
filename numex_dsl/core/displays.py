"""How a node shows itself.

Python and Jupyter ask the node, but the printer and the stepper do the work, and they import the
nodes. So the package's `__init__.py`, which always runs first, hands their functions in here.
"""

from collections.abc import Callable
from typing import Any, Protocol


class _Printer(Protocol):
    def __call__(self, node: Any, /, *, cut_at: int | None = None) -> str: ...


as_text: _Printer
as_html: Callable[[Any], str]


def install(text: _Printer, html: Callable[[Any], str]) -> None:
    global as_text, as_html
    as_text, as_html = text, html
