import importlib.util
import textwrap
from itertools import count

import pytest

PRELUDE = "import numex_dsl as numex; from numex_dsl import Bool, Fn, Int, List, Pair, Queue\n"


@pytest.fixture
def module(tmp_path):
    """Imports source text from a file, after one line that imports the DSL."""
    numbers = count()

    def load(text):
        path = tmp_path / f"example{next(numbers)}.py"
        path.write_text(PRELUDE + textwrap.dedent(text), encoding="utf-8")
        spec = importlib.util.spec_from_file_location(path.stem, path)
        loaded = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(loaded)
        return loaded

    return load
