"""Importing this registers every library function and every row of the table."""

from numex_dsl.builders import results
from numex_dsl.library import bits, course, indexed, lists, numbers, prelude, tables
from numex_dsl.library.rows import comparisons, dicts, integers, list_changes, sequences, sets

__all__ = [
    "bits",
    "comparisons",
    "course",
    "dicts",
    "indexed",
    "integers",
    "list_changes",
    "lists",
    "numbers",
    "prelude",
    "results",
    "sequences",
    "sets",
    "tables",
]
