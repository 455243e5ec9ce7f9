"""find_source gives the right text for any function, or says why it cannot."""

import ast
import gc
import importlib
import inspect
import linecache
import sys
import weakref
from pathlib import Path
from types import CellType, FunctionType

import pytest

import numex_dsl as numex
from numex_dsl.python.find.captures import Captures
from numex_dsl.python.find.missing import NO_SOURCE, why_no_source
from numex_dsl.python.find.recompiling import nested
from numex_dsl.python.find.source import find_source


def edit(loaded, old, new):
    path = Path(loaded.__file__)
    path.write_text(path.read_text().replace(old, new))
    linecache.clearcache()


def text_of(function):
    return ast.unparse(find_source(function).node)


@pytest.mark.parametrize("name", ["_pytest.fixtures", "rich.text", "numex_dsl.racket.primitives"])
def test_every_function_of_a_real_module_is_found(name):
    loaded = importlib.import_module(name)
    text = Path(loaded.__file__).read_text(encoding="utf-8")
    written = [x for x in ast.walk(ast.parse(text)) if isinstance(x, ast.FunctionDef | ast.Lambda)]
    found = set()
    for code in nested(compile(text, loaded.__file__, "exec", dont_inherit=True)):
        cells = tuple(CellType() for _ in code.co_freevars)
        if source := find_source(FunctionType(code, vars(loaded), closure=cells)):
            found.add((source.node.lineno, source.node.col_offset))
    assert found == {(node.lineno, node.col_offset) for node in written}


def test_each_lambda_on_a_line_gets_its_own_place():
    twins = [lambda n: n + -7 // 2, lambda n: n + -4, lambda n: n, lambda n: n]
    spans = [find_source(twin).span for twin in twins]
    assert [span.text for span in spans[:2]] == ["lambda n: n + -7 // 2", "lambda n: n + -4"]
    assert [span.start for span in spans] == sorted({span.start for span in spans})


def test_a_constant_lambda_is_not_mistaken_for_one_that_python_folded():
    twins = [lambda: -7 // 2, lambda: -4, lambda: None]
    assert [text_of(twin) for twin in twins[1:]] == ["lambda: -4", "lambda: None"]


def test_lambdas_inside_lambdas_and_defaults_are_told_apart():
    (outer,) = [lambda a, f=lambda: 1: lambda b: lambda: a + b]
    assert text_of(outer).startswith("lambda a, f=")
    assert text_of(outer.__defaults__[0]) == "lambda: 1"
    assert text_of(outer(1)) == "lambda b: lambda: a + b"
    assert text_of(outer(1)(2)) == "lambda: a + b"


def test_methods_and_nested_functions_are_found(module):
    loaded = module("""
        import math
        bare_super = super
        class Shape:
            def area(self): return super().area() + math.floor(1e999 - 1e999)
            @staticmethod
            def side(n): return Shape.side(n)
            def make(self, k):
                def inner(n):
                    nonlocal k
                    class Local: "A class has its full name as a constant."
                    return inner(n) + k
                return inner
    """)
    functions = [loaded.Shape.area, loaded.Shape.side, loaded.Shape.make, loaded.Shape().make(1)]
    assert [find_source(f).node.name for f in functions] == ["area", "side", "make", "inner"]


def test_a_function_with_an_assert_that_pytest_rewrote_is_found():
    def outer(n):
        def inner():
            assert n > 0

        return inner

    assert [find_source(f).node.name for f in (outer, outer(1))] == ["outer", "inner"]


def test_private_names_mean_what_they_mean_in_their_class(module):
    loaded = module("""
        __step, _Counter__step = 1, 10
        class Counter(numex.Record):
            __count: Int
            def next(self, __by: Int) -> Int:
                return self.__count + __by * __step
        @numex.lam
        def result(n: Int) -> Int:
            return Counter(_Counter__count=n).next(2)
    """)
    assert numex.evaluate(loaded.result(3)) == loaded.Counter(_Counter__count=3).next(2) == 23
    assert Captures(loaded.Counter.next, None, None).look_up("__step") == 10


def test_a_file_is_parsed_once_and_a_function_is_searched_for_once(module, monkeypatch):
    loaded = module("def f(n): return n\ndef g(n): return -n")
    first = find_source(loaded.f)
    parsed, parse = [], ast.parse
    monkeypatch.setattr(ast, "parse", lambda text: parsed.append(text) or parse(text))
    assert find_source(loaded.f) is first
    assert not parsed
    assert find_source(loaded.g).file is first.file
    assert first.file.source.text not in parsed


def test_finding_a_function_does_not_keep_it_alive(module):
    loaded = module("def f(n): return n")
    assert find_source(loaded.f)
    code = weakref.ref(loaded.f.__code__)
    del loaded
    gc.collect()
    assert code() is None


def test_a_function_that_an_edit_moved_is_found(module):
    loaded = module("first = 1\n@(lambda f: f)\ndef f(n):\n    return n + 1")
    edit(loaded, "first = 1", "first = 1\nsecond = 2\nthird = 3")
    assert find_source(loaded.f).span.line == 6


@pytest.mark.parametrize("change", [("n + 1", "n + 2"), ("n + 1", "n - 1"), ("(n)", "(*n)")])
def test_a_function_that_was_edited_is_not_read_and_the_hint_says_why(change, module):
    loaded = module("def f(n):\n    return 0 if n is None else n + 1")
    edit(loaded, *change)
    assert find_source(loaded.f) is None
    with pytest.raises(numex.NumexError, match="file has changed since Python read it"):
        numex.tree(numex.lam(loaded.f))


def test_a_file_that_was_copied_after_it_was_compiled_is_found(tmp_path):
    text = "def f(n): return n"
    (tmp_path / "moved.py").write_text(text)
    names = {"__file__": str(tmp_path / "moved.py")}
    exec(compile(text, str(tmp_path / "old" / "moved.py"), "exec"), names)
    assert text_of(names["f"]) == "def f(n):\n    return n"


def test_exec_keeps_no_source(without_source):
    f = without_source("def f(n): return n")["f"]
    assert find_source(f) is None
    assert why_no_source(f.__code__) == NO_SOURCE


LOOP = """\
import numex_dsl as numex
def total(n: int):
    t = 0
    for i in range(n): t += i
    return t
"""


@pytest.mark.parametrize("more", [[], ["an argument", "-c"]])
def test_a_command_line_has_source(more, python):
    assert python("-c", LOOP + "print(numex.evaluate(numex.lam(total)(4)))", *more) == ["6"]


@pytest.mark.skipif(sys.version_info < (3, 14), reason="the console keeps its entries from 3.14")
def test_the_prompt_has_source():
    console_module = importlib.import_module("_pyrepl.console")
    console = console_module.InteractiveColoredConsole(names := {"__name__": "__main__"})
    entries = [LOOP, "quotient = 1 // numex.num(0)"]
    for number, entry in enumerate(entries):
        console.push(entry, filename=f"<python-input-{number}>", _symbol="single")
    assert inspect.getsource(names["total"]) in LOOP
    assert numex.evaluate(numex.lam(names["total"])(4)) == 6
    with pytest.raises(ZeroDivisionError, match=r"1 // numex.num\(0\)"):
        numex.evaluate(names["quotient"])
