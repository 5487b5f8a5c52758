"""The steel of plates. Tables take their defaults from here, without loading the kernels."""

MODULUS = 210_000.0
POISSON = 0.3
