"""Trees, values, errors and the printer."""
