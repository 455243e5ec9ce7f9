import pytest
from corpus import CASES, every_case, outcome

from numex_dsl import eval_exp, parse, to_racket
from numex_dsl.engine.run import ENGINES


def test_every_case_is_read():
    assert len(CASES) == 107


@every_case
@pytest.mark.parametrize("engine", ENGINES)
def test_case_holds(case, engine):
    assert outcome(eval_exp, parse(case.text), engine=engine) == case.expected


@every_case
def test_case_round_trips(case):
    assert parse(to_racket(parse(case.text))) == parse(case.text)
