# ruff: noqa: E501  (a table reads best with one row a line)
import pickle

import pytest
from corpus import WORKLOADS, every_case, outcome

import numex_dsl as numex
from numex_dsl import nodes as n

MAP = """(lam "map" "f" (lam null "xs" (ifmunit (var "xs") (munit)
    (apair (apply (var "f") (1st (var "xs"))) (apply (apply (var "map") (var "f")) (2nd (var "xs")))
    ))))"""
FIND = """(lam "find" "p" (lam null "xs" (ifmunit (var "xs") (munit)
    (cnd (apply (var "p") (1st (var "xs"))) (1st (var "xs"))
         (apply (apply (var "find") (var "p")) (2nd (var "xs")))))))"""
MAYBE_ONE = "(cnd (bool #t) (num 1) (munit))"
ONE_AND_TRUE = '(apair (apply (var "id") (num 1)) (apply (var "id") (bool #t)))'
ID = '(lam null "x" (var "x"))'


def type_of(text):
    return outcome(numex.check, numex.parse(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MAP, "Fn[[Fn[[A], B], List[A]], List[B]]"),
        ("numex-filter", "Fn[[Fn[[A], Int], List[A]], List[Int]]"),
        ("numex-all-gt", "Fn[[Int, List[Int]], List[Int]]"),
        ("(munit)", "None"),
        ("(isls (num 1) (num 2))", "Bool"),
        # Polymorphism.
        (f'(with "id" {ID} {ONE_AND_TRUE})', "Pair[Int, Bool]"),
        (f'(letrec "p" {ONE_AND_TRUE} "id" {ID} (var "p"))', "Pair[Int, Bool]"),
        (f'(closure (list (cons "id" {ID})) (lam null "_" {ONE_AND_TRUE}))', "Fn[[A], Pair[Int, Bool]]"),
        ('(lam null "x" (with "y" (var "x") (plus (var "y") (num 1))))', "Fn[[Int], Int]"),
        ('(lam null "x" (neg (var "x")))', "Fn[[Scalar], Scalar]"),
        (f'(with "id" (lam null "x" (neg (var "x"))) {ONE_AND_TRUE})', "Pair[Int, Bool]"),
        ('(lam null "x" (lam null "y" (iseq (var "x") (var "y"))))', "Fn[[Scalar, Scalar], Bool]"),
        # Pairs and lists.
        ("(apair (num 1) (apair (num 2) (munit)))", "List[Int]"),
        ("(apair (num 1) (apair (bool #t) (munit)))", "Pair[Int, List[Bool]]"),
        ("(apair (num 1) (apair (munit) (munit)))", "List[Int | None]"),
        ("(apair (munit) (apair (apair (num 1) (munit)) (munit)))", "List[List[Int]]"),
        ('(lam null "x" (lam null "y" (apair (var "x") (apair (var "y") (munit)))))', "Fn[[A, B], Pair[A, List[B]]]"),
        ('(lam null "f" (apply (var "f") (var "f")))', "Fn[[Rec], A] where Rec = Fn[[Rec], A]"),
        ('(lam null "q" (enqueue (extract (var "q")) (dequeue (var "q"))))', "Fn[[Queue[A]], Queue[A]]"),
        # Records.
        ('(key "a" (munit))', "Key['a', None]"),
        ('(lam null "r" (value "x" (var "r")))', "Fn[[{'x': A, ...}], A]"),
        ('(lam null "r" (record (key "x" (num 1)) (var "r")))', "Fn[[{**Rest}], {'x': Int, **Rest}]"),
        ('(record (key "a" (num 1)) (record (key "a" (bool #t)) (munit)))', "{'a': Int}"),
        # munit.
        (MAYBE_ONE, "Int | None"),
        ('(lam null "x" (cnd (bool #t) (var "x") (munit)))', "Fn[[A], A | None]"),
        (f'(with "x" {MAYBE_ONE} (ifmunit (var "x") (num 0) (var "x")))', "Int"),
        (f"(iseq {MAYBE_ONE} (num 1))", "Bool"),
        (FIND, "Fn[[Fn[[A], Bool], List[A]], A | None]"),
        # Deliberate failures.
        ("(div (num 1) (num 0))", "Int"),
        ("(cnd (bool #t) (div (num 1) (num 0)) (bool #f))", "Bool"),
        ('(lam null "x" (cnd (bool #t) (div (num 1) (num 0)) (var "x")))', "Fn[[A], A]"),
        ("(cnd (bool #t) (1st (munit)) (bool #f))", "Bool"),
        (f'(with "x" {MAYBE_ONE} (cnd (iseq (num 1) (var "x")) (neg (var "x")) (num 0)))', "Int"),
        ('(tlam null "x" (function "int" (collection "bool")) (var "x"))', "Fn[[Fn[[Int], List[Bool]], Int], List[Bool]]"),
    ],
)  # fmt: skip
def test_type(text, expected):
    assert type_of(text) == expected


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (f'(lam null "id" {ONE_AND_TRUE})', "type"),
        (f"(iseq {MAYBE_ONE} {MAYBE_ONE})", "type"),
        ('(with "x" (munit) (iseq (var "x") (var "x")))', "type"),
        (f'(with "x" {MAYBE_ONE} (cnd (iseq (num 1) (var "x")) (num 0) (neg (var "x"))))', "type"),
        ('(apply (lam null "x" (iseq (var "x") (var "x"))) (munit))', "type"),
        (f'(with "x" {MAYBE_ONE} (ifmunit (var "x") (neg (var "x")) (num 0)))', "type"),
        (f'(with "x" {MAYBE_ONE} (ifmunit (var "x") (num 0) (with "x" (munit) (neg (var "x")))))', "type"),
        ('(value "a" (cnd (bool #t) (munit) (record (key "a" (num 1)) (munit))))', "type"),
        ('(value "a" (record (key "b" (num 1)) (cnd (bool #t) (munit) (record (key "a" (num 1)) (munit)))))', "type"),
        ('(cnd (bool #t) (key "a" (num 1)) (key "b" (num 1)))', "type"),
        ('(apply (lam null "p" (with "x" (1st (var "p")) (neg (var "x")))) (apair (munit) (munit)))', "type"),
        ("(isgt (bool #t) (num 1))", "type"),
        ('(tlam null "x" "bool" (plus (var "x") (num 1)))', "type"),
        ('(tlam null "x" "integer" (var "x"))', "malformed"),
        ('(with "k" (num 1) (fun-challenge null "x" (var "k") (set)))', "unbound"),
        ('(with "k" (num 1) (closure null (lam null "x" (var "k"))))', "unbound"),
        ('(closure (list (cons "a" (var "b")) (cons "b" (num 1))) (lam null "x" (var "a")))', "unbound"),
        ("(closure null (num 1))", "malformed"),
        ('(neg (collection "int"))', "malformed"),
    ],
)  # fmt: skip
def test_rejected(text, kind):
    assert type_of(text) == f"error {kind}"


