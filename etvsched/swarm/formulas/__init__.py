"""The formulas of the benchmark functions. A new one is a term and an entry in `table`."""
