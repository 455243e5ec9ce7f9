"""The third pass: a type for every expression, by the unifier that `check` uses.

One class for each job. Each extends the one before it: graphs, solver, operations, structures,
flow, instances, macros, calls. `settling` then turns the graphs into plain types.
"""
