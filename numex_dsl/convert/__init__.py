"""Trees as Python modules and as Graphviz pictures."""
