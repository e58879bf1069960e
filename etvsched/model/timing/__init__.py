"""The timer: from the decisions about the tasks to every time and move of a schedule."""
