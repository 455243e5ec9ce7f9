"""A right interpreter in Racket for each edition without booleans."""

from corpus import ROOT

_STYLES = ROOT / "tests" / "grading" / "data" / "styles"
INTERPRETERS = {
    "numex-2017": _STYLES / "sloppy_2017.rkt",
    "mupl": _STYLES / "coursera_hw5.rkt",
    "mupl-341": _STYLES / "cse341_hw5.rkt",
}
