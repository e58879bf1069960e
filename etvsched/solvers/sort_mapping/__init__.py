"""Sort mapping: a vector of random keys stands for the order that sorts it."""
