"""Shows results: in a terminal, as JSON and CSV, and as a web page."""
