import pickle

import pytest
from corpus import every_case
from hypothesis import given
from hypothesis import strategies as st

import numex_dsl as numex
from numex_dsl import nodes
from numex_dsl.core.nodes import FORMS

names = st.text(max_size=3) | st.sampled_from(["x", '"', "\\", "a b", ";", "\n"])
leaves = st.one_of(
    st.builds(nodes.num, st.integers()),
    st.builds(nodes.bool_, st.booleans()),
    st.builds(nodes.munit),
    st.builds(nodes.var, names),
)


def forms(parts):
    bindings = st.lists(st.tuples(names, parts), min_size=1, max_size=3)
    by_field = {
        "s": names,
        "formal": names,
        "nameopt": st.none() | names,
        "arg_type": st.just(nodes.collection("int")),
        "freevars": st.frozensets(names, max_size=2),
        "bindings": bindings.map(tuple),
        "env": bindings | st.just([]),
    }
    return st.one_of(
        st.builds(cls, *(by_field.get(field, parts) for field in cls.__match_args__))
        for form, cls in FORMS.items()
        if form not in ("num", "bool", "munit", "var")
    )


@given(st.recursive(leaves, forms, max_leaves=30))
def test_text_and_pickles_round_trip(tree):
    assert numex.parse(numex.to_racket(tree)) == tree
    assert numex.parse(str(tree)) == tree
    assert hash(pickle.loads(pickle.dumps(tree))) == hash(tree)


@every_case
def test_spans_do_not_count_in_equality(case):
    assert {numex.parse(case.text): 1}[numex.parse("\n  " + case.text)] == 1


def test_every_form_has_a_public_constructor():
    public = {getattr(nodes, name) for name in nodes.__all__}
    assert {form for form, cls in FORMS.items() if cls not in public} == {"letrec"}
    built = nodes.letrec("a", nodes.num(1), "b", nodes.var("a"), nodes.var("b"))
    assert built == numex.parse('(letrec "a" (num 1) "b" (var "a") (var "b"))')


def test_a_long_program_is_indented_and_a_deep_one_stays_linear():
    tree = nodes.num(1)
    for _ in range(2000):
        tree = nodes.plus(tree, nodes.num(1))
    text = numex.to_racket(tree)
    assert text.startswith("(plus\n  (plus\n    (plus\n")
    assert len(text) < 120 * 2000


def test_a_node_that_fails_points_at_the_line_that_made_it():
    wrong = nodes.plus(nodes.num(1), nodes.bool_(True))
    with pytest.raises(TypeError) as caught:
        numex.eval_exp(wrong)
    assert caught.value.span.text == "nodes.plus(nodes.num(1), nodes.bool_(True))"
    assert caught.value.value == nodes.bool_(True)


def test_the_list_conversions_do_not_look_at_the_elements():
    assert nodes.from_numex_list(nodes.to_numex_list([7, "x"])) == [7, "x"]
    with pytest.raises(numex.NumexError, match=r"ends in munit, not in \(num 2\)"):
        nodes.from_numex_list(nodes.apair(nodes.num(1), nodes.num(2)))


@pytest.mark.parametrize(
    ("text", "free"),
    [
        ('(lam "f" "y" (with "w" (var "w") (var "f")))', {"w"}),
        ('(lam null "y" (letrec "a" (var "b") "b" (var "c") (plus (var "a") (var "y"))))', {"c"}),
        ('(lam null "y" (plus (lam null "z" (var "z")) (var "z")))', {"z"}),
    ],
)
def test_free_variables(text, free):
    assert numex.compute_free_vars(numex.parse(text)).freevars == free


@pytest.mark.parametrize("run", [numex.eval_exp, numex.eval_exp_c])
def test_a_closure_made_under_letrec_prints_as_a_program_that_works(run):
    program = numex.parse("""
        (with "k" (num 5)
          (letrec "f" (lam null "n" (ifnzero (var "n") (apply (var "g") (num 0)) (var "k")))
                  "g" (lam null "n" (apply (var "f") (var "n")))
            (var "g")))""")
    closure = numex.parse(str(run(program)))
    assert numex.evaluate(nodes.apply(closure, nodes.num(1))) == 5
    assert numex.eval_exp(closure) == closure
