import ast
import pickle
import random
import runpy

import pytest
from corpus import ROOT, WORKLOADS, every_case, outcome

import numex_dsl as numex
from numex_dsl import nodes as n
from numex_dsl.cli.main import main
from numex_dsl.core.nodes import FORMS
from numex_dsl.grading.program_writer import Writer

pytestmark = pytest.mark.filterwarnings("error::numex_dsl.NumexWarning")
ONE = n.num(1)


def is_annotated(text):
    return "nodes." not in text


def assert_same_outcome(program, text, load):
    expected = outcome(numex.eval_exp, program)
    if "(closure" not in expected:  # A closure prints its names, which may have changed.
        assert outcome(numex.eval_exp, load(text)["program"]) == expected, text


def test_a_function_reads_as_python():
    program = numex.parse("""
        (with "size" (lam "size" "xs"
                       (ifmunit (var "xs") (num 0)
                         (with "rest" (2nd (var "xs"))
                           (plus (num 1) (apply (var "size") (var "rest"))))))
          (apply (var "size") (apair (bool #t) (munit))))""")
    assert numex.to_python(program) == (
        "from typing import TypeVar\n\n"
        "import numex_dsl as numex\n"
        "from numex_dsl import Int, List\n\n"
        'A = TypeVar("A")\n\n\n'
        "@numex.lam\n"
        "def size(xs: List[A]) -> Int:\n"
        "    if not xs:\n"
        "        return 0\n"
        "    rest = numex.tail(xs)\n"
        "    return 1 + size(rest)\n\n\n"
        "program = size([True])\n\n"
        'if __name__ == "__main__":\n'
        "    print(numex.evaluate(program))\n"
    )


def test_a_tree_with_no_type_is_written_with_constructors():
    text = numex.to_python(n.plus(ONE, n.bool_(True)))
    assert "program = nodes.plus(nodes.num(1), nodes.bool_(True))\n" in text


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("(plus (num 1) (bool #t))", "numex.check rejects it"),
        ('(key "a" (num 1))', "it uses a form"),
        ('(lam null "p" (value "x" (var "p")))', "a function takes records"),
        ('(lam null "f" (apply (var "f") (var "f")))', "a type is very long"),
        ('(letrec "a" (var "b") "b" (var "a") (num 1))', "a letrec has"),
    ],
)
def test_a_comment_says_why_there_are_constructors(source, reason):
    text = numex.to_python(numex.parse(source))
    assert f"# This program is written with node constructors, because {reason}" in text


def test_only_a_function_that_divides_says_how(load):
    text = numex.to_python(
        numex.parse("""
        (with "double" (lam null "n" (mult (var "n") (num 2)))
          (with "over" (lam null "n" (with "f" (lam null "d" (div (var "n") (var "d")))
                                       (apply (var "f") (num 4))))
            (apply (var "over") (apply (var "double") (num -7)))))""")
    )
    assert "@numex.lam\ndef double(" in text
    assert '@numex.lam(division="truncate")\ndef over(' in text
    assert numex.evaluate(load(text)["program"]) == -3


@every_case
def test_conformance_case(case, load):
    program = numex.parse(case.text)
    text = numex.to_python(program)
    assert_same_outcome(program, text, load)
    assert is_annotated(text) or load(text)["program"] == program


def test_generated_programs(load):
    chance, annotated = random.Random(1), 0
    for _ in range(100):
        program = Writer(chance.randrange, frozenset(FORMS), (1, 2, 3, 4)).program()
        text = numex.to_python(program)
        assert_same_outcome(program, text, load)
        annotated += is_annotated(text)
    assert annotated > 60


# The argument that sets each workload's size, and a smaller one.
SMALLER = {
    "church": ("13", "4"),
    "collatz": ("15000", "30"),
    "fib": ("30", "10"),
    "lists": ("300000", "50"),
    "loop": ("3000000", "50"),
    "mergesort": ("30000", "40"),
    "queens": ("9", "5"),
    "tak": ("24", "18"),
}


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_a_workload_keeps_its_value(path, load):
    large, small = (f"(num {size})" for size in SMALLER[path.stem])
    program = numex.parse(path.read_text().replace(large, small))
    text = numex.to_python(program)
    assert is_annotated(text)
    assert_same_outcome(program, text, load)
    without_source = {}
    exec(text, without_source)
    assert numex.eval_exp(without_source["program"]) == numex.eval_exp(program)


