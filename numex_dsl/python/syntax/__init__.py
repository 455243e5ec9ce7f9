"""Reads the source of a Python function and builds its NUMEX body."""
