"""The rack, the vehicle and the tasks: to a sequencing problem, and back to a schedule."""
