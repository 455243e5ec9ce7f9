"""`numex generate`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from numex_dsl.cli.grade import add_seed_option, require_extra
from numex_dsl.cli.inputs import positive_integer
from numex_dsl.cli.output import SUCCESS
from numex_dsl.grading.edition import PARTS, edition_of

_MOST_CHECKS = 2000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--edition",
        type=_parts,
        default="base",
        metavar="PARTS",
        help=f"what the edition has, with commas between: {', '.join(PARTS)} (default: base)",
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
        default="project.rkt",
        metavar="FILE",
        help="the interpreter that the suite requires (default: %(default)s)",
    )


def _parts(text: str) -> list[str]:
    parts = [part.strip() for part in text.split(",")]
    for part in parts:
        if part not in PARTS:
            raise ArgumentTypeError(f"{part!r} is none of {', '.join(PARTS)}")
    if len({part for part in parts if part.startswith("letrec")}) > 1:
        raise ArgumentTypeError("an edition has one letrec")
    return parts


def _count(text: str) -> int:
    if positive_integer(text) > _MOST_CHECKS:
        raise ArgumentTypeError(f"a suite has at most {_MOST_CHECKS} checks")
    return int(text)


def run(arguments: Namespace) -> int:
    require_extra("generate")
    from numex_dsl.grading.generated_suite import suite

    parts, count, seed = arguments.edition, arguments.count, arguments.seed
    heading = (
        f"Written by: numex generate --edition {','.join(parts)} --count {count} --seed {seed}"
    )
    edition, interpreter = edition_of(parts), arguments.require
    print(suite(edition, count=count, seed=seed, interpreter=interpreter, heading=heading), end="")
    return SUCCESS
