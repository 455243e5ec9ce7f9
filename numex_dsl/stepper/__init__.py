"""Evaluation step by step: in a terminal, on a page and in a notebook."""
