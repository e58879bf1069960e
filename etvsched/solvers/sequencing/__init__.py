"""The sequencing problem with no terminal in it, and its exact solver."""
