"""What `solve` does, in turn: opening, closing the gap, and shortening the waits."""
