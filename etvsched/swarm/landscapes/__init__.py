"""The landscapes: each prices a move from the part of the cost that it changes."""
