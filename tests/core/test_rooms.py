import re

import pytest
from corpus import ROOT

ROOMS = ["core", "types", "engine", "dsl", "library", "racket", "show", "cli"]


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_imports_only_rooms_above_it(room):
    imports = {
        (file.name, imported)
        for file in (ROOT / "numex_dsl" / room).rglob("*.py")
        for imported in re.findall(r"(?:from|import) numex_dsl\.(\w+)", file.read_text())
    }
    below = ROOMS[ROOMS.index(room) + 1 :]
    assert {entry for entry in imports if entry[1] in below} <= {("tree.py", "show")}
