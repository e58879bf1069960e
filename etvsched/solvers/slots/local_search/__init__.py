"""Better slots for a given schedule."""
