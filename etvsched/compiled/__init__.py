"""How kernels are compiled, and the machine-level parts that they are made of."""
