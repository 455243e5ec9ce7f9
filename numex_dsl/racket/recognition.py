"""Tells a file's edition from the names that it uses."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from numex_dsl.core.editions import FAMILIES, NUMEX, Edition
from numex_dsl.core.nodes import FORMS
from numex_dsl.racket.edition_names import families_with, names_of
from numex_dsl.racket.long_data import LongData
from numex_dsl.racket.required_files import with_required
from numex_dsl.racket.syntax import Syntax

# Racket has these names too, so only their first operand shows which is meant.
SHARED_WITH_RACKET = ("first", "second", "apply", "letrec")
_CONSTRUCTORS = {own for e in FAMILIES for own, ours in e.meanings.items() if ours in FORMS}
_MAKES_A_LIST = ("list", "cons", "quote", "map", "mupllist->racketlist", "numexlist->racketlist")


def recognise(forms: Sequence[Syntax], among: Sequence[Edition] = FAMILIES) -> Edition:
    """The edition that explains the most. A name of another one is an error where it is used."""
    return Clues(forms).best(among)


class Clues:
    """What a text, with the files that it requires, says about its edition."""

    def __init__(self, forms: Sequence[Syntax], defined: Iterable[str] = ()) -> None:
        self.uses: Counter[str] = Counter()  # Of each name that some edition has.
        self.first_use: dict[str, Syntax] = {}
        self._lesser: Counter[Edition] = Counter()  # These only settle a tie.
        code = list(_code(with_required(forms)))
        # A file may define an `add` of its own.
        self._own_names = {*defined, *(part.name for syntax in code for part in _binders(syntax))}
        wanted = {name for edition in FAMILIES for name in names_of(edition)}
        wanted -= {*self._own_names, *SHARED_WITH_RACKET}
        for syntax in code:
            if type(syntax) is LongData:
                for name, count in syntax.names:
                    if name.name in wanted:
                        self._add_name(name, count)
            elif type(syntax.datum) is not list:
                if syntax.name in wanted:
                    self._add_name(syntax)
            elif len(syntax.datum) > 1 and (head := syntax.head) not in self._own_names:
                self._add_call(head, syntax)

    def best(self, among: Sequence[Edition] = FAMILIES) -> Edition:
        """The first of those that fit equally well."""
        return max(among, key=lambda edition: (self.explained(edition), self._lesser[edition]))

    def explained(self, edition: Edition) -> int:
        return sum(count for name, count in self.uses.items() if name in names_of(edition))

    def _add_name(self, syntax: Syntax, count: int = 1) -> None:
        self.uses[syntax.datum.name] += count
        self.first_use.setdefault(syntax.datum.name, syntax)

    def _add_call(self, head: str | None, call: Syntax) -> None:
        first = call.parts[1]
        if head in SHARED_WITH_RACKET:
            if first.head in _MAKES_A_LIST:
                self._lesser.update(e for e in FAMILIES if head not in e.meanings)
            elif self._is_constructor(first.head) or isinstance(first.datum, str):
                self._add_name(call.parts[0])
            else:  # More often the constructor, but that alone takes no file away from NUMEX.
                self._lesser.update({NUMEX, *families_with(head)})
        elif head in ("fun", "fun-challenge") and not isinstance(first.datum, str):
            no_name = False if first.datum is False else None
            self._lesser.update(2 * [e for e in families_with(head) if e.no_name is no_name])
        elif head == "require":
            required = [part.datum for part in call.parts]
            self._lesser.update(e for e in FAMILIES if e.interpreter_file in required)

    def _is_constructor(self, name: str | None) -> bool:
        return name in _CONSTRUCTORS and not (name in SHARED_WITH_RACKET or name in self._own_names)


def _code(forms: Sequence[Syntax]) -> Iterator[Syntax]:
    """Every part that is not quoted, in written order."""
    pending = list(reversed(forms))
    while pending:
        yield (syntax := pending.pop())
        if type(syntax) is LongData:
            continue
        if type(syntax.datum) is list and syntax.head not in ("quote", "struct"):
            pending += reversed(syntax.datum)


def _binders(form: Syntax) -> list[Syntax]:
    """The names that a form of Racket binds."""
    head = form.head
    if head is None or type(form) is LongData or len(form.parts) < 2:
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
