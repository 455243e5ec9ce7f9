"""Which of Racket's libraries there are, and what a file must require to use a name."""

from functools import cache

from numex_dsl.core.package_files import package_text

# The top-level collections of a full Racket that a student's file may name.
_COLLECTIONS = frozenset(
    "2htdp compatibility data errortrace htdp json lang math mzlib mzscheme net plai profile r5rs "
    "racket rackunit rnrs scheme scribble srfi syntax test-engine typed xml".split()
)


@cache
def _sections() -> dict[str, frozenset[str]]:
    blocks = package_text("racket/racket_libraries.txt").split("\n[")[1:]
    return {block[: block.index("]")]: frozenset(block.split()[1:]) for block in blocks}


def exports(library: str) -> frozenset[str] | None:
    """What it adds to racket/base. None if we do not have its list."""
    if library in ("racket", "racket/main", "racket/gui", "scheme"):
        return frozenset().union(*(v for k, v in _sections().items() if k.startswith("racket/")))
    if library == "rackunit/gui":
        return frozenset(["test/gui"])
    if library in ("racket/base", "scheme/base"):
        return frozenset()
    return _sections().get(library)


@cache
def library_of(name: str) -> str | None:
    """None for a name that racket/base has, or that we know nothing about."""
    found = [title for title, names in _sections().items() if name in names]
    return next((title for title in found if title.startswith("rack")), None)


def exists(library: str) -> bool:
    collection, _, rest = library.partition("/")
    if collection in ("racket", "rackunit") and rest:
        return f"{collection}/{rest.partition('/')[0]}" in _sections()["modules"]
    return collection in _COLLECTIONS


def is_macro(name: str) -> bool:
    return name in _sections()["macros"]


@cache
def is_rackets(name: str) -> bool:
    lines = package_text("racket/racket_names.txt").splitlines()[1:]
    return any(name in line.split() for line in lines if name in line) or bool(library_of(name))
