"""Quick methods: Python that gives just what a library function's NUMEX definition gives.

    versions   a list or a dict that changes in place, while its older versions stay valid
    indexed    the methods for `library/indexed.py`
    tables     the methods for `library/tables.py`
    bits       the methods for `library/bits.py`

A method that does not suit its arguments raises one of `UNSUITED`, before it has changed anything.
The definition then runs, and gives the value or the error.
"""

from collections.abc import Callable

from numex_dsl.core.values import RuntimeValue
from numex_dsl.engine.quick import bits, indexed, tables

UNSUITED = (TypeError, AttributeError, LookupError, ValueError, OverflowError)

# By the name in `@library_function(native=...)`.
METHODS: dict[str, Callable[..., RuntimeValue]] = {
    method.__name__: method for method in (*indexed.METHODS, *tables.METHODS, *bits.METHODS)
}
GIVE_INTEGERS = frozenset(method.__name__ for method in bits.METHODS)
