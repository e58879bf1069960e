"""The landscapes of functions. Most evaluate a move from the terms that it changes."""
