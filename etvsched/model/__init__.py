"""The terminal, its tasks and its rules, with the timer and the checker of schedules."""
