"""Finds the students in a folder, and which of each one's files may be the interpreter.

A row too many does less harm than a student who is missing. So two files are taken to be one
student's only if their names or their folder say so, and every file that is left out is listed.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from numex_dsl.core.errors import error
from numex_dsl.core.spans import printable
from numex_dsl.grading.students import file_names
from numex_dsl.grading.students.file_kinds import Kind, kinds

_ARCHIVES = (".zip", ".rar", ".7z", ".tar", ".gz", ".tgz")
_ARCHIVE = "an archive: unpack it"
_MOST_VERSIONS = 4  # More interpreters than this, and none called a draft, are not one student's.
_WHY = {
    Kind.SUITE: "a test suite",
    Kind.PART: "required by an interpreter",
    Kind.OTHER: "it defines no eval-exp",
}


class LeftOut(NamedTuple):
    file: Path
    why: str


@dataclass
class Student:
    name: str
    home: Path  # Their folder, or their file if they have no folder.
    candidates: list[Path]  # Empty if they handed in no Racket file.
    left_out: list[LeftOut] = field(default_factory=list)
    is_nameless: bool = False  # Files such as project.rkt that lie among the students' folders.

    def is_sidelined(self, file: Path) -> bool:
        """Whether its name says that it is a draft or a test."""
        path = file.relative_to(self.home) if self.home in file.parents else Path(file.name)
        return file_names.is_draft(path) or file_names.is_test(path)


@dataclass
class Roster:
    students: list[Student]
    left_out: list[LeftOut]  # Files that are no student's.
    named: list[Path]  # The files that were named one by one.


def roster(paths: Sequence[str], *, every_file: bool = False) -> Roster:
    """With `every_file`, each file that is named and each interpreter stands for a student."""
    named = list(dict.fromkeys(map(Path, paths)))
    folders = [path for path in named if os.path.isdir(path)]
    found = Roster([], [], [path for path in named if path not in folders])
    trees = {folder: _Tree(*_below(folder), found) for folder in folders}
    if not found.named and not any(tree.kinds for tree in trees.values()):
        has_archives = any(_ARCHIVE in tree.unread.values() for tree in trees.values())
        hint = "unpack the archives first" if has_archives else None
        raise error("file", f"there is no .rkt file in {printable(str(named[0]))}", hint=hint)
    for folder, tree in trees.items():
        tree.add(folder, tree.entries, is_class=len(named) == 1)
    grouped = [] if every_file else _add_as_a_class(found.named, found)
    found.students += [Student("", file, [file]) for file in found.named if file not in grouped]
    if every_file:
        found.students = [one for student in found.students for one in _one_for_each_file(student)]
    found.students = sorted(_each_once(found.students), key=lambda x: _first_named(x, named))
    graded = {file for student in found.students for file in student.candidates}
    for left_out in (found.left_out, *(student.left_out for student in found.students)):
        left_out[:] = [x for x in dict.fromkeys(left_out) if x.file not in graded]
    _name(found.students, named[0] if len(named) == 1 and folders else None)
    return found


def _add_as_a_class(named: list[Path], found: Roster) -> list[Path]:
    """Files such as `*/*.rkt` names are sorted out as a folder with only them in it would be."""
    files = [file for file in named if _is_racket(file)]
    top = Path(*_shared([file.parent.parts for file in files]))
    if len(files) < 2 or len({file.anchor for file in files}) > 1:
        return []
    folders = {folder for file in files for folder in file.parents if top in folder.parents}
    tree = _Tree(folders, files, found)
    if not tree.interpreters(files):
        return []
    tree.add(top, tree.entries, is_class=True)
    return files


def _below(top: Path) -> tuple[list[Path], list[Path]]:
    """The folders, and everything else. A link may lead anywhere, so it is not followed."""
    paths: list[Path] = []
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = [x for x in subfolders if _is_visible(x) and x != "compiled"]
        paths += [Path(folder, name) for name in (*subfolders, *names) if _is_visible(name)]
    folders = {path for path in paths if os.path.isdir(path) and not os.path.islink(path)}
    return list(folders), [path for path in paths if path not in folders]


class _Tree:
    """Files and folders, which `add` shares out among students."""

    def __init__(self, folders: Iterable[Path], files: list[Path], found: Roster) -> None:
        self.found = found
        self.folders = set(folders)
        self.unread = {file: why for file in files if (why := _why_unread(file))}
        self.kinds = kinds(list(filter(_is_racket, files)))
        self.entries = sorted([*self.folders, *self.unread, *self.kinds], key=_natural_order)

    def add(self, folder: Path, entries: list[Path], *, is_class: bool = False) -> None:
        if not is_class and not self._holds_several_students(folder, entries):
            self._add_student(folder, entries)
            return
        shares = _shares(folder, entries, numbered=False)
        loose = shares.pop(folder, [])
        has_students = any(map(self.interpreters, shares.values()))
        if self.interpreters(loose) and not has_students:  # It is one student's folder after all.
            self._add_student(folder, entries)
            return
        are_all_loose = all(entry in loose for entry in entries if entry in self.kinds)
        if self.interpreters(loose) or are_all_loose:
            self._add_student(folder, loose, is_nameless=has_students)
        else:
            self.found.left_out += self._left_out(loose)
        for home, own in shares.items():
            if home in self.folders:
                self.add(home, own)
            elif self._is_nobodys(home):
                self.found.left_out += self._left_out(own)
            else:
                self._add_student(home, own)

    def _holds_several_students(self, folder: Path, entries: list[Path]) -> bool:
        """As the folder of one section of a course does."""
        interpreters = self.interpreters(entries)
        finals = [x for x in interpreters if not file_names.is_draft(x.relative_to(folder))]
        shares = _shares(folder, finals, numbered=True)
        has_own = bool(shares.pop(folder, None))
        if len(shares.keys() & self.folders) >= 2 or len(shares) >= (3 if has_own else 2):
            return True
        homes = _shares(folder, finals, numbered=False)
        return len(finals) > _MOST_VERSIONS and len(homes) > 2

    def _is_nobodys(self, file: Path) -> bool:
        if file in self.unread:  # Unless it has been unpacked, it is all that a student handed in.
            stem = file.name.removesuffix(file.suffix).removesuffix(".tar")
            return file_names.is_common(stem) or file.parent / stem in self.folders
        if self.kinds[file] is Kind.PART:
            return True
        # A suite that is called alice.rkt is what Alice handed in, by mistake.
        return self.kinds[file] is Kind.SUITE and file_names.is_test(Path(file.name))

    def _add_student(self, home: Path, entries: list[Path], *, is_nameless: bool = False) -> None:
        files = [entry for entry in entries if entry in self.kinds]
        # With no interpreter, the report on the likeliest file says what is wrong.
        others = [file for file in files if self.kinds[file] is not Kind.SUITE]
        likeliest = sorted(others or files, key=lambda file: not file_names.is_usual(file))[:1]
        candidates = self.interpreters(files) or likeliest
        left_out = self._left_out([entry for entry in entries if entry not in candidates])
        self.found.students.append(Student("", home, candidates, left_out, is_nameless))

    def interpreters(self, entries: list[Path]) -> list[Path]:
        return [entry for entry in entries if self.kinds.get(entry) is Kind.INTERPRETER]

    def _left_out(self, entries: list[Path]) -> list[LeftOut]:
        return [
            LeftOut(x, _WHY[self.kinds[x]] if x in self.kinds else self.unread[x])
            for x in entries
            if x in self.kinds or x in self.unread
        ]


def _is_racket(path: Path) -> bool:
    return path.suffix.lower() == ".rkt" and os.path.isfile(path)


def _why_unread(path: Path) -> str | None:
    """For what may hold a student's work, but is not looked into."""
    name = path.name.lower()
    if os.path.isdir(path):
        return "a link to a folder: name it to have it graded"
    if name.endswith(_ARCHIVES):
        return _ARCHIVE
    if name.endswith((".rkt.txt", ".scm", ".ss")):
        return "its name does not end in .rkt"
    return "it cannot be read" if name.endswith(".rkt") and not _is_racket(path) else None


