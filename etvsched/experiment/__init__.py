"""Plans trials, runs them on a pool or a cluster, stores them, and compares them."""
