import pytest

import numex_dsl as numex
from numex_dsl import nodes

ONE, TRUE, ONES = "(num 1)", "(bool #t)", "(apair (num 1) (munit))"
IDENTITY = '(tlam "f" "x" (collection "int") (var "x"))'
INTS = '(collection "int")'


def inferred(text):
    try:
        return str(numex.infer_exp(numex.parse(text)))
    except numex.NumexError as failure:
        return f"{failure.kind} error"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(munit)", "null"),
        (f"(div {ONE} (minus (num 0) (neg {ONE})))", "int"),
        (f"(andalso (neg {TRUE}) (orelse (isls {ONE} {ONE}) (isgt {ONE} {ONE})))", "bool"),
        (f"(cnd {TRUE} {ONES} {ONES})", INTS),
        (f"(iseq {ONES} {ONES})", "bool"),
        (f'(with "x" {ONE} (cnd (with "x" {TRUE} (var "x")) (var "x") {ONE}))', "int"),
        (IDENTITY, f"(function {INTS} {INTS})"),
        (f"(apply {IDENTITY} (2nd {ONES}))", INTS),
        (f"(1st (apair {ONES} (apair {ONES} (munit))))", INTS),
        ("(apair (munit) (munit))", '(collection "null")'),
        (f"(iseq (ismunit (munit)) (ismunit {ONES}))", "bool"),
        ('(tlam "f" "x" "int" (var "f"))', "unbound error"),
        (f'(plus (with "x" {ONE} {ONE}) (var "x"))', "unbound error"),
        ("(num 2.5)", "malformed error"),
        ("(neg 1)", "malformed error"),
    ],
)
def test_rules(text, expected):
    assert inferred(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        f"(plus {ONE} {TRUE})",
        f"(orelse {TRUE} {ONE})",
        f"(isls {TRUE} {TRUE})",
        "(neg (munit))",
        f"(cnd {ONE} {ONE} {ONE})",
        f"(cnd {TRUE} {ONES} (munit))",
        f"(iseq {ONE} {TRUE})",
        f"(apply {IDENTITY} (munit))",
        f"(apply {ONE} {ONE})",
        f"(apair {ONE} {ONE})",
        f"(apair {TRUE} {ONES})",
        "(1st (munit))",
        "(2nd (munit))",
        f"(ismunit {ONE})",
        f'(tlam null "x" (collection "text") {ONE})',
        f'(lam null "x" {ONE})',
        f"(ifnzero {ONE} {ONE} {ONE})",
        f'(key "a" {ONE})',
    ],
)
def test_type_errors(text):
    assert inferred(text) == "type error"


def test_a_long_sum_of_builders():
    assert numex.infer_exp(sum([numex.num(1)] * 20_000)) == "int"


def test_types_are_the_public_nodes():
    assert numex.infer_exp([True]) == nodes.collection("bool")
