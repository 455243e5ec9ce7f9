"""From Python code to trees, and from values back to Python."""
