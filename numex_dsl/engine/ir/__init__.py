"""The ir (intermediate representation): a small language that is easier to compile than a tree.

    language     the forms of the ir
    lowering     tree -> ir: names become variables, and curried calls become direct ones
    natives      which functions are library functions that have a quick method
    comparisons  which functions only compare numbers in their two arguments
    placement    which functions become loops or straight code in their caller
    pruning      the native engine leaves out the definitions of its quick methods
    unpacking    pairs that are built only to be taken apart become variables
    hoisting     the functions that quick methods get are made only once
    in_place     which changes to a list or a table need not keep the old version
    tail_calls   which tail calls must go through a trampoline
    kinds        which variables always hold one kind of value

These passes write no code, so any compiler can use them. `idioms` is a part of `lowering`,
`index_checks` finds patterns for the emitter, and `traversal` has the walks that passes share.
"""
