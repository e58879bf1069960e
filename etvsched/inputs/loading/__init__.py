"""From checked sections and tables to a whole configuration, and each point of its sweep."""
