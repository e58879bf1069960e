"""The tables of a web page as a browser shows them: its styles, its text and its grid of cells."""
