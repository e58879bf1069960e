"""What no order can beat."""
