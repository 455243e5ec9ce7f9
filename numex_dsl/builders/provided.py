"""What builders need from the folders above them, such as the library function behind `+`.

Those folders register it here. The package's `__init__.py` hands in the way to load them.
"""

from collections.abc import Callable
from typing import Any

_provided: dict[str, Any] = {}
load: Callable[[], object]


def load_with(loader: Callable[[], object]) -> None:
    global load
    load = loader


def register(name: str, thing: object) -> None:
    _provided[name] = thing


def get(name: str) -> Any:
    if name not in _provided:
        load()
    return _provided[name]
