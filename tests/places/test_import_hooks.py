"""Modules whose code a tool rewrites while they are imported."""

import ast
from importlib.machinery import SourceFileLoader

import pytest

import numex_dsl as numex

TOTAL = """\
import numex_dsl as numex
def twice(n: int) -> int:
    return n + n
@numex.lam
def total(n: int) -> int:
    t: int = 0
    while n > 0:
        t, n = t + n, n - 1
    t += 1
    return t
print(numex.evaluate(total(twice(2))))
"""


@pytest.mark.parametrize(
    "install",
    [
        "import typeguard; typeguard.install_import_hook('hooked')",
        "import beartype.claw; beartype.claw.beartype_package('hooked')",
    ],
    ids=["typeguard", "beartype"],
)
def test_a_hook_that_only_adds_checks_leaves_the_source_usable(install, python, tmp_path):
    (tmp_path / "hooked.py").write_text(TOTAL)
    for _ in ("compiled", "read from the cache"):
        assert python("-c", f"{install}; import hooked") == ["11"]


class Doubling(SourceFileLoader):
    """Gives a text another meaning: each number is twice what is written."""

    def source_to_code(self, data, path, *_, **__):
        tree = ast.parse(data)
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and type(node.value) is int:
                node.value *= 2
        return compile(tree, path, "exec", dont_inherit=True)


def test_a_function_keeps_the_meaning_that_a_hook_gave_it(module):
    f = module("def f(n: Int): return n + 1", Doubling).f
    assert numex.evaluate(numex.lam(f)(0)) == f(0) == 2


def test_a_refusal_names_the_hook(module):
    f = module("def f(n: Int | None): return 1 if n is None else n", Doubling).f
    with pytest.raises(numex.NumexError, match=r"an import hook \(\w+\) rewrote this function"):
        numex.tree(numex.lam(f))


def test_a_function_that_the_hook_left_alone_has_source(module):
    f = module("def f(xs: List[Int]): return len(xs)", Doubling).f
    assert numex.evaluate(numex.lam(f)([5, 6, 7])) == 3
