"""`numex repl`."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from textwrap import fill

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS, report
from numex_dsl.cli.run import print_value, print_values
from numex_dsl.core.editions import EDITIONS, FAMILIES, NUMEX, Edition, edition_named
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.core.spelling import spelled_as
from numex_dsl.engine.limits import Limits
from numex_dsl.racket.course_functions import expression
from numex_dsl.racket.edition_names import names_of
from numex_dsl.racket.evaluator import Interpreter, Primitive
from numex_dsl.racket.files import MAX_SIZE, decode, read_file, source_of
from numex_dsl.racket.programs import Program, assemble, built_in, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import Clues
from numex_dsl.racket.syntax import Syntax
from numex_dsl.racket.tokens import Balance

_COMMAND = re.compile(r"\s*[:,]([a-z?]+)(?=[\s(]|$)")  # Racket's own REPL uses the comma.
_HELP = """Type a program to run it, or (define name value) to keep something.

  :type EXPRESSION   the type of a program, without running it
  :load FILE         run a file, and keep its definitions
  :edition [NAME]    show the edition, or choose one
  :help [NAME]       this text, or how a name is used
  :quit              leave, as Ctrl-D does
"""


def configure(parser: ArgumentParser) -> None:
    inputs.add_edition_option(parser)
    inputs.add_engine_option(parser)
    inputs.add_limit_options(parser)


def run(arguments: Namespace) -> int:
    session = _Session(arguments.edition, arguments.engine, inputs.limits_from(arguments))
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        _converse(session)
    elif sys.stdin:
        _follow_pipe(session)
    return SUCCESS


class _Session:
    def __init__(self, stated: Edition | None, engine: str, limits: Limits) -> None:
        self.edition = stated or NUMEX
        self.racket = Interpreter(_names(self.edition), engine, limits)
        self._possible = [stated] if stated else list(FAMILIES)
        self._line = self._next_line = 1
        self._commands: dict[str, Callable[[str], None]] = {
            "type": self._type,
            "load": self._load,
            "edition": self._choose,
            "help": self._help,
            "?": self._help,
            "quit": lambda _: sys.exit(SUCCESS),
        }

    def names(self) -> set[str]:
        """What Tab may complete."""
        return {*self.racket.built_in, *self.racket.top.values, *(f":{c}" for c in self._commands)}

    def enter(self, text: str) -> None:
        self._line, self._next_line = self._next_line, self._next_line + text.count("\n")
        try:
            if command := _COMMAND.match(text):
                # Spaces stand in for the command, so that an error has the right column.
                self._command(command[1])(re.sub(r"\S", " ", command[0]) + text[command.end() :])
            elif text.strip() in ("help", "(help)") and "help" not in self.racket.top.values:
                self._help("")
            else:
                forms = self._read(text)
                with spelled_as(self.edition):
                    for form in forms:
                        print_value(self.racket, form)
        except NumexError as failure:
            report(failure)

    def _command(self, word: str) -> Callable[[str], None]:
        """The start of its name is enough."""
        for name, command in self._commands.items():
            if name.startswith(word):
                return command
        raise error("syntax", f"there is no command :{word[:60]}", hint=":help lists the commands")

    def _read(self, text: str) -> list[Syntax]:
        return self._followed(read(source_of(text, "<repl>", self._line)))

    def _followed(self, entry: list[Syntax]) -> list[Syntax]:
        """The entry's forms. The edition follows their names, as far as definitions allow."""
        forms = list(top_level(entry))
        clues = Clues(forms, defined=self.racket.top.values)
        self._switch(clues.best(sorted(self._possible, key=lambda e: e is not self.edition)))
        if any((form.head or "").startswith(("define", "require")) for form in forms):
            used = clues.uses.keys() & names_of(self.edition).keys()
            self._possible = [e for e in self._possible if used <= names_of(e).keys()]
        return forms

    def _switch(self, edition: Edition) -> None:
        if edition is not self.edition:
            self.edition, self.racket.built_in = edition, _names(edition)

    def _type(self, text: str) -> None:
        from numex_dsl.builders.checking import check  # It brings in the whole DSL.

        forms = self._read(text)
        if len(forms) != 1 or forms[0].head == "define":
            raise error("syntax", ":type takes one expression", hint="write :type (apair a b)")
        with spelled_as(self.edition):
            value = assemble(self.racket, forms[0])
            node = value.node if isinstance(value, Program) else expression(value, forms[0].span)
            print(check(node), flush=True)

    def _load(self, text: str) -> None:
        if not (path := text.strip().strip('"')):
            raise error("syntax", ":load takes the name of a file", hint="write :load program.rkt")
        forms = self._followed(read(read_file(os.path.expanduser(path))))
        with spelled_as(self.edition):
            print_values(self.racket, forms)

    def _choose(self, text: str) -> None:
        if text.strip():
            self._switch(edition_named(text))
            self._possible = [self.edition]
        print(self.edition.title, flush=True)

    def _help(self, text: str) -> None:
        if name := text.strip():
            print(self._usage(name), flush=True)
            return
        lists = {
            f"The names of {self.edition.title}": " ".join(self.edition.meanings),
            "The editions": " ".join(EDITIONS),
        }
        lines = [
            fill(f"{title}: {words}", break_on_hyphens=False) for title, words in lists.items()
        ]
        print("\n".join([_HELP, *lines]), flush=True)

    def _usage(self, name: str) -> str:
        shown = printable(name[:60])
        if name in self.racket.top.values:
            return f"{shown} is one of your definitions."
        if name not in self.racket.built_in:
            raise error("syntax", f"{shown} is not defined", hint=":help lists the names")
        if usage := getattr(self.racket.built_in[name], "usage", ""):
            return str(usage)
        if name in self.edition.meanings:
            return f"{name} is part of {self.edition.title}."
        return f"{shown} means what it does in Racket."


def _names(edition: Edition) -> dict[str, object]:
    return {**built_in(edition), "exit": Primitive.of("exit", lambda _: sys.exit(SUCCESS))}


def _converse(session: _Session) -> None:
    from numex_dsl.cli.prompt import make_prompt  # A pipe has no use for prompt_toolkit.

    prompt = make_prompt(session.names)
    plus, num = map(session.edition.spell, ("plus", "num"))
    print(f"{session.edition.title}. Try ({plus} ({num} 1) ({num} 2)), or :help. Ctrl-D leaves.")
    while True:
        try:
            session.enter(prompt.prompt() + "\n")
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
        except EOFError:
            return


def _follow_pipe(session: _Session) -> None:
    lines: list[str] = []
    balance, size = Balance(), 0
    while line := sys.stdin.buffer.readline(MAX_SIZE + 1):
        lines.append(decode(line, "<stdin>"))
        balance.add(lines[-1])
        size += len(line)
        if size > MAX_SIZE:
            raise error("limit", f"an entry is larger than {MAX_SIZE:,} bytes")
        if not balance.is_open:
            session.enter("".join(lines))
            lines, balance, size = [], Balance(), 0
    session.enter("".join(lines))
