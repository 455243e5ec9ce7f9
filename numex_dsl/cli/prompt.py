"""Line editing for `numex repl`: several lines, history and completion."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from numex_dsl.racket.tokens import Balance

_PROMPT = "numex> "
_NAME = re.compile(r"""[^\s()\[\]{}"'`,;]+""")


class NameCompleter(Completer):
    def __init__(self, names: Callable[[], Iterable[str]]) -> None:
        self.names = names

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        backwards = _NAME.match(document.current_line_before_cursor[::-1])
        typed = backwards[0][::-1] if backwards else ""
        for name in sorted(self.names()):
            if typed and name.startswith(typed):
                yield Completion(name, -len(typed))


def make_prompt(names: Callable[[], Iterable[str]]) -> PromptSession[str]:
    keys = KeyBindings()
    keys.add("enter")(_enter)
    return PromptSession(
        _PROMPT,
        multiline=True,
        prompt_continuation=" " * len(_PROMPT),
        key_bindings=keys,
        history=_history(),
        completer=NameCompleter(names),
        complete_while_typing=False,
    )


def _enter(event: KeyPressEvent) -> None:
    """Run the entry if its brackets are closed, and otherwise start another line."""
    buffer, balance = event.current_buffer, Balance()
    balance.add(buffer.text)
    if balance.is_open:
        buffer.insert_text("\n" + "  " * balance.indent)
    else:
        buffer.validate_and_handle()


def _history() -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        (folder / "numex").mkdir(parents=True, exist_ok=True)
        path = folder / "numex" / "history"
        path.touch(mode=0o600)
        path.open("a").close()
    except (OSError, RuntimeError):  # No home, or one that cannot be written.
        return InMemoryHistory()
    return FileHistory(path)
