"""Several ETVs on one rail, where they cannot pass each other."""
