"""Random programs give Python's answer, a refusal or a warning, on every engine."""

import pytest
from generated.comparison import compare
from generated.features import FEATURES
from generated.programs import program
from sampling import one_in

QUICK_ROUNDS, SLOW_ROUNDS = range(5), range(5, 20)


def seeds_of(feature, rounds):
    """Seeds take the features in turn as the one that their program is sure to use."""
    return [each * len(FEATURES) + [*FEATURES].index(feature) for each in rounds]


@pytest.mark.parametrize(
    "rounds",
    [
        pytest.param(QUICK_ROUNDS, id="quick"),
        pytest.param(SLOW_ROUNDS, id="slow", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("feature", one_in(2, FEATURES))
def test_generated_programs_never_differ_in_silence(feature, rounds, tmp_path, tiny_heap):
    faults, refusals, accepted, values, native_values = [], [], 0, 0, 0
    for seed in seeds_of(feature, rounds):
        text, division = program(seed)
        verdict = compare(text, tmp_path / f"program_{seed}.py", division)
        faults += [f"seed {seed}, {division=}: {fault}\n{text}" for fault in verdict.faults[:1]]
        refusals += verdict.refusals[:1]
        accepted += verdict.equal_values > 0
        values += verdict.equal_values
        native_values += verdict.native_values
    assert not faults, "\n".join(faults)
    # Refusing everything would keep the promise too.
    assert accepted >= len(rounds) * least_share(feature), "\n".join(refusals)
    assert native_values >= values / 2


def least_share(feature):
    is_about_sharing = feature in ("second names", "shared rows", "changes while looping")
    return 0.2 if is_about_sharing else 0.4


def test_a_seed_always_gives_one_program():
    assert program(7) == program(7) != program(7 + len(FEATURES))


def test_every_way_to_divide_is_used_on_programs_that_divide():
    seeds = seeds_of("division", QUICK_ROUNDS)
    assert {program(seed).division for seed in seeds} == {"floor", "truncate", None}
