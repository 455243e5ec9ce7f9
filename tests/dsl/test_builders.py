import pickle
import traceback

import pytest

import numex_dsl as numex
from numex_dsl import Bool, Int, List, NumexError, evaluate, nodes, num

x, y = numex.var("x"), numex.var("y")


@numex.lam
def fact(n: Int) -> Int:
    """The factorial."""
    return numex.cnd(n <= 1, 1, n * fact(n - 1))


@pytest.mark.parametrize("a", [-7, 0, 2, 7])
@pytest.mark.parametrize("b", [-2, 2, 7])
def test_operators_agree_with_python_but_for_truncation(a, b):
    quotient = int(a / b)
    for left, right in [(num(a), b), (a, num(b)), (num(a) + 0, num(b) + 0)]:
        numbers = [left + right, left - right, left * right, left // right, left % right]
        assert evaluate(numbers) == [a + b, a - b, a * b, quotient, a - b * quotient]
        tests = [left < right, left <= right, left > right, left >= right]
        assert evaluate(tests) == [a < b, a <= b, a > b, a >= b]
        assert evaluate([left == right, left != right]) == [a == b, a != b]
    assert evaluate([-num(a), abs(num(a)), numex.floordiv(a, b), numex.mod(a, b)]) == [
        -a,
        abs(a),
        a // b,
        a % b,
    ]


@pytest.mark.parametrize("compare", [lambda a, b: a < b, lambda a, b: a >= b, lambda a, b: a > b])
def test_the_left_operand_of_a_comparison_runs_first(compare):
    with pytest.raises(ZeroDivisionError):
        evaluate(compare(num(1) // 0, numex.head([]) + 0))


def test_a_tree_reads_as_a_person_would_write_it():
    assert numex.tree(fact(5)) == numex.parse("""
        (with "fact"
          (lam "fact" "n" (ifleq (var "n") (num 1) (num 1)
            (mult (var "n") (apply (var "fact") (minus (var "n") (num 1))))))
          (apply (var "fact") (num 5)))""")
    assert (fact.__name__, fact.__doc__) == ("fact", "The factorial.")


def test_a_function_is_in_the_tree_once():
    @numex.lam
    def choose(n: Int, k: Int) -> Int:
        return fact(n) // (fact(k) * fact(n - k))

    program = choose(5, 2) + choose(4, 2) + fact(3)
    assert str(program).count('(lam "fact"') == 1
    assert evaluate(program) == 22


def test_two_functions_of_one_name_stay_apart():
    def adder(k):
        @numex.lam
        def add(n: Int) -> Int:
            return n + k

        return add

    program = adder(1)(adder(10)(0))
    assert evaluate(numex.parse(str(program))) == 11
    assert '"add_2"' in str(program)


@pytest.mark.slow
def test_a_long_chain_of_functions_links():
    def after(previous):
        return numex.lam(lambda n: previous(n) + 1)

    function = fact
    for _ in range(1500):
        function = after(function)
    assert evaluate(function(3)) == 1506


def test_a_lam_made_by_a_macro_is_bound_where_it_can_see_what_it_captures():
    def times(k):
        @numex.lam
        def even(n: Int) -> Int:
            return k + odd(n - 1) if n else 0

        @numex.lam
        def odd(n: Int) -> Int:
            return k + even(n - 1) if n else 0

        return even

    @numex.lam
    def square(n: Int) -> Int:
        m = n + 0
        return times(m)(n)

    assert evaluate(square(5)) == 25


def test_a_plain_function_lifts_with_its_recursion():
    def down(n: Int) -> List[Int]:
        return [n, *down(n - 1)] if n else []

    assert evaluate(numex.map(down, [1, 2])) == [[1], [2, 1]]


def test_builtins_and_forms_are_functions_too():
    assert evaluate(numex.map(abs, [-1, 2])) == [1, 2]
    assert evaluate(numex.map(numex.fst, [(1, True)])) == [1]
    assert evaluate(numex.foldl(numex.max, 0, [1, 5, 2])) == 5
    assert evaluate(numex.partial(fact, 3)()) == 6


def test_an_environment_is_newest_first():
    assert evaluate(x - y, env={"x": 5, "y": 2}) == 3
    assert numex.eval_exp(x, [("x", 1), ("x", 2)]) == nodes.num(1)
    function = nodes.lam(None, "a", nodes.var("y"))
    assert numex.eval_exp(function, {"x": 1, "y": 2}).env == (
        ("x", nodes.num(1)),
        ("y", nodes.num(2)),
    )
    assert numex.eval_exp_c(function, {"x": 1, "y": 2}).env == (("y", nodes.num(2)),)


def test_a_typed_variable_has_the_operations_of_its_type():
    xs, flag = numex.var("xs", List[Int]), numex.var("flag", Bool)
    assert evaluate((xs[1:], flag & True), env={"xs": [1], "flag": True}) == ([], True)


@pytest.mark.parametrize("engine", ["machine", "compiled"])
def test_an_error_shows_the_operator_and_none_of_our_frames(engine):
    program = 1 + (x + 2) // (y - y)
    with pytest.raises(ZeroDivisionError) as caught:
        evaluate(program, env={"x": 1, "y": 1}, engine=engine)
    assert (caught.value.kind, caught.value.value) == ("division", nodes.num(0))
    assert str(caught.value).splitlines()[2:] == [
        "    program = 1 + (x + 2) // (y - y)",
        "                  ~~~~~~~~^^~~~~~~~~",
    ]
    assert {frame.filename for frame in traceback.extract_tb(caught.tb)} == {__file__}


@pytest.mark.parametrize(
    ("build", "remark"),
    [
        (lambda: numex.min([]), "min needs a list that is not empty"),
        (lambda: numex.power(2, -1), "the exponent of power must not be negative"),
        (lambda: numex.range(0, 5, 0), "the step of a range must not be zero"),
        (lambda: numex.range(3)[-4], "the index is out of range"),
        (lambda: numex.range(3)[3], "the index is out of range"),
        (lambda: numex.mod(1, 0), "division by zero"),
    ],
)
def test_a_failure_in_the_library_points_at_its_user(build, remark):
    with pytest.raises(NumexError, match=remark) as caught:
        evaluate(build())
    assert caught.value.span.line == build.__code__.co_firstlineno


def test_builders_pickle_with_their_types():
    assert evaluate(pickle.loads(pickle.dumps(fact))(n=4)) == 24
    assert evaluate(pickle.loads(pickle.dumps(numex.range(0)))) == []
