import random
import sys

import pytest

from numex_dsl import parse
from numex_dsl.core.values import QueueValue
from numex_dsl.engine.run import ENGINES, run_to_tree


def test_every_version_of_a_queue_keeps_its_elements():
    rng = random.Random(0)
    versions = [(QueueValue.of(0), [0])]
    for element in range(1, 3000):
        queue, model = rng.choice(versions[-5:] if rng.random() < 0.95 else versions)
        if rng.random() < 0.65:
            versions.append((queue.with_newest(element), [*model, element]))
        elif len(model) > 1:
            versions.append((queue.without_oldest(), model[1:]))
        else:
            assert queue.without_oldest() is None
    assert all((q.oldest(), q.oldest_first()) == (model[0], model) for q, model in versions)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_program_can_use_an_old_queue_again(engine):
    program = """(with "q" (queue (num 2) (queue (num 1) (munit)))
        (apair (enqueue (num 3) (dequeue (var "q"))) (apair (dequeue (var "q")) (var "q"))))"""
    assert run_to_tree(parse(program), engine) == parse(
        """(apair (queue (num 3) (queue (num 2) (munit)))
           (apair (queue (num 2) (munit)) (queue (num 2) (queue (num 1) (munit)))))"""
    )


def lines_run(operation, *arguments):
    """The operation's result, and its cost in lines of Python."""
    count = 0

    def trace(frame, *_):
        nonlocal count
        count += frame.f_globals.get("__name__") == QueueValue.__module__
        return trace

    outer = sys.gettrace()
    sys.settrace(trace)
    try:
        result = operation(*arguments)
    finally:
        sys.settrace(outer)
    return result, count


def dearest_operation(length):
    queue, costs = QueueValue.of(0), []
    for element in range(1, length):
        costs.append(lines_run(queue.without_oldest)[1])  # A version that is used twice.
        queue, cost = lines_run(queue.with_newest, element)
        costs.append(cost)
    while queue:
        costs.append(lines_run(queue.oldest)[1])
        queue, cost = lines_run(queue.without_oldest)
        costs.append(cost)
    return max(costs)


def test_no_operation_costs_more_on_a_long_queue():
    assert 0 < dearest_operation(4096) <= dearest_operation(64)
