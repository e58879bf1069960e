"""One report in each of its forms: CSV, console, HTML, LaTeX and JSON."""
