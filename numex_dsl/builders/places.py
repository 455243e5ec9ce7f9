"""Which line of the user's is being built, for the spans of nodes and of refusals."""

from __future__ import annotations

from contextvars import ContextVar
from typing import Literal

from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Span

# While Python runs the user's code, the stack says where we are. While we read a function's
# source instead, we say so ourselves: a span, or None inside the library.
Site = Span | None | Literal["caller"]
_site: ContextVar[Site] = ContextVar("site", default="caller")


def here() -> Span | None:
    site = _site.get()
    return caller_span() if isinstance(site, str) else site


class at:
    """`with at(span):` makes `here()` give that span."""

    def __init__(self, site: Site) -> None:
        self._site: Site = site

    def __enter__(self) -> None:
        self._token = _site.set(self._site)

    def __exit__(self, *_: object) -> None:
        _site.reset(self._token)


def explained(remark: str) -> at:
    """For a form that the user did not write, and that may fail: say what the failure means."""
    span = here()
    return at(span and span._replace(remark=remark))


def mismatch(message: str, hint: str | None = None) -> NumexError:
    return error("type", message, here(), hint=hint)


def unsupported(message: str, hint: str) -> NumexError:
    return error("unsupported", message, here(), hint=hint)


def unknown_type(construct: str) -> NumexError:
    return mismatch(
        f"{construct} means different things for different types, and this type is not known",
        "annotate the parameter, variable or function result that the value comes from",
    )
