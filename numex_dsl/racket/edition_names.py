"""Every Racket name that an edition brings: its constructors, accessors and functions."""

from collections.abc import Mapping
from functools import lru_cache

from numex_dsl.core.editions import FAMILIES, Edition
from numex_dsl.core.nodes import FORMS

# Students name the fields themselves. Each word here is one field, with its usual names.
# A form also answers to the names that its class has.
_FUNCTION = "nameopt/name/s1 formal/s2"
_FIELD_NAMES = {
    "num": "int/n/i/integer/number/num/val/value/e",
    "bool": "b/boolean/bool/bit/val/value/e",
    "var": "s/string/str/name/e",
    "closure": "env f/fun/func/function/lam",
    "lam": f"{_FUNCTION} body/e",
    "tlam": f"{_FUNCTION} arg-type/type body/e",
    "fun-challenge": f"{_FUNCTION} body/e freevars",
    "apply": "funexp actual",
    "with": "s/var/name e1/e e2/body",
    "key": "s e",
    "record": "k r/m",
    "value": "s r",
    "queue": "e q",
    "enqueue": "e q",
    "dequeue": "q",
    "extract": "q",
    "collection": "type/t",
}


def field_names(form: str) -> list[list[str]]:
    if form == "letrec":
        return [[name] for i in range(1, 6) for name in (f"s{i}", f"e{i}")]
    own: tuple[str, ...] = FORMS[form].__match_args__
    names = [[name.replace("_", "-")] for name in own]
    if own == ("e",):
        names[0].append("e1")
    for position, usual in enumerate(_FIELD_NAMES.get(form, "").split()):
        names[position][:0] = usual.split("/")
    return names


@lru_cache(maxsize=32)
def names_of(edition: Edition) -> Mapping[str, tuple[str, str]]:
    """Each name, with our name for it and its ending: `int-num` is `num` and `-num`."""
    names = {own: (ours, "") for own, ours in edition.meanings.items()}
    for form in filter(edition.has, FORMS):
        for ending in ["?", *(f"-{name}" for field in field_names(form) for name in field)]:
            names[edition.spell(form) + ending] = form, ending
    return names


def families_with(name: str) -> list[Edition]:
    return [edition for edition in FAMILIES if name in names_of(edition)]
