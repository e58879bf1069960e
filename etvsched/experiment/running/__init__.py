"""Where trials run: a pool of processes, or a cluster."""
