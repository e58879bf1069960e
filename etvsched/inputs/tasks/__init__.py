"""From rows to tasks, routes and stock."""
