"""Methods, partials and other decorators around a function, and tools that replace its code."""

import functools
import shutil

import pytest
from corpus import ROOT

import numex_dsl as numex
from numex_dsl import evaluate


def passing(function):
    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        return 10 * function(*arguments, **keywords)

    return wrapper


def total(xs, start=0):
    for x in xs:
        start += x
    return start


class Scale:
    def __init__(self, factor):
        self.factor = factor

    def __call__(self, n):
        return sum(self.factor for _ in range(n))

    def plain(self, n):
        return self.factor * n

    @numex.lam
    def decorated(self, n: int = 3) -> int:
        return self.factor * n


@pytest.mark.parametrize(
    ("function", "argument"),
    [
        (passing(total), [1, 2]),
        (functools.partial(total, start=5), [1, 2]),
        (functools.partial(total, [1, 2]), 7),
        (functools.cache(lambda n: sum(range(n))), 4),
        (functools.wraps(numex.sum)(lambda xs: total(xs)), [1, 2]),
        (Scale(3), 4),
        (Scale(3).plain, 4),
    ],
)
def test_any_callable_is_decorated_and_is_a_helper(function, argument):
    assert evaluate(numex.lam(function)(argument)) == function(argument)
    assert evaluate(numex.lam(lambda x: function(x))(argument)) == function(argument)


def test_a_decorated_method_of_a_plain_class_is_bound():
    assert [evaluate(Scale(2).decorated(6)), evaluate(Scale(5).decorated())] == [12, 15]


def test_singledispatch_chooses_by_the_type_of_the_value():
    @functools.singledispatch
    def size(value):
        return 0

    size.register(int, lambda n: n + 1)
    size.register(list, lambda xs: len(xs))
    decorated = numex.lam(lambda value: size(value))
    assert [evaluate(decorated(value)) for value in (1, [5, 5, 5], (1, 2))] == [2, 3, 0]


AUTORELOAD = '''
import os, pathlib
from IPython.core.interactiveshell import InteractiveShell

def save(version, body, helper):
    file = pathlib.Path("edited.py")
    file.write_text(f"""import numex_dsl as numex
def helper(n):
    return n + {helper}
@numex.lam
def f(n):
    return n + {body}
@numex.lam
def g(n):
    return helper(n)
""")
    os.utime(file, (2_000_000_000 + 10 * version,) * 2)

def run(cell):
    InteractiveShell.instance().run_cell(cell).raise_error()

SHOW = "print('result', *(numex.evaluate(each(0)) for each in (f, edited.f, g, edited.g)))"
save(0, 1, 1)
run("%load_ext autoreload\\n%autoreload 2\\nimport numex_dsl as numex, edited")
run("from edited import f, g")
run(SHOW)
save(1, 2, 1)
run(SHOW)
save(2, 2, 3)
run(SHOW)
'''


def test_autoreload_reaches_functions_and_their_helpers(python, tmp_path):
    (tmp_path / "editing.py").write_text(AUTORELOAD)
    results = [line for line in python("editing.py") if line.startswith("result")]
    assert results == ["result 1 1 1 1", "result 2 2 1 1", "result 2 2 3 3"]


WITHOUT_SOURCES = """
import numex_dsl as numex
from numex_dsl.builders import provided
assert numex.__file__.endswith(".pyc")

@numex.lam
def distinct(xs):
    seen = {}
    for x in sorted(xs):
        seen[x] = seen.get(x, 0) + 1
    return list(seen.items())

print(numex.evaluate(numex.map(lambda x: x * 3, [1, 2])), numex.evaluate(distinct([2, 1, 2])))
provided.load()
functions = [each for each in provided._provided.values() if hasattr(each, "_definition")]
print(len(functions) > 100 and all(numex.tree(each).size > 1 for each in functions))
"""


@pytest.mark.slow
def test_the_whole_library_works_when_only_pyc_files_are_installed(python, tmp_path):
    package = shutil.copytree(ROOT / "numex_dsl", tmp_path / "numex_dsl")
    python("-m", "compileall", "-q", "-b", "numex_dsl")
    for source in [*package.rglob("*.py")]:
        source.unlink()
    (tmp_path / "program.py").write_text(WITHOUT_SOURCES)
    assert python("program.py") == ["[3, 6] [(1, 1), (2, 2)]", "True"]
