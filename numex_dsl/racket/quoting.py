"""From syntax to the value that quoting it gives."""

from numex_dsl.core.errors import error
from numex_dsl.racket.code import Task
from numex_dsl.racket.containers import Table, Vector
from numex_dsl.racket.data import Pair, Symbol, as_key, make_list
from numex_dsl.racket.literals import Foreign
from numex_dsl.racket.syntax import Bracketed, Dotted, Syntax
from numex_dsl.racket.unknown_names import unsupported


def datum_of(syntax: Syntax) -> Task:
    datum = syntax.datum
    if isinstance(datum, Foreign):
        raise unsupported(datum.description, syntax.span)
    if not isinstance(datum, list | Dotted | Bracketed):
        return Symbol(datum.name) if isinstance(datum, Symbol) else datum
    items = []
    for part in datum.items if isinstance(datum, Bracketed) else syntax.parts:
        items.append((yield datum_of(part)))
    if not isinstance(datum, Bracketed):
        return make_list(items) if isinstance(datum, list) else make_list(items[:-1], items[-1])
    if datum.prefix == "#":
        return Vector(items, is_mutable=False)
    if not all(isinstance(item, Pair) for item in items):
        raise error("syntax", "a #hash holds pairs such as (key . value)", syntax.span)
    return Table({as_key(pair.car): pair.cdr for pair in items}, is_mutable=False)
