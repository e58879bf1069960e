"""Orders of one ETV as vectors of random keys, so that a swarm can search them."""
