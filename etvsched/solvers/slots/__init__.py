"""The choice of slots, for a terminal that knows its loads but not where to put them."""
