"""Lower bounds and exact searches, over every choice of slots."""
