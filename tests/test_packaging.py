import shutil
import subprocess
import sys

import pytest
from corpus import ROOT

PROGRAM = """
import pathlib, numex_dsl as numex

@numex.lam
def total(n: numex.Int) -> numex.Int:
    return sum([k for k in range(n)])

folder = pathlib.Path(numex.__file__).parent
print(numex.evaluate(total(5)), folder.parent.name, (folder / "py.typed").exists())
"""


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def data_files(package):
    files = (file for file in package.rglob("*") if file.suffix not in ("", ".pyc"))
    return {file.relative_to(package) for file in files}


@pytest.mark.slow
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_package_works_outside_the_checkout(way, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    source = tmp_path / "source"
    shutil.copytree(ROOT / "numex_dsl", source / "numex_dsl")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    if way == "wheel":
        run(sys.executable, "-m", "build", "--wheel", cwd=source)
        (requirement,) = (source / "dist").glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
            run("git", *command, cwd=source)
        requirement = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    programs = tmp_path / "venv" / "bin"
    run(programs / "pip", "install", requirement, cwd=tmp_path)

    (tmp_path / "program.py").write_text(PROGRAM)
    assert run(programs / "python", "program.py", cwd=tmp_path) == "10 site-packages True\n"
    (tmp_path / "sum.rkt").write_text("(plus (num 1) (num 2))")
    assert run(programs / "numex", "run", "sum.rkt", cwd=tmp_path) == "(num 3)\n"
    (installed,) = (tmp_path / "venv").glob("lib/*/site-packages/numex_dsl")
    assert data_files(installed) == data_files(ROOT / "numex_dsl")


def test_using_the_package_loads_no_other_library():
    program = (
        "import sys; before = set(sys.modules); import numex_dsl as numex\n"
        "[getattr(numex, name) for name in numex.__all__]; numex.evaluate(numex.sum([1]))\n"
        "print({m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert run(sys.executable, "-c", program, cwd=ROOT) == "{'numex_dsl'}\n"
