"""Builders: terms with operators, lifting, linking, and values back to Python."""
