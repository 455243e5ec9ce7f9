"""What the course allows is never a finding, and what was not tested is never called right."""

import tomllib

import pytest
from corpus import DATA, ROOT

from numex_dsl.grading import grader, racket_process

RULINGS = ROOT / "tests/grading/data/rulings"
STYLES = ROOT / "tests/grading/data/styles"
PATCHES = {x["name"]: x for x in tomllib.loads((RULINGS / "patches.toml").read_text())["patch"]}
STARTER = """#lang racket
(provide (all-defined-out))
(struct var (string) #:transparent)
(struct int (num) #:transparent)
(struct add (e1 e2) #:transparent)
(struct aunit () #:transparent)
(struct isaunit (e) #:transparent)
(define (eval-under-env e env)
  (cond [(var? e) (cdr (assoc (var-string e) env))]
        [(add? e) (int (+ (int-num (eval-under-env (add-e1 e) env))
                          (int-num (eval-under-env (add-e2 e) env))))]
        ;; more here
        [#t (error "bad MUPL expression")]))
(define (eval-exp e) (eval-under-env e null))
(define (ifaunit e1 e2 e3) "CHANGE")
(define mupl-map "CHANGE")
"""


@pytest.fixture
def grade(racket):
    return lambda file, **options: grader.grade(file, seed=0, programs=8, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "places", "placeholders"),
    [
        ("closure_keeps_hidden_binding", [], []),
        ("types_as_assigned", [], []),
        ("types_compared_with_eq", [], []),
        ("masked_by_tlam", ["letrec"], []),
        ("other_edition", ["mult", "int"], []),
        ("stub_behind_half_written_part", ["num in compute-free-vars"], ["eval-exp-c"]),
        ("variable_type_inferred_again", ["var in infer-exp"], []),
    ],
)
def test_small_files(name, places, placeholders, grade):
    report = grade(RULINGS / f"{name}.rkt")
    assert ([x.place for x in report.findings], report.placeholders) == (places, placeholders)
    assert report.status == ("faults" if places else "ok")


@pytest.mark.slow
def test_a_library_that_looks_for_files_still_loads(grade, racket):
    file = RULINGS / "unused_require.rkt"
    if racket(file):
        pytest.skip("this Racket has no 2htdp/image")
    assert [(x.place, x.line) for x in grade(file).findings] == [("div", 10)]


@pytest.mark.slow
def test_of_the_patches_only_a_bare_number_is_a_fault(grade, tmp_path):
    source = (DATA / "reference.rkt").read_text(encoding="utf-8")
    for patch in PATCHES.values():
        for old, new in (("old", "new"), ("also_old", "also_new")):
            if old in patch:
                assert source.count(patch[old]) == 1
                source = source.replace(patch[old], patch[new])
    (file := tmp_path / "project.rkt").write_text(source, encoding="utf-8")
    report = grade(file)
    (finding,) = report.findings
    assert (finding.kind, finding.authority) == ("missing error", "the starter file")
    assert "(? number?)" in finding.source
    assert report.placeholders == ["queue", "extract"]


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(STYLES.glob("*.rkt")), ids=lambda file: file.stem)
def test_a_right_interpreter_has_no_findings(file, grade):
    report = grade(file)
    editions = {"sloppy_2017": "numex-2017", "coursera_hw5": "mupl", "cse341_hw5": "mupl-341"}
    assert (report.status, report.findings) == ("ok", [])
    assert report.edition == editions.get(file.stem, "numex")
    assert report.scores["eval-exp"].share == 1


@pytest.mark.slow
def test_an_untouched_starter_is_told_from_one_that_is_begun(grade, tmp_path):
    (file := tmp_path / "hw5.rkt").write_text(STARTER)
    report = grade(file)
    assert (report.is_starter, report.status, report.edition) == (True, "untested", "mupl")
    file.write_text(STARTER.replace(";; more here", "[(aunit? e) e]"))
    assert not grade(file).is_starter


def test_an_unknown_edition_is_not_ok(grade, tiny):
    file = tiny()
    file.write_text(file.read_text().replace("num", "numeral"))
    report = grade(file)
    assert (report.status, report.incomplete) == ("untested", "unknown edition")


@pytest.mark.slow
def test_work_runs_out_at_the_same_program_every_time(grade, tiny, monkeypatch):
    monkeypatch.setattr(grader, "_WORK", 1650)
    first, again = grade(tiny()), grade(tiny())
    assert (first.status, first.incomplete, first.scores) == ("unfinished", "out of work", {})
    assert first == again and first.programs > 0


def test_a_missing_sandbox_is_our_error(grade, tiny, monkeypatch):
    real = racket_process.package_text
    monkeypatch.setattr(
        racket_process, "package_text", lambda x: real(x).replace("racket/sandbox", "racket/gone")
    )
    report = grade(tiny())
    assert report.is_our_error and "raco pkg install sandbox-lib" in report.error


@pytest.mark.slow
def test_a_fault_costs_only_its_own_form(grade, tiny):
    right, faulty = (grade(tiny(plus=x)).scores["eval-exp"] for x in "+-")
    assert right.total == faulty.total
    assert right.right == 60 and 40 <= faulty.right < 60


@pytest.mark.slow
def test_an_interpreter_that_runs_its_operands_twice_is_only_slow(grade, tiny):
    twice = "(begin (eval-exp (neg-e e)) (num (- (num-n (eval-exp (neg-e e))))))"
    assert grade(tiny(neg=twice)).status == "ok"


@pytest.mark.slow
def test_what_a_loop_hides_names_the_form_that_loops(grade, tmp_path):
    source = (STYLES / "coursera_hw5.rkt").read_text(encoding="utf-8")
    source = source.replace("(eval-under-env (isaunit-e e) env)", "(eval-under-env e env)")
    source = source.replace('(error "MUPL fst applied to non-pair")', "(int 0)", 1)
    (file := tmp_path / "hw5.rkt").write_text(source, encoding="utf-8")
    report = grade(file)
    assert [(x.form, x.line) for x in report.findings] == [("isaunit", 72), ("fst", 67)]
    assert report.untested["mupl-map"] == "it needs isaunit, which has a fault"
