"""`numex repl`."""

import sys
from argparse import ArgumentParser, Namespace

from numex_dsl.cli import inputs
from numex_dsl.cli.output import SUCCESS, report
from numex_dsl.cli.run import print_value
from numex_dsl.core.errors import NumexError, error
from numex_dsl.racket.evaluator import Interpreter, Primitive
from numex_dsl.racket.files import MAX_SIZE, decode, source_of
from numex_dsl.racket.programs import BUILT_IN, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.tokens import Balance


def configure(parser: ArgumentParser) -> None:
    inputs.add_engine_option(parser)
    inputs.add_limit_options(parser)


def run(arguments: Namespace) -> int:
    names = {**BUILT_IN, "exit": Primitive.of("exit", lambda _: sys.exit(SUCCESS))}
    session = _Session(Interpreter(names, arguments.engine, inputs.limits_from(arguments)))
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        _converse(session)
    elif sys.stdin:
        _follow_pipe(session)
    return SUCCESS


class _Session:
    def __init__(self, racket: Interpreter) -> None:
        self.racket = racket
        self.line = 1

    def enter(self, text: str) -> None:
        first_line, self.line = self.line, self.line + text.count("\n")
        try:
            for form in top_level(read(source_of(text, "<repl>", first_line))):
                print_value(self.racket, form)
        except NumexError as failure:
            report(failure)


def _converse(session: _Session) -> None:
    from numex_dsl.cli.prompt import make_prompt  # A pipe has no use for prompt_toolkit.

    prompt = make_prompt(lambda: {*session.racket.built_in, *session.racket.top.values})
    print("NUMEX. Try (plus (num 1) (num 2)). Tab completes a name, and Ctrl-D leaves.")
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
