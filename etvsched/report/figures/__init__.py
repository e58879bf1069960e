"""The plots. Each takes plain data and draws on a figure that it is given."""
