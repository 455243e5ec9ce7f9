"""Racket's special forms. Each turns its syntax into code."""
