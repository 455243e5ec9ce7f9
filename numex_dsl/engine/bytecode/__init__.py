"""The compiler from NUMEX trees to Python bytecode.

pipeline     runs the passes that `engine/ir/__init__.py` lists, and then the emitter
emitter      ir -> Python ast, with `operations`, `calls`, `quick_calls` and `jumps` for its parts
execution    runs the result
runtime      what the result calls
"""
