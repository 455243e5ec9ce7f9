"""Macros and functions, written with the DSL itself."""
