"""The editions of the language, as a table.

Every edition's programs become the same nodes. An edition only says which forms and functions it
has, and what it calls them. `spelling.py` goes between those names and the nodes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from numex_dsl.core.callers import caller_span
from numex_dsl.core.errors import error
from numex_dsl.core.spans import printable


@dataclass(frozen=True, eq=False, repr=False)
class Edition:
    name: str  # What `--edition` takes.
    title: str  # What a message calls it.
    # Each form, macro and function that it has: our name for it, and its own.
    spellings: Mapping[str, str]
    has_booleans: bool = True  # Without them, a test gives the number 1 or 0.
    # The branching forms whose two branches stand in the opposite order to ours.
    swapped: frozenset[str] = frozenset()
    no_name: None | bool = None  # In place of a function's name: null, or #f.
    letrec_bindings: int | None = None  # None is any number.
    rejects_malformed: bool = True  # Whether the handout says that (int "hi") must fail.
    interpreter_file: str = "project.rkt"
    parts: tuple[str, ...] = ()  # Those of `PARTS` that a later edition has.

    @cached_property
    def meanings(self) -> Mapping[str, str]:
        """Our name for each of its own."""
        return {own: ours for ours, own in self.spellings.items()}

    @property
    def language(self) -> str:
        return "MUPL" if self.title.startswith("MUPL") else "NUMEX"

    @property
    def no_name_text(self) -> str:
        return "#f" if self.no_name is False else "null"

    def has(self, ours: str) -> bool:
        return ours in self.spellings

    def spell(self, ours: str) -> str:
        """Its own name for something. What it does not have keeps our name."""
        return self.spellings.get(ours, ours)

    def __repr__(self) -> str:
        return f"<edition {self.name}>"


def _spellings(*texts: str) -> dict[str, str]:
    """A word `add=plus` says that `add` is our `plus`. Any other word is spelled as ours is."""
    words = [word.split("=") for text in texts for word in text.split()]
    return {word[-1]: word[0] for word in words}


_EVALUATOR = "eval-exp eval-under-env envlookup"
_CHALLENGE = "fun-challenge compute-free-vars eval-exp-c eval-under-env-c"

# Each later edition has the base, and some of the other parts.
PARTS = {
    "base": "num bool munit var plus minus mult div neg andalso orelse iseq cnd ifnzero ifleq with "
    "lam apply closure apair 1st 2nd ismunit ifmunit ifneq with* numex-filter numex-all-gt "
    f"racketlist->numexlist numexlist->racketlist {_EVALUATOR}",
    "letrec2": "letrec",
    "letrec3": "letrec",
    "letrec4": "letrec",
    "records": "key record value",
    "queues": "queue enqueue extract dequeue",
    "isnumexlist": "isnumexlist",
    "comparisons": "isls isgt",
    "folds": "numex-fold numex-concat numex-bind",
    "challenge": _CHALLENGE,
    "types": "tlam collection function infer-exp infer-under-env",
}


def with_parts(parts: Sequence[str], name: str | None = None) -> Edition:
    """The later edition that has the base and these parts."""
    counts = {int(part[-1]) for part in parts if part.startswith("letrec")}
    if len(counts) > 1:
        raise error("malformed", "an edition has one letrec")
    name = name or ",".join(parts)
    return Edition(
        name,
        f"the edition {name}",
        _spellings(*(PARTS[part] for part in ("base", *parts))),
        letrec_bindings=min(counts, default=None),
        parts=tuple(parts),
    )


# All the later editions together. It is what we speak when nothing says otherwise.
NUMEX = replace(
    with_parts([part for part in PARTS if part not in ("letrec3", "letrec4")], "numex"),
    title="NUMEX",
    letrec_bindings=None,
)

_WITHOUT_BOOLEANS = (
    "int=num var add=plus fun=lam call=apply mlet=with apair closure mlet*=with* ifeq "
    f"{_EVALUATOR} {_CHALLENGE}"
)
_MUPL_LISTS = (
    "racketlist->mupllist=racketlist->numexlist mupllist->racketlist=numexlist->racketlist"
)

NUMEX_2017 = Edition(
    "numex-2017",
    "NUMEX 2017",
    _spellings(
        _WITHOUT_BOOLEANS,
        "mult neg islthan=isls ifzero=ifnzero ifgthan=ifleq first=1st second=2nd",
        "munit ismunit ifmunit numex-map numex-mapAddN racketlist->numexlist numexlist->racketlist",
    ),
    has_booleans=False,
    swapped=frozenset({"ifnzero", "ifleq"}),
)
MUPL = Edition(
    "mupl",
    "MUPL (Coursera)",
    _spellings(
        _WITHOUT_BOOLEANS,
        "ifgreater=ifleq fst=1st snd=2nd aunit=munit isaunit=ismunit ifaunit=ifmunit",
        f"mupl-map=numex-map mupl-mapAddN=numex-mapAddN {_MUPL_LISTS}",
    ),
    has_booleans=False,
    swapped=frozenset({"ifleq"}),
    no_name=False,
    rejects_malformed=False,
    interpreter_file="hw5.rkt",
)
MUPL_341 = Edition(
    "mupl-341",
    "MUPL (CSE 341)",
    _spellings(
        _WITHOUT_BOOLEANS,
        "isgreater=isgt ifnz=ifnzero first=1st second=2nd munit ismunit ifmunit",
        f"mupl-filter mupl-all-gt=numex-all-gt {_MUPL_LISTS}",  # Its filter is not our filter.
    ),
    has_booleans=False,
    rejects_malformed=False,
    interpreter_file="hw5.rkt",
)

# These can be told apart by their names. The first is preferred where several fit.
FAMILIES = (NUMEX, NUMEX_2017, MUPL, MUPL_341)

_LATER = {
    "numex-base": "challenge",
    "numex-records": "letrec2 records challenge",
    "numex-queues": "letrec2 queues challenge",
    "numex-folds": "isnumexlist comparisons folds challenge",
    "numex-typed": "types challenge",
}
EDITIONS = {
    **{edition.name: edition for edition in FAMILIES},
    **{name: with_parts(parts.split(), name) for name, parts in _LATER.items()},
}
_OTHER_NAMES = {"2017": NUMEX_2017, "mupl-coursera": MUPL, "mupl-cse341": MUPL_341}


def edition_named(text: str) -> Edition:
    """An edition by its name, or by a list of parts with commas between."""
    words = [word.strip().lower() for word in text.split(",")]
    if len(words) == 1 and (found := EDITIONS.get(words[0]) or _OTHER_NAMES.get(words[0])):
        return found
    for word in words:
        if word not in PARTS:
            message = (
                f"{printable(word[:60])!r} is none of the editions {', '.join(EDITIONS)}, "
                f"and none of the parts {', '.join(PARTS)}"
            )
            raise error("malformed", message)
    return with_parts(words)


def stated_edition(name: object) -> Edition | None:
    """The edition that the `edition=` of a public function names, if it names one."""
    if name is None:
        return None
    if not isinstance(name, str):
        message = f"edition must be a str, not {type(name).__name__}"
        raise error("type", message, caller_span(), hint=f"the editions are {', '.join(EDITIONS)}")
    return edition_named(name)


def best_fit(names: Iterable[str]) -> Edition:
    """The one of `FAMILIES` that has the most of these names."""
    found = list(names)
    return max(FAMILIES, key=lambda edition: sum(name in edition.meanings for name in found))
