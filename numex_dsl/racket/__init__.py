"""Programs in Racket constructor notation."""
