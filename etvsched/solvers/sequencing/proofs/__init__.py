"""Exact methods, which can prove an order optimal."""
