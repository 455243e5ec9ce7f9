"""The tutorials as pages: each piece of a script, followed by what it prints."""

import ast
import io
import os
import re
import runpy
import sys
import traceback
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Tutorial(NamedTuple):
    file: Path
    title: str
    introduction: str
    first_line: int  # Of the code after the docstring, counted from 0.


def tutorials() -> list[Tutorial]:
    return [_read(file) for file in sorted((ROOT / "tutorials").glob("[0-9]*.py"))]


def _read(file: Path) -> Tutorial:
    module = ast.parse(file.read_text(encoding="utf-8"))
    docstring = ast.get_docstring(module) or ""
    number, _, words = file.stem.partition("_")
    words = re.sub(r"\bnumex\b", "NUMEX", words.replace("_", " "))
    title = f"{int(number)}. {_capitalised(words)}"
    introduction = _capitalised(re.sub(r"^Tutorial \d+: ", "", docstring))
    return Tutorial(file, title, introduction, module.body[0].end_lineno if docstring else 0)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def pages(runnable: set[str]) -> dict[str, str]:
    """`runnable` names the tutorials that the playground has."""
    return {f"tutorials/{t.file.stem}.md": _page(t, t.file.stem in runnable) for t in tutorials()}


def _page(tutorial: Tutorial, is_in_playground: bool) -> str:
    name, number = tutorial.file.stem, tutorial.title.partition(".")[0]
    parts = [f"# {tutorial.title}", tutorial.introduction]
    if is_in_playground:
        parts.append(f"[Run it in the playground](example:{name}){{.button}}")
    parts.append(f"To run it on your computer, use `python3 scripts/dev.py tutorial {number}`.")
    for code, output in _pieces(tutorial, can_run=is_in_playground):
        parts.append(fenced("python", code.strip("\n")))
        if output.strip():
            parts.append(fenced("{code-block} text", ":class: printed\n\n" + output.strip("\n")))
    return "\n\n".join(parts)


def _pieces(tutorial: Tutorial, can_run: bool) -> Iterator[tuple[str, str]]:
    """The code, cut at each empty line before which something was printed."""
    text = tutorial.file.read_text(encoding="utf-8")
    lines, start, output = text.split("\n"), tutorial.first_line, ""
    if can_run:
        printed = _printed_by_line(tutorial.file)
        for statement in ast.parse(text).body:
            end = statement.end_lineno
            output += "".join(printed[line] for line in range(statement.lineno, end + 1))
            if output.strip() and lines[end : end + 1] == [""]:
                yield "\n".join(lines[start:end]), output
                start, output = end, ""
    else:  # It needs Racket, so take the output that the tests hold it to.
        output = (ROOT / "tests/tutorial_output" / f"{tutorial.file.stem}.txt").read_text("utf-8")
    if (rest := "\n".join(lines[start:])).strip():
        yield rest, output


def _printed_by_line(file: Path) -> defaultdict[int, str]:
    """Runs the script. What a function prints counts for the top-level line that called it."""
    printed: defaultdict[int, str] = defaultdict(str)

    class Recorder(io.TextIOBase):
        def write(self, text: str) -> int:
            stack = traceback.walk_stack(sys._getframe())
            *_, line = (line for frame, line in stack if frame.f_code.co_filename == str(file))
            printed[line] += text.replace(f"{file.parent}{os.sep}", "")
            return len(text)

    with redirect_stdout(Recorder()):
        runpy.run_path(str(file), run_name="__main__")
    return printed


def toctree(names: Iterable[str], option: str) -> str:
    return fenced("{toctree}", "\n".join([option, "", *names]))


def fenced(opening: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{opening}\n{text}\n{fence}"
