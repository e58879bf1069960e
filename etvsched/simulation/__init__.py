"""A shift as it unfolds, with tasks that become known one by one. Start at `simulate.py`."""
