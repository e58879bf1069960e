"""One schedule as people read it: its clock, its outcome in words, its tables and its tracks."""
