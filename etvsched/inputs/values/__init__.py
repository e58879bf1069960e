"""From text to a number, a unit, a position, a time or a name."""
