"""From rows to tasks and routes."""
