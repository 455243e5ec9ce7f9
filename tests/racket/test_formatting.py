import pytest
from corpus import DATA, WORKLOADS
from hypothesis import given, settings
from hypothesis import strategies as st

from numex_dsl.racket.files import source_of
from numex_dsl.racket.formatter import format_source
from numex_dsl.racket.tokens import tokens


def formatted(text):
    return format_source(source_of(text, "a.rkt"))


def words(text):
    source = source_of(text, "a.rkt")
    return [source.text[start:end] for _, start, end in tokens(source)]


def assert_only_space_changes(text):
    once = formatted(text)
    assert words(once) == words(text)
    assert formatted(once) == once


def test_layout(command):
    text = """#lang racket
    ;; Doubles.


    (define (twice e)   (plus e e)) (eval-exp (with "a" (num 1) ; one
    (with "b" #;(num 3) [num 2] #| two |# (letrec "f" (lam null "x" (var "x")) "g" (var "f")
    (twice (apply (var "g") '  (1 . 2))) ; last
    ))))"""
    assert command("fmt -", text).out == (
        """\
#lang racket
;; Doubles.

(define (twice e) (plus e e))
(eval-exp
  (with "a" (num 1) ; one
  (with "b" #;(num 3)
    [num 2] #| two |#
    (letrec
      "f" (lam null "x" (var "x"))
      "g" (var "f")
      (twice (apply (var "g") '(1 . 2))) ; last
      ))))
"""
    )


@pytest.mark.parametrize("path", [*WORKLOADS, *sorted(DATA.glob("*.rkt"))], ids=lambda p: p.name)
def test_real_files_keep_every_token(path):
    assert_only_space_changes(path.read_text(encoding="utf-8"))


leaves = st.sampled_from(
    ["with", "letrec", "define", '"a\nb"', "x" * 30, "; c\n", "#| c |#", "\n\n", "#\\ ", ", @a",
     "' ; c\n a", "#; a", "#;#;a b", "'()", "#(1)"]
)  # fmt: skip


@settings(max_examples=150)
@given(st.recursive(leaves, lambda inner: st.lists(inner).map(lambda xs: f"({' '.join(xs)})")))
def test_any_text_keeps_every_token(text):
    assert_only_space_changes(text)


def test_the_header_of_drracket_stays_on_its_line():
    header = f';; a\n;; b\n#reader(lib "a.ss" "lang")((modname a) ({"setting " * 20}))\n'
    assert formatted(header + "(num  1)") == header + "(num 1)\n"


def test_deep_text_grows_linearly():
    assert len(formatted("(neg " * 20_000 + "(num 1)" + ")" * 20_000)) < 20_000 * 50


def test_unreadable_text_prints_nothing(command):
    assert command("fmt a.rkt", "(num 1) (num")[:2] == (2, "")
