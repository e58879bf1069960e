"""Scheduling for the elevating transfer vehicle (ETV) of an air cargo terminal."""

__version__ = "0.1.0"
