"""From rows to the opening stock, and what the tasks do to it."""
