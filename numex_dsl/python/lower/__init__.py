"""The fifth pass: typed forms to NUMEX's forms and to calls of the library.

One class for each job. Each extends the one before it: paths, values, loops, holes, functions.
"""
