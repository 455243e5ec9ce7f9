"""Copies a student's file to the folder in which it will run."""

import re
from pathlib import Path

from numex_dsl.core.errors import NumexError
from numex_dsl.grading.racket_process import MAIN_FILE
from numex_dsl.racket.files import read_file

# Only paths that lead down from the file's own folder.
_REQUIRED = re.compile(r'"(?:\./)?((?:[\w+-]+/)*[\w+-][\w.+-]*\.rkt)"')
# DrRacket adds this for a teaching language, even above a line that names another.
_STALE_HEADER = re.compile(r'\A((?:;.*\n)*)#reader ?\(lib "htdp-.*(?=\n(?:\s|;.*)*+#lang )')
_MOST_FILES = 20


def copy_to(folder: Path, file: Path) -> str:
    """The file as UTF-8, with the files beside it that it names, in case it requires them.

    Gives its text.
    """
    home = file.parent.resolve()
    pending, copied = _copy(file, folder / MAIN_FILE, Path()), {Path(MAIN_FILE)}
    while pending and len(copied) < _MOST_FILES:
        relative = pending.pop()
        source = home / relative
        try:
            if relative not in copied and source.is_file() and home in source.resolve().parents:
                copied.add(relative)
                pending += _copy(source, folder / relative, relative.parent)
        except (NumexError, OSError):
            continue  # If it is needed, Racket will say that it is missing.
    return (folder / MAIN_FILE).read_text(encoding="utf-8")


def _copy(source: Path, target: Path, within: Path) -> list[Path]:
    text = _STALE_HEADER.sub(r"\1", read_file(source).text)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(text, encoding="utf-8", errors="replace", newline="\n")
    return [within / name for name in _REQUIRED.findall(text)]
