"""How kernels (functions that numba compiles) are built, cached and run in parallel."""
