"""Quick methods: Python that gives just what a library function's NUMEX definition gives.

    bits        the methods for `library/bits.py`, and for powers
    chains      the methods that build NUMEX lists
    comparing   the methods that sort and search them
    versions    a list or a dict that changes in place, while its older versions stay valid
    indexed     the methods for `library/indexed.py`
    tables      the methods for `library/tables.py`
    in_place    quicker changes to those two, for when nobody can see the old version

A method that does not suit its arguments raises one of `UNSUITED`, before it has changed anything.
The definition then runs, and gives the value or the error.
"""

from collections.abc import Callable, Iterable

from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.quick import bits, chains, comparing, in_place, indexed, tables

Method = Callable[..., RuntimeValue]
UNSUITED = (TypeError, AttributeError, LookupError, ValueError, OverflowError)


def _by_name(*groups: Iterable[Method]) -> dict[str, Method]:
    return {method.__name__: method for group in groups for method in group}


# By the name in `@library_function(native=...)`.
METHODS = _by_name(bits.METHODS, chains.METHODS, comparing.METHODS, indexed.METHODS, tables.METHODS)
IN_PLACE = _by_name(in_place.METHODS)

# What the compiler may assume of a method, and of its definition too.
GIVE_INTEGERS = frozenset(_by_name(bits.METHODS))
COMPARERS = frozenset(_by_name(comparing.METHODS))
# These give a new indexed list or table.
MAKERS = frozenset(["filled", "indexed", "table", "set_of"])
# These give the next version of one, and those read one. Each has the position of that argument.
CHANGERS = {name: 1 if name.endswith("entry") else 0 for name in IN_PLACE}
READERS = {
    **dict.fromkeys(["item_at", "elements", "picked", "entries", "keys", "insertions"], 0),
    "look_up": 1,
}
