"""Python code that is run while the tree is built: macros, and functions without source."""
