"""Hypothesis strategies for NUMEX programs. They need the `grade` extra.

Each gives core nodes. `forms` names the constructors that may appear, as the course spells them,
and `letrec_bindings` says how many bindings a `letrec` may have.
"""

from numex_dsl.grading.strategies import ill_typed_programs, programs, simply_typed_programs, values

__all__ = ["ill_typed_programs", "programs", "simply_typed_programs", "values"]
