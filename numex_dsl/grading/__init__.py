"""Finds the faults of an interpreter written in Racket, by comparing it with ours."""
