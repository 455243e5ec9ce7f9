"""Real Racket is the judge: of whole test files, and of each function that we have."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest
import racket_files
from corpus import DATA

from numex_dsl.core.errors import NumexError
from numex_dsl.racket.evaluator import Interpreter, Primitive, finish
from numex_dsl.racket.exceptions import is_only_ours
from numex_dsl.racket.files import read_file, source_of
from numex_dsl.racket.language import RACKET
from numex_dsl.racket.reader import read
from numex_dsl.racket.suites import run_suites

pytestmark = pytest.mark.skipif(
    not shutil.which("racket") and not os.environ.get("CI"), reason="racket is not installed"
)


def racket(folder, *words):
    return subprocess.check_output(["racket", *words], cwd=folder, encoding="utf-8", timeout=900)


def disagreement(path, theirs):
    """None if we agree with Racket, and "unsure" if we say that we cannot tell."""
    printed = []
    try:
        report = run_suites(read_file(path), on_output=printed.append)
    except NumexError:
        return "we cannot read it" if theirs["compiles"] else None
    passes = theirs["ends"] and not theirs["failed"]
    labels = {outcome.label for outcome in report.failures}
    if not theirs["compiles"]:
        return None if report.failures else "it passes, and Racket does not compile it"
    if "Racket would not compile this file" in labels:
        return "Racket compiles it"
    errors = [x.problem for x in report.failures if isinstance(x.problem, NumexError)]
    is_unsure = any(is_only_ours(x) and "has no value" not in x.message for x in errors)
    if is_unsure or any(outcome.skipped for outcome in report.outcomes):
        return "unsure"
    if passes != (not report.failures):
        return f"Racket: {theirs}; we: {report.failures}"
    if passes and "".join(printed) != theirs["output"]:
        return f"Racket prints {theirs['output']!r}, and we {''.join(printed)!r}"
    return None


def random_files(seed, count):
    random = Random(seed)
    return [racket_files.make_file(random) for _ in range(count)]


def compare_files(folder, texts):
    names = {f"{number}.rkt": text for number, text in enumerate(texts, 1)}
    required = {"helpers.rkt": racket_files.HELPERS, "project.rkt": racket_files.PROJECT}
    for name, text in (required | names).items():
        (folder / name).write_text(text, encoding="utf-8")
    shutil.copy(DATA / "reference.rkt", folder)
    lines = racket(folder, Path(__file__).with_name("judge.rkt"), *names).splitlines()
    verdicts = dict(zip(names, map(json.loads, lines), strict=True))
    return verdicts, {name: disagreement(folder / name, x) for name, x in verdicts.items()}


@pytest.mark.parametrize(("seed", "count"), [(0, 24), pytest.param(1, 100, marks=pytest.mark.slow)])
def test_a_file_passes_if_and_only_if_racket_passes_it(tmp_path, seed, count):
    verdicts, found = compare_files(tmp_path, random_files(seed, count))
    wrong = {name: text for name, text in found.items() if text not in (None, "unsure")}
    assert wrong == {}, tmp_path
    assert list(found.values()).count("unsure") < count / 8
    kinds = {(x["compiles"], x["ends"] and not x["failed"]) for x in verdicts.values()}
    assert kinds == {(False, False), (True, False), (True, True)}


@pytest.mark.slow
def test_the_forms_that_random_files_lack(tmp_path):
    lines = Path(__file__).with_name("odd_files.txt").read_text(encoding="utf-8").splitlines()
    start = racket_files.PRELUDE + "(require rackunit/log)"
    _, found = compare_files(tmp_path, [start + line for line in lines])
    assert {name: text for name, text in found.items() if text} == {}


OPERANDS = [
    "0 1 2 3 -1 -7 10 1/2 -7/2 2.0 2.5 -0.5 0.0 1e21 100000000000000000000".split(),
    [
        "null",
        "'(1 2 3)",
        "'(3 1 2 1)",
        "'((1 . 2) (3 . 4))",
        "'((1 2) (3))",
        "'(1 . 2)",
        '\'("b" "a")',
    ],
    ['""', '"a"', '"a b  c"', '"aXbXa"', '"X"', '"12"', '"~a!"', '#rx"a|(X)"', r'#px"\\s+"'],
    ["add1", "even?", "list", "<", "+", "equal?", "(lambda () 1)", "(lambda (x) x)"],
    ["(set)", "(set 1)", "(set #t)", "(hash 1 2)", "(make-hash '((1 . 2)))", "(vector 1 2)"],
    ["#t", "#f", "'a", "'b", "#\\a", "#\\space", "(void)", "(box 1)", "(mcons 1 2)", "#(1 a)"],
]
# What these print depends on the clock, on chance, on the order of a set, or on Racket's insides.
UNSETTLED = (
    "random",
    "shuffle",
    "current-",
    "set->list",
    "pretty-",
    "hash-set",
    "in-",
    "open-",
    "eprintf",
)


def calls(random, count):
    """Each function with `count` lists of operands, of which we take half to be right."""
    for name, function in RACKET.items():
        if isinstance(function, Primitive) and not name.startswith(UNSETTLED):
            found = {True: [], False: []}
            for _ in range(count * 8):
                most = function.fewest + 2 if function.most is None else function.most
                size = random.randint(function.fewest, most) + random.choice([0] * 12 + [1, -1])
                kind = random.choice(OPERANDS)
                parts = [
                    random.choice(random.choice([kind, random.choice(OPERANDS)]))
                    for _ in range(size)
                ]
                text = f"({' '.join([name, *parts])})"
                if "0000000" in text and name.startswith(("make-", "build-", "range", "expt")):
                    continue
                if (ours := outcome(text)) is not None:
                    found["error" in ours].append((text, ours))
                if min(map(len, found.values())) >= count / 2:
                    break
            yield from found[True][: count // 2] + found[False][: count // 2]


def attempt(text):
    return f"""(writeln (with-handlers ([exn:fail:contract? (λ (e) 'contract-error)]
                                        [(λ (e) #t) (λ (e) 'error)])
        (with-output-to-string (λ () (call-with-values (λ () {text}) (λ all (for ([x all])
          (print (cond [(procedure? x) 'function] [(set? x) (set-count x)] [else x])))))))))"""


def outcome(text):
    ours, printed = Interpreter(RACKET), []
    ours.output = printed.append
    try:
        finish(ours.evaluate(read(source_of(attempt(text), "a"))[0], ours.top))
    except NumexError:
        return None  # We say that we cannot run it.
    return None if ours.guess else "".join(printed)[:-1]


def compare_calls(folder, seed, count):
    cases = list(calls(Random(seed), count))
    (folder / "calls.txt").write_text("\n".join(text for text, _ in cases), encoding="utf-8")
    program = f"""(require rackunit)
        (for ([call (file->list "calls.txt")]) {attempt("(eval call)")})"""
    lines = racket(folder, "-e", program).splitlines()
    return len(cases), [
        (*case, line) for case, line in zip(cases, lines, strict=True) if case[1] != line
    ]


@pytest.mark.slow
def test_each_function_gives_what_rackets_gives(tmp_path):
    count, wrong = compare_calls(tmp_path, 0, 4)
    assert wrong == [] and count > 900
