"""The rack, the vehicle and the tasks: from them to a sequencing problem, and back to a schedule."""
