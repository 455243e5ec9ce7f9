"""Long data is built straight from its text, and gives what ordinary reading gives."""

import math

import pytest

import numex_dsl as numex
from numex_dsl.core.tree import distinct_nodes
from numex_dsl.racket import data, long_data, reader

COUNT = 250


def nested(element="(num {})", pair="apair", end="(munit)"):
    starts = "".join(f"({pair} {element.format(n - 5)}\n" for n in range(COUNT))
    return starts + end + ")" * COUNT


def listed(element="(num {})", convert="racketlist->numexlist"):
    return f"({convert} (list {' '.join(map(element.format, range(COUNT)))}))"


PLAIN = {
    "nested": nested(),
    "listed": listed(),
    "pairs": nested("(apair (num {} ) (bool #f) )"),
    "rows": listed("(racketlist->numexlist (list (num {}) (munit )))"),
    "mupl": nested("(int {})", end="(aunit)"),
    "mupl listed": listed("(int {})", "racketlist->mupllist"),
    "in a program": f'(with "xs" {nested()} (1st (var "xs")))',
    "an argument": f'(apply (lam null "x" (var "x")) {listed()})',
    "defined": f"(define xs {listed()}) (eval-exp (2nd xs))",
    "in a function": f"(define (f) {nested()}) (apair (f) (f))",
    "a Racket list inside": nested(end="(list (num 1))"),
    "an operand too few": nested(end="(apair (num 1))"),
    "no list": f"(racketlist->numexlist {nested()})",
    "an empty list": nested(end="(racketlist->numexlist (list ))"),
    "a space after the list": listed()[:-1] + " )",
    "an operand before the list": listed(convert="racketlist->numexlist (num 1)"),
    "an operand after the list": listed()[:-1] + " (num 1))",
    "a list of Racket lists": listed("(list (num {}))"),
    "a bracket too many": nested() + ")",
}
ODD = {
    "a variable at the end": nested(end='(var "x")'),
    "a slip": nested(end="(nmu 1)"),
    "a bracket too few": nested()[:-1],
    "a wrong bracket": nested()[:-1] + "]",
    "a comment": nested(end="; (num 1))\n(munit)"),
    "quoted": f"(num (length '{nested()}))",
    "commented out": f"#;{nested()} (num 1)",
    "own name": f"(define (num n) (bool #t)) {nested()}",
    "local name": f"(let ([apair plus]) {nested()})",
    "later name": f"(define (f) {nested()}) (define (munit) (num 7)) (f)",
    "a macro": f"(define-syntax-rule (head (a b c)) b) (head {nested()})",
    "two editions": nested(end="(apair (int 1) (aunit))"),
}


def outcome(text):
    try:
        tree = numex.parse(text)
    except numex.NumexError as failure:
        return str(failure)
    return [(node.form, node.size, node.span) for node in distinct_nodes(tree)], str(tree)


@pytest.mark.parametrize("text", (PLAIN | ODD).values(), ids=PLAIN | ODD)
def test_trees_places_and_errors_are_the_same(text, monkeypatch):
    quick = outcome(text)
    monkeypatch.setattr(long_data, "SHORTEST", math.inf)
    assert quick == outcome(text)


@pytest.mark.parametrize("text", PLAIN.values(), ids=PLAIN)
def test_plain_data_is_not_read_token_by_token(text, monkeypatch):
    tokens = []
    add = reader._add
    monkeypatch.setattr(reader, "_add", lambda *given: tokens.append(add(*given)))
    outcome(text)
    assert 0 < len(tokens) < 30


def test_a_converted_list_makes_no_racket_pairs(monkeypatch):
    monkeypatch.setattr(data, "Pair", type("Pair", (), {}))  # To call it is a TypeError.
    assert numex.evaluate(numex.parse(listed())) == list(range(COUNT))
