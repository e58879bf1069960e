"""One report in each of its forms: CSV, console, HTML and LaTeX, and its plots as PNG."""