def _first_named(student: Student, named: list[Path]) -> int:
    own = {path for x in (student.home, *student.candidates) for path in (x, *x.parents)}
    return next((number for number, path in enumerate(named) if path in own), len(named))


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "__MACOSX"))


def _natural_order(path: Path) -> list[list[str]]:
    """student2 comes before student10."""
    return [
        [*(word.zfill(20) if word.isdigit() else word for word in file_names.words(name)), "", name]
        for name in path.parts
    ]


def _shares(folder: Path, entries: list[Path], *, numbered: bool) -> dict[Path, list[Path]]:
    """The entries by the first name on their path that may be a student's, or else by `folder`."""
    shares: dict[Path, list[Path]] = {}
    for entry in entries:
        parts = entry.relative_to(folder).parts
        telling = (n for n, x in enumerate(parts) if not file_names.is_common(x, numbered=numbered))
        shares.setdefault(folder.joinpath(*parts[: next(telling, -1) + 1]), []).append(entry)
    for draft in [x for x in shares if x != folder and file_names.is_draft(Path(x.name))]:
        for home in shares:
            if home.parent == draft.parent and file_names.is_draft_of(draft.name, home.name):
                shares[home] += shares.pop(draft)
                break
    return shares


def _one_for_each_file(student: Student) -> Iterator[Student]:
    if len(student.candidates) < 2:
        yield Student("", student.home, student.candidates, student.left_out)
        return
    for number, file in enumerate(student.candidates):
        yield Student("", file, [file], [] if number else student.left_out)


def _each_once(students: list[Student]) -> list[Student]:
    """A file may be named, and also lie in a folder that is named."""
    return list({tuple(x.candidates) or x.home: x for x in students}.values())


def _name(students: list[Student], top: Path | None) -> None:
    """A student's name is their path, less what all the paths share and what tells nothing."""
    homes = [Path(os.path.abspath(x.candidates[0] if x.is_nameless else x.home)) for x in students]
    base = Path(os.path.abspath(top)).parts if top else _shared([x.parent.parts for x in homes])
    for student, home in zip(students, homes, strict=True):
        parts = list(home.parts[len(base) :]) or [home.name]
        while len(parts) > 1 and file_names.is_common(parts[-1]):
            parts.pop()
        name = "/".join(parts)
        student.name = name[:-4] if name.lower().endswith(".rkt") else name
    counts = Counter(student.name for student in students)
    for student, home in zip(students, homes, strict=True):
        if counts[student.name] > 1:
            student.name = "/".join(home.parts[len(base) :]) or "."


def _shared(paths: list[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(os.path.commonprefix(paths))
