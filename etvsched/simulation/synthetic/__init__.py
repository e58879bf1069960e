"""Made-up days of work, for `generate`."""
