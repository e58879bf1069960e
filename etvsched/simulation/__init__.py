"""Scheduling while tasks keep arriving: policies, their replay, and synthetic shifts."""
