"""Racket's functions. Each takes a Call, then its operands."""
