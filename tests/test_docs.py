import doctest
import runpy
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_readme_example():
    result = doctest.testfile(str(ROOT / "README.md"), module_relative=False)
    assert result.attempted and not result.failed


def test_first_tutorial(capsys):
    runpy.run_path(str(ROOT / "tutorials" / "01_first_expressions.py"))
    printed = capsys.readouterr().out
    assert "gives (num -3)" in printed
    assert "division error: division by zero" in printed
