"""A function's parameters and annotations.

From Python 3.14, an annotation is evaluated when it is first read, and that can fail. Here, such an
annotation is given as its text, like one that was written in quotes.
"""

import functools
import inspect
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any

if sys.version_info >= (3, 14):
    from annotationlib import Format


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """The function's own signature, even if it wraps another function."""
    try:
        return inspect.signature(function, follow_wrapped=False)
    except Exception:  # An annotation is the user's code, so it may raise anything.
        if sys.version_info >= (3, 14):
            return inspect.signature(
                function, follow_wrapped=False, annotation_format=Format.STRING
            )
        raise


def copy_metadata(wrapper: Any, function: Callable[..., Any]) -> None:
    """Give `wrapper` the name, the docstring and the annotations of `function`."""
    functools.update_wrapper(wrapper, function, updated=())
    if sys.version_info >= (3, 14) and not isinstance(wrapper, FunctionType):
        # Only a real function makes its `__annotations__` from the `__annotate__` that was copied.
        try:
            wrapper.__annotations__ = getattr(function, "__annotations__", {})
        except Exception:
            wrapper.__annotations__ = inspect.get_annotations(function, format=Format.STRING)
