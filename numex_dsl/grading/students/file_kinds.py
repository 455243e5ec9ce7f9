"""Tells an interpreter from a test suite or a helper by its text, without running it."""

import os
import re
import warnings
from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path

from numex_dsl.core.errors import NumexError
from numex_dsl.racket.files import read_file

_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+")|#\\.|;.*')
_DEFINES_EVAL_EXP = re.compile(r"define[\w/-]*+\s*+[(\[]*+\s*+eval-exp[\s)]")
_HAS_CHECKS = re.compile(r"\brackunit\b|\((?:check-[a-z]|test-(?:suite|case)\b)")
_RACKET_FILE = re.compile(r'"([^"\n\0]{1,200}\.rkt)"')


class Kind(Enum):
    INTERPRETER = auto()
    SUITE = auto()
    PART = auto()  # An interpreter requires it.
    OTHER = auto()


def kinds(files: Sequence[Path]) -> dict[Path, Kind]:
    texts = {file: _code(file) for file in files}
    found = {file: _kind(text) for file, text in texts.items()}
    by_path = {os.path.abspath(file): file for file in files}
    required = {
        file: [
            by_path[path]
            for name in _RACKET_FILE.findall(text or "")
            if (path := os.path.abspath(file.parent / name)) in by_path and by_path[path] != file
        ]
        for file, text in texts.items()
    }
    for file, text in texts.items():
        # A file that only gathers the parts and provides them again is the one to grade.
        if found[file] is Kind.OTHER and "all-from-out" in (text or ""):
            parts = [x for x in required[file] if found[x] is Kind.INTERPRETER]
            if parts:
                found |= {file: Kind.INTERPRETER, **dict.fromkeys(parts, Kind.PART)}
    pending = [file for file in files if found[file] in (Kind.INTERPRETER, Kind.PART)]
    while pending:
        for part in required[pending.pop()]:
            if found[part] is Kind.OTHER:
                found[part] = Kind.PART
                pending.append(part)
    return found


def _code(file: Path) -> str | None:
    """The text without its line comments. None if only Racket can tell what it holds."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Grading it gives the same warning.
            text = read_file(file).text
    except NumexError:
        return None
    return None if text.startswith('#reader(lib"read.ss""wxme")') else _COMMENT.sub(r"\1", text)


def _kind(code: str | None) -> Kind:
    if code is None or _DEFINES_EVAL_EXP.search(code):
        return Kind.INTERPRETER
    return Kind.SUITE if _HAS_CHECKS.search(code) else Kind.OTHER
