"""A program that passes `check` never stops with a `type`, `unbound` or `malformed` error.

For a longer run: `python tests/types/test_promise.py 100000`.
"""

import random
import sys
from collections import Counter

import pytest

import numex_dsl as numex
from numex_dsl.core import nodes
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.tree import Node, distinct_nodes, fold
from numex_dsl.engine.run import run_to_value
from numex_dsl.grading.program_writer import Writer
from numex_dsl.types.vocabulary import (
    BOOL,
    INT,
    UNIT,
    UNKNOWN,
    FnType,
    ListType,
    OptionalType,
    PairType,
    RecordType,
    Variable,
)

FORBIDDEN = {"type", "unbound", "malformed"}
LIMITS = numex.Limits(steps=300, integer_bits=2000)

# Programs near the edges of the rules. Their mutations fall on both sides of those edges.
EDGES = [
    """(with "f" (lam null "x" (cnd (ismunit (var "x")) (num 0) (plus (var "x") (num 1))))
         (plus (apply (var "f") (munit)) (apply (var "f") (num 2))))""",
    """(with "f" (lam null "x" (lam null "y" (cnd (orelse (ismunit (var "x")) (ismunit (var "y")))
         (bool #f) (iseq (var "x") (var "y"))))) (apply (apply (var "f") (munit)) (munit)))""",
    """(with "r" (record (key "a" (cnd (bool #t) (munit) (num 1)))
                         (record (key "b" (num 2)) (munit)))
         (cnd (neg (ismunit (value "a" (var "r")))) (neg (value "a" (var "r")))
              (neg (value "b" (var "r")))))""",
    """(with "f" (lam null "r" (record (key "a" (bool #t)) (var "r")))
         (with "x" (apply (var "f") (record (key "a" (num 1)) (record (key "b" (num 2)) (munit))))
           (cnd (value "a" (var "x")) (plus (value "b" (var "x")) (num 1)) (num 0))))""",
    """(apply (lam null "r" (neg (value "a" (cnd (bool #f) (record (key "a" (num 1)) (var "r"))
         (var "r"))))) (record (key "b" (munit)) (record (key "a" (num 2)) (munit))))""",
    """(apply (lam "f" "r" (cnd (ismunit (var "r")) (num 0)
         (plus (value "a" (var "r")) (apply (var "f") (value "b" (var "r"))))))
         (record (key "a" (num 1)) (record (key "b" (munit)) (munit))))""",
    """(apply (lam null "x" (with "f" (lam null "y" (cnd (bool #t) (var "x") (var "y")))
         (neg (apply (var "f") (num 1))))) (num 2))""",
    """(letrec "f" (lam null "x" (var "x")) "y" (apply (var "f") (bool #t))
               "x" (apply (var "f") (num 1)) (cnd (var "y") (plus (var "x") (num 1)) (num 0)))""",
    """(letrec "f" (lam null "x" (ifnzero (var "x") (apply (var "r") (num 0)) (munit)))
               "r" (lam null "y" (apair (var "y") (apply (var "f") (var "y"))))
         (neg (1st (apply (var "f") (num 1)))))""",
    """(with "f" (lam null "x" (iseq (var "x") (neg (var "x"))))
         (andalso (apply (var "f") (num 0)) (apply (var "f") (bool #t))))""",
    """(apply (closure (list (cons "x" (num 1)) (cons "x" (munit)))
         (tlam null "y" "int" (plus (var "x") (var "y")))) (num 2))""",
    """(with "x" (num 1)
         (apply (fun-challenge "f" "y" (isls (var "x") (var "y")) (set "x")) (num 2)))""",
    """(with "x" (queue (lam null "y" (var "y")) (dequeue (queue (munit) (munit))))
         (with "f" (extract (var "x")) (cnd (ismunit (var "f")) (num 0) (apply (var "f") (num 1)))))
    """,
    """(apply (lam null "x" (cnd (ismunit (1st (var "x"))) (neg (2nd (var "x")))
         (neg (1st (var "x"))))) (apair (munit) (num 1)))""",
    """(with "f" (lam "f" "y" (lam null "r" (ifmunit (var "r") (munit)
           (cnd (apply (var "y") (1st (var "r"))) (1st (var "r"))
                (apply (apply (var "f") (var "y")) (2nd (var "r")))))))
         (with "x" (apply (apply (var "f") (lam null "x" (isgt (var "x") (num 1))))
                          (apair (num 1) (munit)))
           (ifmunit (var "x") (num 0) (neg (var "x")))))""",
    """(apply (lam null "x" (with "y" (apair (var "x") (munit))
         (with "f" (lam null "r" (cnd (bool #t) (1st (var "y")) (var "r")))
           (with "a" (apply (var "f") (num 1)) (cnd (with "b" (var "a") (ismunit (var "b")))
             (num 0) (neg (var "a"))))))) (munit))""",
    """(with "f" (lam null "x" (apair (plus (var "x") (num 1)) (var "x")))
         (with "y" (cnd (bool #t) (lam null "x" (apair (munit) (num 1))) (var "f"))
           (neg (2nd (apply (var "y") (num 1))))))""",
    """(apply (lam null "r" (with "x" (1st (var "r")) (with "y" (2nd (var "r"))
         (with "f" (value "a" (var "y")) (apply (var "f") (neg (var "x")))))))
         (apair (num 1) (record (key "a" (lam null "x" (plus (var "x") (num 1)))) (munit))))""",
    """(with "x" (cnd (bool #t) (munit) (num 1)) (with "f" (lam null "y" (plus (var "x") (var "y")))
         (cnd (ismunit (var "x")) (num 0)
           (ifnzero (num 1) (apply (var "f") (num 1)) (apply (var "f") (num 2))))))""",
    """(with "x" (cnd (bool #t) (munit) (num 1)) (with "f" (lam null "y" (neg (var "x")))
         (with "a" (var "x") (cnd (bool #f) (num 0)
           (with "r" (lam null "y" (apply (var "f") (var "y")))
             (cnd (iseq (var "a") (num 1)) (apply (var "r") (var "a")) (num 0)))))))""",
]
EDGE_TREES = [numex.parse(text) for text in EDGES]
OPERATORS = [
    form for form in nodes.FORMS.values() if issubclass(form, nodes.Unary | nodes.Binary)
] + [nodes.Cnd, nodes.IfNZero, nodes.Key, nodes.Value, nodes.With, nodes.Lam]
A = Variable("A")
ANNOTATED = [INT, BOOL, UNIT, UNKNOWN, A, OptionalType(A), OptionalType(INT), ListType(INT)]
ANNOTATED += [ListType(OptionalType(INT)), PairType(OptionalType(INT), INT), FnType((INT,), INT)]
ANNOTATED += [RecordType((("a", OptionalType(INT)), ("b", INT))), ListType(A), UNKNOWN]


