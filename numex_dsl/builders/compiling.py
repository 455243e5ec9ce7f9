"""What the compiler makes of anything that lifts to a tree."""

from numex_dsl.builders.lifting import tree
from numex_dsl.core.errors import entry_point
from numex_dsl.engine import run


@entry_point
def generated_python(e: object, /) -> str:
    """The Python that the compiled engine runs for `e`. It is for reading, and may change.

    >>> import numex_dsl as numex
    >>> print(numex.generated_python(numex.num(2) + 3))
    def program():
        return 2 + 3
    """
    return run.generated_python(tree(e))
