"""The rows of the table in `python/rows.py`: what Python's operators and built-in functions mean.

A row's function gets terms and gives a term. It builds what may fail itself, so that the error is
at the user's line, and leaves the rest to a library function. A parameter that is used twice needs
`atoms=True`, or its tree would run twice.
"""
