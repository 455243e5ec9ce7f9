"""The fourth pass: which list, set or dict each name may refer to.

A NUMEX value never changes, so `lower` turns a change into a new value for one variable. That is
right only if no other name can see the change. Here, every other name that could is marked as out
of date, and reading it afterwards is refused.
"""
