"""Types: their vocabulary, inference, and the simple checker of the course."""
