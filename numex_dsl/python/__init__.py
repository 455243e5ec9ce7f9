"""The decorator: from Python functions to trees."""
