"""What changed in Python 3.14 and 3.15: instructions, deferred annotations and lazy imports."""

import sys

import pytest

import numex_dsl as numex
from numex_dsl.python.find.signatures import copy_metadata, signature_of

deferred = pytest.mark.skipif(sys.version_info < (3, 14), reason="3.14 defers annotations")
lazy = pytest.mark.skipif(sys.version_info < (3, 15), reason="lazy imports are new in 3.15")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return any(n == k for k in (1, 2))", True),
        ("return all(n > k for k in (1, 2))", False),
        ("return tuple(n + k for k in (1, 2))", (3, 4)),
        ("return list(n + k for k in (1, 2))", [3, 4]),
        ("def g(k: int) -> int: return k + n\n    return g(1)", 3),
    ],
)
def test_tracing_ignores_the_tests_that_the_compiler_adds(body, expected, without_source):
    f = without_source(f"@numex.lam\ndef f(n: Int):\n    {body}")["f"]
    assert numex.evaluate(f(2)) == expected


@pytest.mark.parametrize(
    ("body", "what"),
    [
        ("return n is None", "`is`"),
        ("return n is True", "`is`"),
        ("return any(k is None for k in [n])", "`is`"),
        ("match n:\n        case True: return 1", "`is`"),
        ("assert n", "`raise` or `assert`"),
        ("return n * 0.5", "a float"),
    ],
)
def test_tracing_refuses_what_the_user_wrote(body, what, without_source):
    with pytest.raises(numex.NumexError, match=f"tracing cannot see {what}"):
        without_source(f"@numex.lam\ndef f(n: Int):\n    {body}\nnumex.tree(f)")


def test_a_copy_of_the_metadata_has_the_annotations():
    def f(n: int) -> int:
        return n

    class Wrapper:
        pass

    copy_metadata(wrapper := Wrapper(), f)
    assert wrapper.__annotations__ == {"n": int, "return": int}


@deferred
def test_an_annotation_that_cannot_be_evaluated_is_given_as_text(module):
    f = module("def f(ks: Iterable[int], x): return x").f
    assert signature_of(f).parameters["ks"].annotation == "Iterable[int]"


@deferred
def test_tracing_does_not_need_the_names_in_inner_annotations(without_source):
    text = "@numex.lam\ndef f(n: Int):\n    def g(k: Unimported): return k + n\n    return g(1)"
    assert numex.evaluate(without_source(text)["f"](2)) == 3


@deferred
def test_a_field_may_name_a_class_that_is_defined_later(module):
    loaded = module("""
        import typing
        def make():
            T = typing.TypeVar("T")
            class A(numex.Record):
                plain: B
                listed: List[B]
                optional: B | None
                generic: Box[Int]
            class B(numex.Record):
                v: Int
            class Box(numex.Record, typing.Generic[T]):
                item: T
            @numex.lam
            def f(a: A) -> Int:
                return a.plain.v + a.listed[0].v + a.generic.item
            return f(A(plain=B(v=1), listed=[B(v=2)], optional=None, generic=Box(item=4)))
    """)
    assert numex.evaluate(loaded.make()) == 7


@lazy
@pytest.mark.parametrize("has_source", [True, False])
def test_a_lazy_import_is_resolved(has_source, module, without_source, tmp_path, monkeypatch):
    name = f"lazily_imported_{has_source}"
    (tmp_path / f"{name}.py").write_text("ONE, TWO, Number = 1, 2, int")
    monkeypatch.syspath_prepend(tmp_path)
    text = f"""
        lazy from {name} import ONE, Number
        lazy import {name} as whole
        @numex.lam
        def f(n: "Number") -> Int:
            return n + ONE + whole.TWO
    """
    f = module(text).f if has_source else without_source(text)["f"]
    assert numex.evaluate(f(4)) == 7
