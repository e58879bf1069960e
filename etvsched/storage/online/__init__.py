"""Slots for tasks that keep arriving."""
