"""The quick tests take some cases of a long list, and `.ci/run` takes the rest."""

import pytest

_Case = type(pytest.param())


def slow(case):
    case = case if isinstance(case, _Case) else pytest.param(case)
    return pytest.param(*case.values, id=case.id, marks=[*case.marks, pytest.mark.slow])


def one_in(count, cases):
    """All the cases. The first of each `count` is quick, and the others are marked slow."""
    return [slow(case) if index % count else case for index, case in enumerate(cases)]
