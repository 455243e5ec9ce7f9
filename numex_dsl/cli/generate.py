"""`numex generate`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from numex_dsl.cli.grade import add_seed_option, require_extra
from numex_dsl.cli.inputs import positive_integer
from numex_dsl.cli.output import SUCCESS
from numex_dsl.core.editions import EDITIONS, PARTS, Edition, edition_named
from numex_dsl.core.errors import NumexError

_MOST_CHECKS = 2000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--edition",
        type=_edition,
        default="base",
        metavar="EDITION",
        help=f"one of {', '.join(EDITIONS)}; or its parts, with commas between: "
        f"{', '.join(PARTS)} (default: base)",
    )
    parser.add_argument(
        "--count",
        type=_count,
        default=100,
        metavar="N",
        help=f"checks to write, up to {_MOST_CHECKS} (default: %(default)s)",
    )
    add_seed_option(parser)
    parser.add_argument(
        "--require",
        metavar="FILE",
        help="the interpreter that the suite requires (default: project.rkt, or hw5.rkt for MUPL)",
    )


def _edition(text: str) -> Edition:
    try:
        return edition_named(text)
    except NumexError as failure:
        raise ArgumentTypeError(failure.message) from None


def _count(text: str) -> int:
    if positive_integer(text) > _MOST_CHECKS:
        raise ArgumentTypeError(f"a suite has at most {_MOST_CHECKS} checks")
    return int(text)


def run(arguments: Namespace) -> int:
    require_extra("generate")
    from numex_dsl.grading.generated_suite import suite
    from numex_dsl.grading.language import language_of

    edition, count, seed = arguments.edition, arguments.count, arguments.seed
    heading = f"Written by: numex generate --edition {edition.name} --count {count} --seed {seed}"
    language, interpreter = language_of(edition), arguments.require or edition.interpreter_file
    print(suite(language, count=count, seed=seed, interpreter=interpreter, heading=heading), end="")
    return SUCCESS
