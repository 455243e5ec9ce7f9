import io
import sys
from typing import NamedTuple

import pytest

from numex_dsl.cli.main import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `numex WORDS` in an empty folder, with `text` both as a.rkt and on standard input."""
    monkeypatch.chdir(tmp_path)
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def run(words, text=""):
        data = text.encode() if isinstance(text, str) else text
        (tmp_path / "a.rkt").write_bytes(data)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main(words.split() if isinstance(words, str) else [str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return run
