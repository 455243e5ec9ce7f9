"""The tutorials as pages: each script, and the output that the tests hold it to."""

import ast
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Tutorial(NamedTuple):
    file: Path
    title: str
    introduction: str
    code: str


def tutorials() -> list[Tutorial]:
    return [_read(file) for file in sorted((ROOT / "tutorials").glob("[0-9]*.py"))]


def _read(file: Path) -> Tutorial:
    text = file.read_text(encoding="utf-8")
    module = ast.parse(text)
    docstring = ast.get_docstring(module) or ""
    lines = text.split("\n")[module.body[0].end_lineno if docstring else 0 :]
    number, _, words = file.stem.partition("_")
    words = re.sub(r"\bnumex\b", "NUMEX", words.replace("_", " "))
    title = f"{int(number)}. {_capitalised(words)}"
    introduction = _capitalised(re.sub(r"^Tutorial \d+: ", "", docstring))
    return Tutorial(file, title, introduction, "\n".join(lines).strip("\n"))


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
    parts += ["## The script", fenced("python", tutorial.code)]
    output = (ROOT / "tests" / "tutorial_output" / f"{name}.txt").read_text(encoding="utf-8")
    parts += ["## What it prints", fenced("text", output.rstrip("\n"))]
    return "\n\n".join(parts)


def toctree(names: Iterable[str], option: str) -> str:
    return fenced("{toctree}", "\n".join([option, "", *names]))


def fenced(opening: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{opening}\n{text}\n{fence}"
