"""Finds the files that a program requires. Only .rkt files in or below its own folder are read."""

import os
from collections.abc import Iterator, Sequence

from numex_dsl.core.editions import FAMILIES
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, printable
from numex_dsl.racket.files import FileSource, read_file
from numex_dsl.racket.reader import read
from numex_dsl.racket.syntax import Syntax

_INTERPRETER_FILES = {edition.interpreter_file for edition in FAMILIES}
_STRUCTS = {"struct", "define-struct"}


def is_interpreter(forms: Sequence[Syntax]) -> bool:
    """Whether a file declares the course's structs, or defines the function that runs them."""
    names = [name.name for form in forms if (name := form.defined_name)]
    structs = {form.parts[1].name for form in forms if form.head in _STRUCTS and form.parts[1:]}
    return "eval-under-env" in names or {"var", "apair"} <= structs


def refuse_interpreter(forms: Sequence[Syntax]) -> None:
    heads = {form.head for form in forms}
    # With no struct of its own, it can be run on the programs that stand in it.
    if is_interpreter(forms) and (heads & _STRUCTS or heads <= {"define", "require", "provide"}):
        name = printable(forms[0].source.name)
        message = f"{name} is an interpreter, not a NUMEX program"
        raise error("unsupported", message, hint=f"to check it, use: numex grade {name}")


def _is_the_courses(path: Syntax) -> bool:
    return os.path.basename(path.datum).lower() in _INTERPRETER_FILES


def names_an_interpreter(forms: Sequence[Syntax]) -> bool:
    return any(map(_is_the_courses, _paths(forms)))


def library_source(path: Syntax) -> Source | str | None:
    """The file that a `require` names, or else why it is not read. None for an interpreter."""
    return None if _is_the_courses(path) else _source_in_folder(path)


def declared_fields(path: Syntax) -> dict[str, list[str | None]]:
    """The fields of each struct of an interpreter that we stand in for, if it can be read."""
    try:
        source = _source_in_folder(path)
        forms = read(source) if isinstance(source, Source) else []
    except NumexError:
        return {}
    return {
        name: [field.name for field in form.parts[2].parts]
        for form in forms
        if form.head in _STRUCTS and len(form.parts) > 2 and (name := form.parts[1].name)
    }


def _source_in_folder(path: Syntax) -> Source | str:
    name, source = path.datum, path.source
    if not isinstance(source, FileSource):
        return "only a program in a file can require another file"
    place = os.path.join(os.path.dirname(source.name), name)
    if "\0" in name or not name.endswith(".rkt") or not os.path.realpath(place).endswith(".rkt"):
        return "it is not a .rkt file"
    if not os.path.realpath(place).startswith(os.path.join(source.folder, "")):
        return "it is outside the program's folder"
    return read_file(place, source.folder) if os.path.isfile(place) else "there is no such file"


def _paths(forms: Sequence[Syntax]) -> Iterator[Syntax]:
    for form in forms:
        if form.head == "require":
            yield from (part for part in form.walk() if isinstance(part.datum, str))
        elif form.head in ("module", "module+"):
            yield from _paths([part for part in form.parts if part.head == "require"])


def with_required(forms: Sequence[Syntax]) -> list[Syntax]:
    """The forms, and those of the files that they load. Together they show the edition."""
    found, seen, pending = list(forms), set(), list(_paths(forms))
    while pending:
        try:
            source = library_source(pending.pop())
            if isinstance(source, Source) and (place := os.path.realpath(source.name)) not in seen:
                seen.add(place)
                if not is_interpreter(more := read(source)):
                    found += more
                    pending += _paths(more)
        except NumexError:
            continue  # It is reported where the file is required.
    return found