RECORD = '(record (key "a" (num 1)) (record (key "b" (apair (num 2) (munit))) (munit)))'
EVERYDAY = {
    "named_record": f'(with "r" {RECORD} (plus (value "a" (var "r")) (1st (value "b" (var "r")))))',
    "queued_record": f"(extract (queue {RECORD} (munit)))",
    "odd_field": '(with "r" (record (key "a b" (num 1)) (munit)) (apair (var "r") (var "r")))',
    "fields_in_another_order": f"""(cnd (bool #f) {RECORD}
        (record (key "b" (munit)) (record (key "a" (num 3)) (munit))))""",
    "constant_test": "(ifnzero (num 1) (ifneq (num 1) (num 2) (num 3) (num 4)) (num 5))",
    "name_given_back": """(apply (lam null "x" (plus (num 1)
        (ifmunit (var "x") (num 0) (with "y" (neg (var "x")) (var "y"))))) (munit))""",
}


@pytest.mark.parametrize("source", EVERYDAY.values(), ids=EVERYDAY)
def test_an_everyday_program_keeps_its_value(source, load):
    program = numex.parse(source)
    assert_same_outcome(program, numex.to_python(program), load)


def test_the_workloads_and_everyday_programs_pass_mypy(assert_pass_mypy):
    sources = {path.stem: path.read_text() for path in WORKLOADS} | EVERYDAY
    texts = {name: numex.to_python(numex.parse(source)) for name, source in sources.items()}
    assert all(map(is_annotated, texts.values()))
    assert_pass_mypy(texts)


def test_functions_from_the_dsl_come_back(load):
    original = runpy.run_path(str(ROOT / "tests" / "dsl" / "programs" / "programs.py"))
    for name, arguments in {
        "is_even": (7,),
        "gcd": (12, 18),
        "primes_below": (20,),
        "quicksort": ([3, 1, 2],),
        "deposit": ({"balance": 1, "frozen": False}, [2, -5]),
    }.items():
        text = numex.to_python(original[name])
        assert f"def {name}(" in text
        expected = numex.tree(original[name])
        for argument in arguments:
            expected = n.apply(expected, numex.tree(argument))
        assert numex.eval_exp(load(text)["program"](*arguments)) == numex.eval_exp(expected)


SHAPES = """
import numex_dsl as numex

@numex.lam
def sized(xs: list[int]):
    return len(xs), xs

@numex.lam
def alone(n: int):
    return n, None

@numex.lam
def with_nothing(n: int):
    return n, []

@numex.lam
def both(xs: list[int]):
    return sized(xs), (len([True]), sized([]))
"""


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("sized([7, 8])", (2, [7, 8])),
        ("alone(1)", (1, None)),
        ("with_nothing(1)", (1, [])),
        ("both([7])", ((1, [7]), (1, (0, [])))),
        ("[sized([7]), sized([])]", [(1, [7]), (0, [])]),
        ("{'a': sized([7]), 'b': [1, 7]}", {"a": (1, [7]), "b": [1, 7]}),
        ("(1, [2, 3])", (1, [2, 3])),
        ("[]", []),
    ],
)
def test_a_tuple_stays_a_tuple_and_a_list_a_list(program, value, load):
    original = load(f"{SHAPES}\nprogram = {program}")["program"]
    assert numex.evaluate(original) == value
    assert numex.evaluate(load(numex.to_python(original))["program"]) == value


def test_a_function_still_returns_a_tuple(load):
    text = numex.to_python(load(SHAPES)["sized"])
    assert "def sized(xs: List[Int]) -> Pair[Int, List[Int]]:" in text
    assert numex.evaluate(load(text)["program"]([7, 8])) == (2, [7, 8])


ODD_NAMES = [
    *(
        "",
        " ",
        "_",
        "__",
        "1st",
        "a b",
        "a-b",
        "a_b",
        "a_b_2",
        "class",
        "None",
        "Int",
        "A",
        "λ",
        "ﬁ",
    ),
    *("numex", "nodes", "program", "main", "print", "__name__", "__debug__", "TypedDict", "block"),
    *('"; exit(1); "', "x\nexit(1)", "'''", '"""', "\\", "{exit(1)}", "\0", "\ud800", "# x"),
]


