"""What to tell the user when a function's source cannot be used."""

from types import CodeType

from numex_dsl.python.find.by_code import ByCode

NO_SOURCE = "Python kept no source for this function; put it in a file or a notebook"
_hints: ByCode[str] = ByCode()


def note_difference(code: CodeType, import_hook: str | None) -> None:
    """Remember that the code has a file, but is not what that file says."""
    if import_hook:
        hint = (
            f"an import hook ({import_hook}) rewrote this function, or its file has changed; "
            "import the module again without the hook"
        )
    else:
        hint = "this function's file has changed since Python read it; run or import it again"
    _hints.put(code, hint)


def why_no_source(code: CodeType) -> str:
    """A hint, after `find_source` has given None for a function with this code."""
    return _hints.get(code) or NO_SOURCE
