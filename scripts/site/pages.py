"""Gathers the site's pages into one folder, for Sphinx to read."""

import posixpath
import re
import shutil
from pathlib import Path

import api_pages
import tutorial_pages
from tutorial_pages import ROOT, toctree

# Code comes first, so that nothing in it is taken for a link.
_CODE_OR_LINK = re.compile(
    r"^ *(?P<fence>`{3,})(?P<language>\w*)(?P<title> title=\"(?P<name>.*?)\")?"
    r"(?P<code>(?s:.*?)^ *(?P=fence))"
    r"|(?P<ticks>`+)(?s:.+?)(?P=ticks)"
    r"|\]\((?P<path>[^)#:\s]+)(?P<anchor>#[^)\s]*)?\)",
    re.MULTILINE,
)


def gather(folder: Path, runnable: set[str]) -> None:
    """`runnable` names the tutorials that the playground has."""
    manual = [_in_repository(file) for file in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]]
    beside_tutorials = [_in_repository(file) for file in ROOT.glob("tutorials/*.md")]
    pages = tutorial_pages.pages(runnable) | api_pages.pages()
    pages |= {_on_site(source): _for_site(source, folder) for source in manual + beside_tutorials}
    pages["index.md"] += _navigation(sorted(_on_site(page).removesuffix(".md") for page in manual))
    pages["tutorials/index.md"] += "\n" + toctree(["*"], ":hidden:\n:glob:")
    for path, text in pages.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, encoding="utf-8")


def _in_repository(file: Path) -> str:
    return file.relative_to(ROOT).as_posix()


def _on_site(path: str) -> str:
    """Where a file of the repository is among the site's pages."""
    if (ROOT / path / "README.md").exists():
        path = posixpath.normpath(f"{path}/README.md")
    if posixpath.basename(path) == "README.md":
        path = path.removesuffix("README.md") + "index.md"
    if re.fullmatch(r"index\.md|tutorials/(\d.*\.py|.*\.md)", path):
        return posixpath.splitext(path)[0] + ".md"
    return path.removeprefix("docs/") if path.startswith("docs/") else f"files/{path}"


def _for_site(source: str, folder: Path) -> str:
    """Links are written for a view of the repository. This points them at the site's own files."""
    here = posixpath.dirname(_on_site(source)) or "."

    def rewritten(found: re.Match[str]) -> str:
        if found["title"] and found[0].startswith("`"):
            opening = f"{found['fence']}{{code-block}} {found['language']}"
            return f"{opening}\n:caption: '`{found['name']}`'\n{found['code']}"
        if not found["path"]:
            return found[0]
        path = posixpath.normpath(posixpath.join(posixpath.dirname(source), found["path"]))
        if path.startswith(("..", "/")) or not (ROOT / path).exists():
            raise SystemExit(f"{source}: the link to {found['path']} leads nowhere.")
        target = _on_site(path)
        if target == "playground/index.html":
            return f"](site:{posixpath.relpath(target, here)})"
        is_page = target.endswith(".md") and not target.startswith("files/")
        if not is_page and (ROOT / path).is_file():
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, folder / target)
        return f"]({posixpath.relpath(target, here)}{found['anchor'] or ''})"

    return _CODE_OR_LINK.sub(rewritten, (ROOT / source).read_text(encoding="utf-8"))


def _navigation(pages: list[str]) -> str:
    lines = (ROOT / "docs" / "navigation.txt").read_text(encoding="utf-8").splitlines()
    names = [line.strip() for line in lines if line.strip() and not line.startswith("#")]
    names += [page for page in pages if page not in (*names, "index")]
    opening = "\n```{toctree}\n:hidden:\n"
    text = opening + "\nHome <self>\n"
    for name in names:
        if name.endswith(":"):
            text += f"```\n{opening}:caption: {name[:-1]}\n\n"
        else:
            text += f"{name}/index\n" if name in ("tutorials", "api") else f"{name}\n"
    return text + "```\n"
