"""A function that is mentioned only under a test for munit may rely on that test."""

import pytest

import numex_dsl as numex

CALL = '(apply (var "f") (num 0))'
GUARDED = f'(ifmunit (var "x") (num 0) {CALL})'


def program(body):
    """`f` fails if it runs, since `x` is munit."""
    return numex.parse(f"""
        (with "x" (cnd (bool #t) (munit) (num 1))
          (with "f" (lam null "_" (neg (var "x"))) {body}))""")


@pytest.mark.parametrize(
    "body",
    [
        GUARDED,
        f"(ifnzero (num 1) {GUARDED} {GUARDED})",
        f'(with "y" (var "x") (ifmunit (var "y") (num 0) {CALL}))',
        f"""(cnd (bool #f) (num 0) (with "g" (lam null "_" {CALL})
              (ifmunit (var "x") (num 0) (apply (var "g") (num 0)))))""",
        f'(cnd (bool #t) (with "f" (lam null "n" (var "n")) {CALL}) {GUARDED})',
    ],
)
def test_every_mention_is_guarded(body):
    assert str(numex.check(program(body))) == "Int"
    assert numex.evaluate(program(body)) == 0


@pytest.mark.parametrize(
    "body",
    [
        f'(ifmunit (var "x") {CALL} (num 0))',
        f"(ifnzero (num 0) {GUARDED} {CALL})",
        f"(ifnzero {CALL} {GUARDED} {GUARDED})",
        f"(cnd (iseq {CALL} (num 0)) {GUARDED} {GUARDED})",
        f'(with "x" (num 1) {GUARDED})',
        f'(with "y" {CALL} (ifmunit (var "x") (num 0) (plus (var "y") {CALL})))',
        f'(with "g" (var "f") (ifmunit (var "x") (apply (var "g") (num 0)) {CALL}))',
        f'(cnd (bool #t) (with "g" (lam null "_" {CALL}) (apply (var "g") (num 0))) {GUARDED})',
        f'(cnd (bool #t) (with "f" {CALL} (num 0)) {GUARDED})',
        f'(cnd (bool #t) (letrec "y" {CALL} (num 0)) {GUARDED})',
        "(cnd (bool #t) " * 40 + CALL + f" {GUARDED})" * 40,
    ],
)
def test_one_mention_is_not_guarded(body):
    for judge in numex.check, numex.evaluate:
        with pytest.raises(TypeError, match="neg needs"):
            judge(program(body))
