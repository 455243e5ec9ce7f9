"""Rewrites a program so that it uses only the forms of one edition."""
