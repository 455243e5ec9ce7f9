"""The Python side of the playground. The page itself is in docs/playground/."""
