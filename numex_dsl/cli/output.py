"""How every subcommand writes to the terminal, and what its exit status means."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import printable

if TYPE_CHECKING:  # rich takes longer to import than a small program takes to run.
    from rich.console import Console
    from rich.text import Text

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2


def console(*, stderr: bool = False) -> Console:
    """Prints text as it is, with no markup or wrapping, and with colour only where it is wanted."""
    from rich.console import Console

    class PlainConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    return PlainConsole(
        stderr=stderr,
        color_system=None if os.environ.get("NO_COLOR") else "auto",
        markup=False,
        emoji=False,
        highlight=False,
        soft_wrap=True,
    )


def styled_error(text: str) -> Text:
    """An error's rendering, in colour."""
    from rich.text import Text

    styled = Text(text)
    styled.highlight_regex(r"(?m)^ *\w+ error:|^ +[~^]+$", "bold red")
    styled.highlight_regex(r"(?m)^ *hint:", "bold cyan")
    return styled


def report(failure: NumexError) -> NumexError:
    """Print an error on standard error, after whatever is waiting on standard output."""
    if sys.stdout:
        sys.stdout.flush()
    console(stderr=True).print(styled_error(str(failure)))
    return failure


def print_as_text(text: str) -> None:
    """What a Racket file prints. Only its newlines and tabs can move the cursor."""
    print("".join(c if c in "\n\t" else printable(c) for c in text), end="", flush=True)


def exit_status(failure: NumexError) -> int:
    return BAD_INPUT if failure.kind in ("file", "syntax") else FAILURE
