"""The second pass: Python's large syntax to the few forms of `ir`.

One class for each part of the syntax. Each extends the one before it: expressions, targets,
iteration, calls, patterns, exceptions, statements, functions.
"""