@pytest.mark.parametrize("is_typed", [True, False])
def test_a_name_stays_a_name(is_typed, load):
    record = n.munit()
    for name in ODD_NAMES:
        record = n.record(n.key(name, n.apply(n.var(name), n.num(2))), record)
    functions = [
        (name, n.lam(name, name, n.plus(n.var(name), n.num(i)))) for i, name in enumerate(ODD_NAMES)
    ]
    program = n.with_star(functions, record if is_typed else n.cnd(n.bool_(True), record, ONE))
    text = numex.to_python(program)
    assert is_annotated(text) == is_typed
    assert_same_outcome(program, text, load)
    assert "exit" not in {x.id for x in ast.walk(ast.parse(text)) if isinstance(x, ast.Name)}


@pytest.mark.parametrize(
    "text",
    [
        "(minus (num 1) (minus (num 2) (neg (neg (num -3)))))",
        "(mult (num 7) (div (num -7) (num 2)))",
        "(iseq (iseq (num 1) (num 1)) (neg (isls (num 2) (num 1))))",
        '(with "unused" (div (num 1) (num 0)) (num 1))',
        '(cnd (andalso (bool #f) (with "x" (div (num 1) (num 0)) (bool #t))) (num 1) (num 2))',
        '(with "q" (dequeue (queue (num 1) (munit))) (enqueue (num 2) (var "q")))',
        '(with "x" (num 1) (with "f" (lam null "y" (var "x")) (with "x" (num 2)'
        ' (plus (var "x") (apply (var "f") (num 0))))))',
        '(with "second" (lam null "p" (1st (2nd (var "p"))))'
        ' (apply (var "second") (apair (num 1) (apair (num 2) (munit)))))',
        '(with "x" (lam null "r" (value "x" (var "r")))'
        ' (apply (var "x") (record (key "y" (num 1)) (record (key "x" (num 2)) (munit)))))',
        '(with "f" (lam null "x" (ifmunit (var "x") (num 0) (neg (var "x"))))'
        ' (apair (apply (var "f") (munit)) (apply (var "f") (num 2))))',
    ],
    ids=lambda text: text[:40],
)
def test_annotated_python_keeps_the_meaning(text, load):
    program = numex.parse(text)
    python = numex.to_python(program)
    assert is_annotated(python)
    assert_same_outcome(program, python, load)


def test_deep_and_shared_trees(load):
    deep = shared = ONE
    for _ in range(5000):
        deep = n.minus(ONE, deep)
    for _ in range(60):
        shared = n.plus(shared, shared)
    for program in deep, shared:
        assert load(numex.to_python(program))["program"] == program


def test_an_integer_past_pythons_cap_on_digits(load):
    program = n.plus(ONE, n.num(-(10**5000)))
    assert numex.evaluate(load(numex.to_python(program))["program"]) == 1 - 10**5000


def test_a_long_list_is_a_list(load):
    text = numex.to_python(list(range(2000)))
    assert is_annotated(text)
    assert numex.evaluate(load(text)["program"]) == list(range(2000))


def test_an_operand_with_no_python_text_is_refused():
    with pytest.raises(numex.NumexError, match="neg holds a module") as caught:
        numex.to_python(n.neg(pickle))
    assert caught.value.kind == "malformed"


def test_convert_writes_every_program_of_a_file(tmp_path, capsys, load):
    path = tmp_path / "three.rkt"
    path.write_text("""
        (define twice (lam "f" "x" (mult (var "x") (num 2))))
        (eval-exp (apply twice (num 1)))
        (cnd (bool #t) (num 3) (bool #f))
        (with "f" (num 4) (apply twice (var "f")))""")

    def converted(notation):
        assert main(["convert", str(path), "--to", notation]) == 0
        return capsys.readouterr().out

    module = load(converted("python"))
    names = "program", "program_2", "program_3"
    assert [numex.evaluate(module[name]) for name in names] == [2, 3, 8]
    assert converted("racket").split("\n\n")[1] == "(cnd (bool #t) (num 3) (bool #f))"
    assert converted("dot").count("digraph") == 3
    assert main(["convert", str(path)]) == 2
