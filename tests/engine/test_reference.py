"""Both engines against the interpreter that is written in Racket."""

import os
import shutil
import subprocess

import pytest
from corpus import DATA, ENGINES_HERE, outcome
from engine.wild import wild_program

from numex_dsl import Limits, NumexError, nodes, to_racket
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.engine.run import run_to_tree

# The reference has no isls, and takes a written closure's bindings to be values already.
_BEYOND = (nodes.isls, nodes.closure)


def is_comparable(program):
    if not isinstance(program, Node):
        return False
    for node in distinct_nodes(program):
        if isinstance(node, _BEYOND) or any(type(part) is tuple for part in node.operands()):
            return False
    try:
        value = run_to_tree(program, "machine", Limits(steps=2000, integer_bits=10_000))
    except NumexError as failure:
        return failure.kind != "limit"
    # Nor can it print a closure that was made inside a letrec.
    return "closure" not in str(value) or "letrec" not in str(program)


@pytest.mark.slow
def test_engines_agree_with_the_reference(tmp_path):
    if not shutil.which("racket"):
        (pytest.fail if "CI" in os.environ else pytest.skip)("racket is not installed")
    programs = list(filter(is_comparable, map(wild_program, range(5000, 5400))))
    assert len(programs) > 100
    file = tmp_path / "programs.numex"
    file.write_text("\n".join(map(to_racket, programs)))
    printed = subprocess.check_output(
        ["racket", DATA / "reference.rkt", file], text=True, timeout=200
    )
    expected = printed.splitlines()
    for engine in ENGINES_HERE:
        assert [outcome(run_to_tree, program, engine) for program in programs] == expected
