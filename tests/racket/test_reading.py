import codecs
import pickle
from fractions import Fraction

import pytest
from corpus import every_case
from hypothesis import given, settings
from hypothesis import strategies as st

import numex_dsl as numex
from numex_dsl import nodes
from numex_dsl.core.nodes import FORMS, Closure, Letrec
from numex_dsl.racket import files, reader
from numex_dsl.racket.formatter import format_source
from numex_dsl.racket.suites import run_suites

HEADER = """\
;; Two lines of comment,
;; then the language and its settings.
#reader(lib "htdp-advanced-reader.ss" "lang")((modname a) (htdp-settings #(#t constructor #f ())))
"""


@pytest.mark.parametrize(
    "text",
    [
        "#lang racket\n(num 7)",
        "#lang racket/base ; base\n(num 7)",
        "#!/usr/bin/env racket\n#!racket\n(num 7)",
        HEADER + "(num 7)",
        "(module a racket (provide x) (define x 7) (num x))",
        "#| a #| nested |# (num 1) |# (num ; c\n #;(num #(2)) #;#;1 2 7)",
        "[num 7]",
        "{num +007}",
        "(num 14/2)",
        "(num #x7)",
        "(num #b111)",
        "(num #e7.0)",
        "(num '7)",
        "(|num| 7)",
        "(num (4 . + . 3))",
        "(num (cdr '(a . 7)))",
        "\ufeff(num\u00a0\u200b7)\x1a",
        "(eval-exp (num 7))",
    ],
)
def test_ways_to_write_seven(text):
    assert numex.parse(text) == nodes.num(7)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\a\b\t\n\v\f\r\e\"\'\\", "\a\b\t\n\v\f\r\x1b\"'\\"),
        (r"\101\x41\u41\U41\0", "AAAA\0"),
        (r"\uD83D\uDE00", "\U0001f600"),
        ("a\\\nb\nc", "ab\nc"),
        ("“;#|(", "“;#|("),
    ],
)
def test_string_escapes(written, meant):
    assert numex.parse(f'(var "{written}")') == nodes.var(meant)


PROGRAM = '#lang racket\n; café\n(key "é"\n  (num 1))\n(div (num 1)\n (num 0))\n'


