"""Tools that change a module's code while it is imported.

A tool that only adds checks leaves the meaning as it was written, so the source can be read. Any
other import hook may have given the same text a different meaning.
"""

import sys
import warnings
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any

from numex_dsl.python.find.recompiling import Rewrite, is_copy, nested

_ONLY_ADD_CHECKS = ("typeguard", "beartype")
_NOT_HOOKS = ("_frozen_importlib", "_frozen_importlib_external", "zipimport", "_pytest")


def pytest_rewrite(function: FunctionType, text: str) -> Rewrite | None:
    """What pytest did to the function's asserts, if it did anything."""
    code = function.__code__
    names = (name for each in (code, *nested(code)) for name in each.co_names)
    rewriter = sys.modules.get("_pytest.assertion.rewrite")
    if rewriter is None or "@pytest_ar" not in names:
        return None
    config = getattr(_loader(function), "config", None)
    return partial(rewriter.rewrite_asserts, source=text.encode(), config=config)


def is_text_with_checks(function: FunctionType, text: str) -> bool:
    """Whether a run-time type checker made the function from this text."""
    if import_hook(function) not in _ONLY_ADD_CHECKS:
        return False
    code = function.__code__
    module = _compiled_by(_loader(function).source_to_code, text, code.co_filename)
    return module is not None and any(is_copy(code, each) for each in nested(module))


def import_hook(function: FunctionType) -> str | None:
    """The package whose hook imported the function's module."""
    loader = _loader(function)
    loader_class = loader if isinstance(loader, type) else type(loader)
    package = loader_class.__module__.partition(".")[0]
    return None if loader is None or package in _NOT_HOOKS else package


def _loader(function: FunctionType) -> Any:
    return getattr(function.__globals__.get("__spec__"), "loader", None)


@lru_cache(maxsize=32)
def _compiled_by(source_to_code: Any, text: str, file_name: str) -> CodeType | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            compiled: CodeType = source_to_code(text.encode(), file_name)
    except Exception:  # It is another package's code, so it may raise anything.
        return None
    return compiled
