"""From operations to moves that keep the clearance, and the check that they do."""