@pytest.mark.parametrize(
    "data",
    [
        *(PROGRAM.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + PROGRAM.encode("utf-16-be"),
        PROGRAM.encode("cp1252"),
        PROGRAM.replace("\n", "\r\n").encode("utf-16"),
        PROGRAM.replace("\n", "\r").encode(),
        PROGRAM.replace(" ", "\u00a0").encode(),
        PROGRAM.replace(" ", "\u00a0").encode("cp1252"),
        PROGRAM.encode("cp1252").replace(b"caf\xe9", "سلام".encode("cp1256") + b"\x81\x85"),
    ],
)
def test_a_file_means_the_same_however_it_was_saved(command, data):
    expected = command("run a.rkt", PROGRAM)
    assert expected.out == '(key "é" (num 1))\n' and "a.rkt:5:1" in expected.err
    assert command("run a.rkt", data) == expected


@pytest.mark.parametrize(
    ("text", "kind", "place", "said"),
    [
        ("(var “x”)", "syntax", "1:6", 'by straight ones: "'),
        ('(var "x”)', "syntax", "1:8", "curly quotes"),
        ("(closure ‘() (munit))", "syntax", "1:10", "by straight ones: '"),
        ("(num −5)", "syntax", "1:6", "did you mean -5?"),
        ("numex-ﬁlter", "syntax", "1:1", "did you mean numex-filter?"),
        ("(plus (num 1)\n (num 2)", "syntax", "1:1", "add ) at the end"),
        ("(plus (num 1 (num 2))", "syntax", "1:1", "missing after this:\n  <text>:1:12"),
        ("(define a (munit)\n(neg a)", "syntax", "1:1", "missing after this:\n  <text>:1:17"),
        ("(num 1))", "syntax", "1:8", "closes nothing"),
        ("(num 1]", "syntax", "1:7", "close it with )"),
        ('(with "x (num 1)\n (var "x"))', "syntax", "1:7", "string is never closed"),
        ("#| (num 1)", "syntax", "1:1", "end it with |#"),
        (r'(var "a\q")', "syntax", "1:8", "\\q is no escape"),
        ("(bool #tru)", "syntax", "1:7", "cannot read #tru"),
        ("(num 1/0)", "syntax", "1:6", "0 below the line"),
        ("(num #e1e999999999)", "limit", "1:6", "at most 300 digits"),
        ("(num ')", "syntax", "1:6", "nothing follows"),
        (". (num 1)", "syntax", "1:1", "a dot cannot"),
        ("'(1 . 2 3)", "syntax", "1:5", "a dot cannot"),
        ("(neg\n  (pluss (num 1) (num 2)))", "syntax", "2:4", "did you mean plus?"),
        ("(nmu 1)", "syntax", "1:2", "did you mean num?"),
        ("(fst (munit))", "syntax", "1:2", "did you mean 1st?"),
        ("(var x)", "unsupported", "1:6", '"x" or (var "x")'),
        ("(neg (plus (num 1)))", "malformed", "1:6", "but got 1\n"),
        ('(lam "x" (munit))', "malformed", "1:1", "write (lam nameopt formal body)"),
        ('(letrec "x" (munit))', "malformed", "1:1", "names with their values"),
        ("((num 1))", "malformed", "1:1", "brackets too many"),
        ("(num 1) (num 2)", "syntax", "1:9", "goes on after"),
        ("42", "malformed", "1:1", "not a NUMEX expression: 42"),
        ('#reader(lib"read.ss""wxme")WXME0108 ##', "syntax", "1:1", "As Text"),
    ],
)
def test_a_mistake_gets_its_place_and_its_fix(text, kind, place, said):
    with pytest.raises(numex.NumexError) as caught:
        numex.parse(text)
    lines = str(caught.value).splitlines()
    assert (caught.value.kind, lines[1]) == (kind, f"  <text>:{place}")
    assert "^" in lines[3] and said in str(caught.value)


@pytest.mark.parametrize("text", ["", "; only a comment", b"(num 1)", None])
def test_parse_needs_an_expression(text):
    with pytest.raises(numex.NumexError, match="no expression|needs a str"):
        numex.parse(text)


@pytest.mark.filterwarnings("default")
def test_a_string_in_an_unknown_code_page_gets_a_warning(command):
    status, out, err = command("run a.rkt", '(with "سلام" (num 1) (var "سلام"))'.encode("cp1256"))
    assert (status, out) == (0, "(num 1)\n") and err.startswith("warning: a.rkt is not UTF-8")


def test_an_empty_file_gets_a_warning(command):
    assert command("run a.rkt") == (0, "", "warning: a.rkt holds no expression to run\n")


@pytest.mark.slow
def test_a_hundred_thousand_nested_forms():
    assert numex.parse("(neg " * 100_000 + "(num 1)" + ")" * 100_000).size == 100_001


@pytest.mark.parametrize(
    ("opening", "closing"), [("(list ", ")"), ("(num (list ", "))"), ("(let ([x 1]) ", ")")]
)
def test_other_deep_nesting_prints_and_compares(command, opening, closing):
    deep = opening * 5000 + "1" + closing * 5000
    ran = command("run -", f"(equal? {deep} {deep}) (list {deep})")
    assert (ran.status, ran.out[:3], ran.err) == (0, "#t\n", "")


def test_a_file_past_the_limit_is_refused_unread(command, tmp_path):
    with open(tmp_path / "big.rkt", "wb") as big:
        big.truncate(files.MAX_SIZE + 1)
    assert command("run big.rkt") == (
        2,
        "",
        "limit error: big.rkt is larger than 32,000,000 bytes\n",
    )


def test_nesting_has_a_limit(monkeypatch):
    monkeypatch.setattr(reader, "MAX_NESTING", 50)
    with pytest.raises(numex.NumexError, match="nested more than 50 deep"):
        numex.parse("(" * 60)


names = st.text(st.characters() | st.sampled_from('"\\\r\n\ud83d\ude00\ufeff“ 1a'), max_size=4)
junk = st.one_of(
    names, st.none(), st.booleans(), st.integers(), st.floats(allow_nan=False),
    st.just(Fraction(-1, 3)), st.frozensets(names, max_size=3),
)  # fmt: skip


@st.composite
def forms(draw, operands):
    cls = FORMS[draw(st.sampled_from(sorted(FORMS)))]
    count = len(cls.__match_args__)
    if cls in (Closure, Letrec):
        count = 2 * draw(st.integers(0, 2)) + 1
    return cls.from_operands([draw(operands) for _ in range(count)], None)


@settings(max_examples=300)
@given(forms(st.recursive(junk, forms, max_leaves=12)))
def test_every_tree_comes_back_from_its_text(tree):
    assert numex.parse(numex.to_racket(tree)) == tree
    assert numex.parse(str(tree)) == tree


@every_case
def test_every_case_comes_back_from_its_text(case):
    tree = numex.parse(case.text)
    assert numex.parse(numex.to_racket(tree)) == tree


def test_a_huge_integer_comes_back():
    tree = nodes.num(-(7**20_000))
    assert numex.parse(numex.to_racket(tree)) == tree


@pytest.mark.parametrize(
    "text",
    ["(num '(1 a . #t))", "(num (list (munit) 'a))", r"(num #\a)", "(closure 1 2)", "(num 1+2i)"],
)
def test_racket_values_as_operands_print_and_pickle(text):
    tree = numex.parse(text)
    assert str(tree) == text
    assert pickle.loads(pickle.dumps(tree)) == tree


WORDS = [
    *"()()()()[]{}'`,.\"|\\#;\n“",
    *"""#; #| |# ,@ #( #lang #reader #t #:k #\\ #rx"(" #e #x 1 -2.5 1/0 1e999 "x" x null define
    lambda let let* if cond else quote list cons set map foldl range * eval-exp eval-exp-c
    infer-exp compute-free-vars with* closure closure-env letrec letrec-e2 lam tlam num munit
    var apply check-equal? check-exn exn:fail? test-case test-suite run-tests module module+
    begin""".split(),
]
atoms = st.sampled_from([word for word in WORDS if word[-1].isalnum() or word[-1] in '?*+"'][1:])
well_bracketed = st.recursive(
    atoms, lambda inner: st.lists(inner, max_size=5).map(lambda parts: f"({' '.join(parts)})")
)


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from(WORDS)).map(" ".join) | well_bracketed)
def test_any_text_gives_a_result_or_a_numex_error(text):
    source = files.source_of(text, "fuzz")
    for use in (lambda source: numex.parse(source.text), run_suites, format_source):
        try:
            assert use(source) is not None
        except numex.NumexError as failure:
            assert str(failure).startswith(f"{failure.kind} error: ")


@given(st.sampled_from([b"", codecs.BOM_UTF16_LE, codecs.BOM_UTF32_BE]), st.binary())
def test_any_bytes_give_text_or_a_numex_error(mark, data):
    try:
        assert isinstance(files.decode(mark + data, "fuzz"), str)
    except numex.NumexError as failure:
        assert failure.kind == "file"
