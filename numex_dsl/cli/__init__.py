"""The `numex` command."""
