"""Programs that are written to get a silently wrong answer.

In the files of `tricky/`, each `## title` starts a module. Its `f` gets the arguments that
`comparison.INPUTS` has for its parameters. It must give Python's answer, but if the title ends
with `?`, a refusal or a warning will do too. If it ends with `!`, it may also raise an error
that Python does not, as a generator does when it runs to its end.
"""

from pathlib import Path

import pytest
from generated.comparison import compare
from sampling import one_in


def cases():
    for path in sorted(Path(__file__).with_name("tricky").glob("*.txt")):
        for case in f"\n{path.read_text(encoding='utf-8')}".split("\n## ")[1:]:
            title, text = case.split("\n", 1)
            name = f"{path.stem}-{title.rstrip(' ?!').replace(' ', '_')}"
            yield pytest.param(text + "\n", title[-1], id=name)


@pytest.mark.parametrize(("text", "ending"), one_in(4, cases()))
def test_a_tricky_program_never_differs_in_silence(text, ending, tmp_path, tiny_heap):
    verdict = compare(text, tmp_path / "tricky_program.py", "floor")
    assert not [x for x in verdict.faults if not (ending == "!" and ": Raised(" in x)], text
    if ending not in "?!":
        assert not verdict.refusals + verdict.warnings, text
        assert verdict.equal_values + verdict.equal_errors
