"""Public sequencing instances, which have a matrix in place of a terminal."""
