"""Tells a file's edition from the names that it uses."""

from collections.abc import Iterable, Iterator, Sequence

from numex_dsl.core.editions import FAMILIES, Edition, families_with
from numex_dsl.core.nodes import FORMS
from numex_dsl.racket.syntax import Syntax

_CONSTRUCTORS = {own for e in FAMILIES for own, ours in e.meanings.items() if ours in FORMS}
# Racket has these names too, so only their first operand shows which is meant.
_SHARED_WITH_RACKET = ("first", "second", "apply", "letrec")
_MAKES_A_LIST = ("list", "cons", "quote", "map", "mupllist->racketlist", "numexlist->racketlist")
# What a name adds to the score of an edition that has it. Lesser clues add 1, to settle a tie.
_NAME = 10


def recognise(forms: Sequence[Syntax]) -> Edition:
    """The edition that explains the most. A name of another one is an error where it is used."""
    clues = Clues()
    clues.add(forms)
    return clues.best()


class Clues:
    """What the text that has been read so far says about its edition."""

    def __init__(self) -> None:
        self._scores = dict.fromkeys(FAMILIES, 0)
        self._own_names: set[str] = set()  # A file may define an `add` of its own.

    def add(self, forms: Sequence[Syntax]) -> None:
        code = list(_code(forms))
        for syntax in code:
            self._own_names.update(name for part in _binders(syntax) if (name := part.name))
        for syntax in code:
            if (name := syntax.name) is None:
                if syntax.head not in self._own_names and len(syntax.parts) > 1:
                    self._add_call(syntax.head, syntax.parts[1])
            elif name not in self._own_names and name not in _SHARED_WITH_RACKET:
                self._favour(families_with(name), _NAME)

    def best(self) -> Edition:
        return max(FAMILIES, key=self._scores.__getitem__)

    def _add_call(self, head: str | None, first: Syntax) -> None:
        if head in _SHARED_WITH_RACKET:
            having = families_with(head)
            if first.head in _MAKES_A_LIST:
                self._favour([edition for edition in FAMILIES if edition not in having], 1)
            elif isinstance(first.datum, str) or (
                first.head in _CONSTRUCTORS and first.head not in _SHARED_WITH_RACKET
            ):
                self._favour(having, 0 if first.head in self._own_names else _NAME)
        elif head in ("fun", "fun-challenge") and not isinstance(first.datum, str):
            no_name = False if first.datum is False else None
            self._favour([e for e in families_with(head) if e.no_name is no_name], 1)
        elif head == "require":
            required = first.datum
            self._favour([e for e in FAMILIES if e.interpreter_file == required], 1)

    def _favour(self, editions: Iterable[Edition], points: int) -> None:
        for edition in editions:
            self._scores[edition] += points


def _code(forms: Sequence[Syntax]) -> Iterator[Syntax]:
    """Every part that is not quoted."""
    pending = list(forms)
    while pending:
        yield (syntax := pending.pop())
        if syntax.head != "quote":
            pending += syntax.parts


def _binders(form: Syntax) -> list[Syntax]:
    """The names that a form of Racket binds."""
    head = form.head
    if head is None or len(form.parts) < 2:
        return []
    target, *rest = form.parts[1:]
    if head.startswith("define") or head in ("lambda", "λ"):
        return [target, *_declared(target)]
    if head.startswith(("let", "for/", "for*")) or head == "for":
        if target.name is not None and rest:  # A named let.
            return [target, *_declared(rest[0])]
        return _declared(target)
    return []


def _declared(names: Syntax) -> list[Syntax]:
    """`a` and `b`, for `(a [b 1])`."""
    return [part.parts[0] if part.parts else part for part in names.parts]
