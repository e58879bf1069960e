"""From bytes to rows of text. Knows nothing of what the rows mean."""
