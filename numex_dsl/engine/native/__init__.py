"""The native engine: it compiles the ir to WebAssembly, and wasmtime makes that machine code.

    words            how a value is held in 64 bits, and how data is copied in and out
    writer           blocks of code, their variables, and the checks on operands
    operations       the code for each operation
    methods          the code for each quick method
    closures         the code that calls a function value, and the code that returns
    emitter          ir -> blocks
    assembly         blocks -> the text of a module
    pipeline         puts the passes together
    runtime.wat      the heap, its collector, records and queues
    versions.wat     arrays that change in place, for lists.wat and tables.wat
    sorting.wat      sorts a list by the numbers in its elements
    sandbox          runs a module. No other file uses wasmtime
    giving_up        the reasons for which it leaves a run to the bytecode engine
    execution        turns to the bytecode engine when this one gives up

The code only ever gives a value. At an error, a warning or an overflow it gives up. NUMEX has no
effects, so the bytecode engine can then run the program from its start.
"""
