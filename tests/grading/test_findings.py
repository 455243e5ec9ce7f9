"""benchmarks/grading.py tries each planted fault alone, and right interpreters under many seeds."""

import tomllib

import pytest
from corpus import DATA, ROOT

from numex_dsl import parse
from numex_dsl.grading.reference_run import observe

HERE = ROOT / "tests" / "grading" / "data"
RIGHT = {"reference": DATA / "reference.rkt", "complete": HERE / "complete.rkt"}
PLANTED = tomllib.loads((HERE / "planted.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "program",
    [
        "(iseq (munit) (munit))",
        "(num 2.0)",
        "(with 1 (num 1) (num 2))",
        "(iseq (num 0) (apair (num 1) (munit)))",
        '(apply (lam "x" "x" (var "x")) (num 5))',
        '(letrec "a" (num 1) "a" (num 2) (num 0))',
        '(letrec "a" (div (num 1) (num 0)) "b" (num 2) (var "b"))',
        '(letrec "a" (num 1) "b" (var "a") (num 0))',
        '(letrec "f" (lam null "x" (num 1)) "b" (apply (var "f") (num 0)) (var "b"))',
        '(apply (lam "f" "x" (apply (var "f") (var "x"))) (num 0))',
    ],
)
def test_an_open_choice_or_an_endless_program_is_no_test(program):
    assert observe(parse(program)) is None


@pytest.mark.slow
def test_the_reference_has_no_findings(graded):
    report = graded(RIGHT["reference"], programs=200)
    assert (report["status"], report["letrec_bindings"]) == ("ok", [1, 2, 3, 4])
    assert report["absent"] == [
        *("isls", "isgt", "tlam", "numex-fold", "numex-concat", "numex-bind"),
        *("compute-free-vars", "eval-exp-c", "infer-exp"),
    ]


@pytest.mark.slow
def test_other_choices_are_not_blamed(graded):
    report = graded(RIGHT["complete"], programs=100)
    assert (report["status"], report["letrec_bindings"], report["untested"]) == ("ok", [3], {})
    assert all(x["right"] == x["total"] for x in report["scores"].values())
    assert report["absent"] == ["isnumexlist", "queue", "enqueue", "extract", "dequeue"]


@pytest.mark.slow
def test_placeholders_are_listed_and_not_blamed(graded):
    report = graded(HERE / "unfinished.rkt")
    assert (report["status"], report["letrec_bindings"]) == ("untested", [4])
    assert report["incomplete"] == "mostly untested"
    assert report["placeholders"] == [
        *("mult", "ifmunit", "ifneq", "with*", "racketlist->numexlist", "numexlist->racketlist"),
        *("numex-filter", "numex-all-gt", "compute-free-vars", "eval-exp-c"),
    ]
    assert report["untested"] == {"neg": "it does not take 1 operand"}


@pytest.mark.slow
def test_the_commonest_faults(graded):
    report = graded(HERE / "typical.rkt")
    assert report["places"] == ["letrec", "apply in eval-exp-c", "numex-all-gt", "var"]
    scope, call, zero, names = report["findings"]
    assert (call["line"], zero["line"], names["line"]) == (54, 80, 34)
    assert (call["kind"], names["kind"]) == ("wrong value", "edge case")
    assert "lam-body" in call["source"]
    assert "not eq?" in names["rule"]
    assert "lexical" in scope["rule"]
    assert [x["function"] for x in scope["related"]] == ["eval-exp-c"]
    assert (zero["expected"], zero["actual"]) == ("(apair (num 0) (munit))", "(munit)")
    assert call["program"] == '(eval-exp-c (apply (lam null "x" (num 0)) (num 0)))'


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "faults"),
    [
        (
            "reference",
            "div-floors plus-doubles ifleq-is-strict andalso-is-eager num-takes-decimals "
            "with-binds-last no-own-name key-is-lazy dequeue-drops-newest ifmunit-swaps "
            "mult-stops-at-zero field-uses-eq",
        ),
        (
            "reference",
            "mult-wraps neg-loops iseq-uses-eq scope-is-dynamic letrec-binds-last "
            "value-takes-munit second-is-first list-is-reversed ifneq-captures "
            "filter-keeps-elements",
        ),
        (
            "complete",
            "name-is-free closure-needs-bindings branches-may-differ second-gives-an-element "
            "isls-takes-equals concat-swaps",
        ),
    ],
    ids=["first", "second", "third"],
)
def test_each_of_many_faults_is_found_once(name, faults, graded, racket, tmp_path):
    source = faulty = RIGHT[name].read_text(encoding="utf-8")
    rows = [PLANTED[name][fault] for fault in faults.split()]
    for _, right, wrong in rows:
        assert faulty.count(right) == 1
        faulty = faulty.replace(right, wrong)
    file = tmp_path / "project.rkt"
    file.write_text(faulty, encoding="utf-8")
    report = graded(file)
    assert sorted(report["places"]) == sorted(place for place, _, _ in rows)
    assert max(finding["nodes"] for finding in report["findings"]) <= 12

    # Pasted into the file, each check fails. In the right file, none does.
    checks = [x["check"] for x in report["findings"]]
    tests = "".join(f'(test-case "pasted" {check})\n' for check in checks)
    for text, failures in ((faulty, len(checks)), (source, 0)):
        file.write_text(f"{text}\n(require rackunit)\n{tests}", encoding="utf-8")
        assert racket(file).splitlines().count("pasted") == failures


