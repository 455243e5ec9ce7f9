"""The find pass: a function's source, and what its free names mean."""
