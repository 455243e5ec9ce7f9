"""What the name of a file or a folder says about it: `src`, `project_old.rkt`, `alice`."""

import re
from pathlib import PurePath

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+|\d+")
_GLUED = re.compile(r"(?i)(project)|(hw)5(?!\d)")  # As in oldproject.rkt and hw5test.rkt.
_DRAFT = frozenset(
    "draft drafts old older backup backups bak copy tmp temp scratch try attempt wip orig original "
    "previous prev starter template skeleton handout provided".split()
)
_TEST = frozenset("test tests testing suite suites testcase testcases spec".split())
# Any student may use these, so they tell nobody from anybody else.
_COMMON = frozenset(
    "project proj main hw homework assignment numex mupl interpreter eval evaluator solution "
    "final new fixed my the of v version src source code lib racket rkt pl case cases "
    "submission submissions doc docs report images img examples".split()
)
_USUAL_FILES = ("project.rkt", "hw5.rkt", "main.rkt")


def words(name: str) -> list[str]:
    stem = name[:-4] if name.lower().endswith(".rkt") else name
    return [word.lower() for word in _WORD.findall(_GLUED.sub(r" \1\2 ", stem))]


def is_common(name: str, *, numbered: bool = False) -> bool:
    """Whether it names no student. With `numbered`, `project2.rkt` names none either."""
    found = words(name)
    if numbered or not _DRAFT.isdisjoint(found):
        found = [word for word in found if not (word.isdigit() and len(word) == 1)]
    return bool(found) and set(found) <= _COMMON | _DRAFT | _TEST


def is_draft(path: PurePath) -> bool:
    return any(not _DRAFT.isdisjoint(words(name)) for name in path.parts)


def is_test(path: PurePath) -> bool:
    return any(not _TEST.isdisjoint(words(name)) for name in path.parts)


def is_draft_of(name: str, other: str) -> bool:
    """As `alice_old.rkt` is of `alice.rkt`."""
    kept = [word for word in words(name) if word not in _DRAFT]
    return kept != words(name) and kept == words(other)


def is_usual(file: PurePath) -> bool:
    """Whether a handout asks for this name."""
    return file.name.lower() in _USUAL_FILES
