"""The third pass: a type for every expression, by the unifier that `check` uses.

One class for each job. Each extends the one before it: graphs, solver, operations, structures,
flow, endings, type_tests, instances, macros, plain_calls, calls, attributes. `settling` starts
the work, and then turns the graphs into plain types.
"""
