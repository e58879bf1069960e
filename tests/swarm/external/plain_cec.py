"""Basic functions of the CEC suites, each with the scale that it gives to ±100."""

import numpy as np


def elliptic(z):
    return (1e6 ** np.linspace(0, 1, len(z)) * z**2).sum()


def rastrigin(z):
    z = z * 0.0512
    return (z**2 - 10 * np.cos(2 * np.pi * z) + 10).sum()


def rosenbrock(z):
    z = z * 0.02048 + 1
    return (100 * (z[:-1] ** 2 - z[1:]) ** 2 + (z[:-1] - 1) ** 2).sum()


def griewank_of_rosenbrock(z):
    z = z * 0.05 + 1
    inner = 100 * (z**2 - np.roll(z, -1)) ** 2 + (z - 1) ** 2
    return (inner**2 / 4000 - np.cos(inner) + 1).sum()


def hgbat(z):
    z = z * 0.05 - 1
    return abs((z @ z) ** 2 - z.sum() ** 2) ** 0.5 + (z @ z / 2 + z.sum()) / len(z) + 0.5


def schaffer(z):
    square = z**2 + np.roll(z, -1) ** 2
    return (0.5 + (np.sin(square**0.5) ** 2 - 0.5) / (1 + square / 1000) ** 2).sum()


def schwefel(z):
    z = z * 10 + 420.9687462275036
    folded = np.where(abs(z) > 500, np.sign(z) * (500 - abs(z) % 500), z)
    penalty = (np.maximum(abs(z) - 500, 0) / 100) ** 2 / len(z)
    return (418.9828872724338 - folded * np.sin(abs(folded) ** 0.5) + penalty).sum()
