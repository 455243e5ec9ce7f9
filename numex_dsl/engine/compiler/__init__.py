"""The compiler from NUMEX trees to Python bytecode.

    lowering     tree -> ir: names become variables, and curried calls become direct ones
    placement    which functions become loops or straight code in their caller
    tail_calls   which tail calls must go through a trampoline
    kinds        which variables always hold one kind of value
    emitter      ir -> Python ast, with `operations`, `calls` and `jumps` for its parts

`driver` puts the passes together, `execution` runs the result, and `runtime` is what it calls.
"""