def mutated(program, chance):
    """The program with one part replaced, wrapped, reordered, renamed or annotated."""
    parts = list(distinct_nodes(program))
    names = sorted({x for part in parts for x in part.operands() if isinstance(x, str)} | {"a"})
    target = chance.choice(parts)

    def operand():
        small = [
            nodes.Munit(span=None),
            nodes.Num(chance.randrange(2), span=None),
            nodes.Bool(chance.random() < 0.5, span=None),
            nodes.Var(chance.choice(names), span=None),
        ]
        return chance.choice([target, target, chance.choice(parts), *small])

    def changed(operands):
        way = chance.randrange(5)
        if isinstance(target, nodes.Lam) and way < 3:
            annotation = FnType((chance.choice(ANNOTATED),), chance.choice(ANNOTATED))
            return nodes.Lam(*operands, span=None, annotation=annotation)
        if way == 0:
            return operand()
        if way == 1 and len(operands) > 1:
            i, j = chance.sample(range(len(operands)), 2)
            operands[i], operands[j] = operands[j], operands[i]
            return target.rebuilt(operands)
        if way == 2:
            return target.rebuilt(
                [chance.choice(names) if isinstance(x, str) else x for x in operands]
            )
        form = chance.choice(OPERATORS)
        fields = form.__match_args__
        is_name = ("s", "nameopt", "formal").__contains__
        return form(*(chance.choice(names) if is_name(f) else operand() for f in fields), span=None)

    return fold(program, lambda node, new: changed(new) if node is target else node.rebuilt(new))


def passes(program):
    try:
        numex.check(program)
    except numex.NumexError:
        return False
    return True


def ending(program):
    try:
        run_to_value(program, "machine", LIMITS)
    except numex.NumexError as failure:
        return failure.kind
    return "value"


def well_typed(chance) -> Node:
    return Writer(chance.randrange, frozenset(nodes.FORMS), (1, 2, 3, 4)).program()


def explore(seed, wanted):
    """Runs `wanted` programs that pass. A mutation that passes is the base of the next one."""
    chance = random.Random(seed)
    seen = Counter()
    while seen["passed"] < wanted:
        program = base = chance.choice(EDGE_TREES) if chance.random() < 0.6 else well_typed(chance)
        for _ in range(25):
            if passes(program):
                kind = ending(program)
                assert kind not in FORBIDDEN, f"{kind} error in {program}"
                seen.update(["passed", kind])
                base = program if program.size < 150 else base
            else:
                seen["rejected"] += 1
            program = mutated(base, chance)
    return seen


@pytest.mark.parametrize("seed", range(4))
def test_a_mutation_that_passes_has_no_forbidden_error(seed):
    seen = explore(seed, 500)
    assert seen["value"] > 200 and seen["rejected"] > 200


@pytest.mark.parametrize("program", EDGE_TREES, ids=range(len(EDGES)))
def test_each_edge_program_passes_and_runs(program):
    assert passes(program)
    assert ending(program) == "value"


def test_well_typed_programs_pass_with_either_kind_of_closure():
    chance = random.Random(0)
    for _ in range(400):
        program = well_typed(chance)
        numex.check(program)
        numex.check(compute_free_vars(program))
        assert ending(program) not in FORBIDDEN


if __name__ == "__main__":
    print(dict(explore(2026, int(sys.argv[1]))))
