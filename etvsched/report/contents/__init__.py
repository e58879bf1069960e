"""What each command reports."""
