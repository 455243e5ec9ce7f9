import pytest
from python_functions import module_text
from sampling import one_in

import numex_dsl as numex

INPUTS = [(0, 0, False, []), (1, 2, True, [0]), (-3, 1, False, [2, -1, 2]), (2, -5, True, [1, 7])]


@pytest.mark.parametrize("seed", one_in(4, range(200)))
def test_a_generated_function_gives_the_same_result_decorated(seed, module):
    plain = module(module_text(seed)).f
    decorated = numex.lam(plain)
    function = numex.evaluate(decorated, engine="machine" if seed % 2 else "compiled")
    for arguments in INPUTS:
        # repr tells True from 1.
        assert repr(function(*arguments)) == repr(plain(*arguments)), module_text(seed)
