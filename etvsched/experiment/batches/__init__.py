"""Which trials an experiment consists of."""
