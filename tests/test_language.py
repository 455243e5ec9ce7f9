import re
from pathlib import Path

import pytest

from numex_dsl import NumexError, eval_exp, parse, to_racket

CASES = re.findall(r";; (.*)\n(.*)\n;=> (.*)", Path(__file__).with_name("cases.numex").read_text())


def outcome(text):
    try:
        return str(eval_exp(parse(text)))
    except NumexError as failure:
        return f"error {failure.kind}"


def test_every_case_is_read():
    assert len(CASES) == 107


@pytest.mark.parametrize(("title", "text", "expected"), CASES, ids=[case[0] for case in CASES])
def test_case_holds_and_round_trips(title, text, expected):
    assert outcome(text) == expected
    assert parse(to_racket(parse(text))) == parse(text)


def test_deep_programs_run_and_print():
    text = "(neg " * 100_000 + "(num 1)" + ")" * 100_000
    assert outcome(text) == "(num 1)"
    assert to_racket(parse(text)) == text


def test_integers_pass_pythons_digit_cap():
    assert outcome(f"(plus (num {'9' * 5000}) (num 1))") == f"(num 1{'0' * 5000})"


def test_only_non_tail_calls_take_space(monkeypatch):
    monkeypatch.setattr("numex_dsl.engine.machine.MAX_PENDING", 50)
    loop = '(apply (lam "f" "n" (ifnzero (var "n") {} (num 0))) (num 1000))'
    call = '(apply (var "f") (minus (var "n") (num 1)))'
    assert outcome(loop.format(call)) == "(num 0)"
    assert outcome(loop.format(f"(neg {call})")) == "error limit"


@pytest.mark.parametrize(
    "text", ["", "(", ")", "(num 1]", "(num 1) (num 2)", '(var "x)', "(pluss)", "(plus (num 1))"]
)
def test_bad_text_is_refused(text):
    with pytest.raises(NumexError, match="malformed"):
        parse(text)


def test_an_error_shows_its_line():
    with pytest.raises(TypeError) as caught:
        eval_exp(parse("(neg\n  (1st (num 7)))"))
    assert str(caught.value).splitlines() == [
        "type error: 1st needs a pair, got (num 7)",
        "  line 2, column 3",
        "      (1st (num 7)))",
        "      ^^^^^^^^^^^^^",
    ]