@pytest.mark.slow
def test_a_fault_that_only_generated_programs_meet_is_found_the_same_way_twice(graded, tiny):
    file = tiny(plus="(lambda (a b) (if (= a 100) 0 (+ a b)))")
    report = graded(file, "--seed=5", programs=300)
    assert [x["program"] for x in report["findings"]] == ["(eval-exp (plus (num 100) (num 0)))"]
    assert graded(file, "--seed=5", programs=300) == report


@pytest.mark.slow
def test_state_between_programs_is_shown_with_the_program_that_leaves_it(graded, tiny):
    neg = "(begin (unless memo (set! memo (num (- (num-n (eval-exp (neg-e e))))))) memo)"
    report = graded(tiny(top="(define memo #f)", neg=neg))
    (finding,) = report["findings"]
    assert "ran before it" in finding["rule"] and finding["line"] == 9
    assert finding["program"].startswith("(begin (with-handlers ([void void]) (eval-exp (neg")


@pytest.mark.slow
def test_a_form_that_only_a_faulty_one_can_reach_is_not_called_tested(graded, tiny):
    file = tiny()
    file.write_text(file.read_text().replace("(exact-integer? (num-n e))", "#f"))
    report = graded(file)
    assert (report["places"], report["tested"]) == (["num"], ["num", "eval-exp"])
    assert report["untested"] == dict.fromkeys(["plus", "neg"], "it needs num, which has a fault")


@pytest.mark.slow
def test_a_small_closure_that_keeps_the_hidden_binding_is_one_finding(graded, tmp_path):
    place, right, wrong = PLANTED["complete"]["closure-keeps-the-oldest"]
    file = tmp_path / "project.rkt"
    file.write_text(RIGHT["complete"].read_text("utf-8").replace(right, wrong), "utf-8")
    assert graded(file)["places"] == [place]


@pytest.mark.slow
def test_opaque_structs_are_no_fault_and_get_a_check_that_can_pass(graded, racket, tiny):
    def opaque(file):
        return file.read_text().replace(" #:transparent", "")

    right, file = opaque(tiny()), tiny(plus="-")
    file.write_text(faulty := opaque(file))
    (finding,) = graded(file)["findings"]
    for source, failures in ((faulty, 1), (right, 0)):
        file.write_text(f"{source}(require rackunit) {finding['check']}")
        assert racket(file).count("FAILURE") == failures


@pytest.mark.slow
def test_bugs_in_a_table_of_shared_code_are_told_apart_at_their_lines(graded, tmp_path):
    source = (HERE / "styles/table_base.rkt").read_text(encoding="utf-8")
    lines = []
    for bug in tomllib.loads((HERE / "styles/round2/table_base.toml").read_text("utf-8"))["bug"]:
        lines.append(source[: source.index(bug["old"])].count("\n") + 1)
        source = source.replace(bug["old"], bug["new"])
    (file := tmp_path / "project.rkt").write_text(source, encoding="utf-8")
    found = sorted(x["line"] for x in graded(file)["findings"])
    assert found == pytest.approx(sorted(lines), abs=3)