# Each runs to a value, or fails in a way that the promise allows, before its mistake matters.
REJECTED_THOUGH_IT_RUNS = {
    "both operands run before either is checked",
    "one is not true",
    "zero is not false",
    "an unbound variable that never runs",
    "a missing field is munit",
    "a malformed branch that never runs",
    "a malformed body that never runs",
    "ifneq on different kinds",
}


@every_case
def test_a_conformance_case_passes_unless_it_can_go_wrong(case):
    goes_wrong = case.expected in ("error type", "error unbound", "error malformed")
    if goes_wrong:
        assert type_of(case.text) == case.expected
    else:
        assert type_of(case.text).startswith("error") == (case.title in REJECTED_THOUGH_IT_RUNS)


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_workload(path):
    assert type_of(path.read_text()) == "Int"


def test_a_type_pickles_and_compares():
    found = numex.check(numex.parse(MAP))
    assert pickle.loads(pickle.dumps(found)) == found != numex.check(n.num(1))


def test_a_notebook_gets_escaped_and_shortened_text():
    html = numex.check(n.key("<script>" * 1000, n.num(1)))._repr_html_()
    assert html.startswith("<code>Key[&#x27;&lt;script&gt;") and html.endswith("...</code>")
    assert "<script>" not in html and len(html) < 5000
