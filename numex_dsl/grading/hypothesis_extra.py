"""The `grade` extra, which brings Hypothesis."""

from importlib.util import find_spec


def require_hypothesis(user: str) -> None:
    if find_spec("hypothesis") is None:
        raise ModuleNotFoundError(
            f"{user} needs Hypothesis, which comes with the `grade` extra. "
            'In your clone of numex-dsl, run: python -m pip install ".[grade]"',
            name="hypothesis",
        )
