"""Trees and their evaluation as Python source, steps, pages and pictures."""
