"""The ir (intermediate representation): a small language that is easier to compile than a tree.

    language     the forms of the ir
    lowering     tree -> ir: names become variables, and curried calls become direct ones
    natives      which functions are library functions that have a quick method
    placement    which functions become loops or straight code in their caller
    unpacking    pairs that are built only to be taken apart become variables
    tail_calls   which tail calls must go through a trampoline
    kinds        which variables always hold one kind of value

These passes write no code, so any compiler can use them. `idioms` is a part of `lowering`, and
`index_checks` finds a pattern for the emitter.
"""
