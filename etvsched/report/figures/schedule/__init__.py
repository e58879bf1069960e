"""The plots of schedules."""
