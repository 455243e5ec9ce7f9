"""The ir (intermediate representation): a small language that is easier to compile than a tree.

    language     the forms of the ir
    lowering     tree -> ir: names become variables, and curried calls become direct ones
    placement    which functions become loops or straight code in their caller
    tail_calls   which tail calls must go through a trampoline
    kinds        which variables always hold one kind of value

These passes write no code, so any compiler can use them. `idioms` is a part of `lowering`.
"""
