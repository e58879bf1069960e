"""Distances from coordinates, rounded as TSPLIB 95 (Reinelt) defines them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from etvsched.arrays import Floats

_PI, _EARTH_RADIUS = 3.141592, 6378.388  # TSPLIB's own; its optima depend on these digits


class Metric(NamedTuple):
    coordinates: int
    distances: Callable[[Floats, Floats], Floats]  # from one point to each of all


def _nearest(lengths: Floats) -> Floats:
    return np.floor(lengths + 0.5)  # np.round would take halves to the even number


def _squared(point: Floats, points: Floats) -> Floats:
    return np.asarray(np.square(points - point).sum(axis=1))


def _euclidean(point: Floats, points: Floats) -> Floats:
    return _nearest(np.sqrt(_squared(point, points)))


def _rounded_up(point: Floats, points: Floats) -> Floats:
    return np.ceil(np.sqrt(_squared(point, points)))


def _pseudo_euclidean(point: Floats, points: Floats) -> Floats:
    return np.ceil(np.sqrt(_squared(point, points) / 10))


def _manhattan(point: Floats, points: Floats) -> Floats:
    return _nearest(np.abs(points - point).sum(axis=1))


def _maximum(point: Floats, points: Floats) -> Floats:
    return _nearest(np.abs(points - point).max(axis=1))


def _geographical(point: Floats, points: Floats) -> Floats:
    (latitude, longitude), (latitudes, longitudes) = _radians(point), _radians(points).T
    q1 = np.cos(longitude - longitudes)
    q2, q3 = np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    angle = np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))
    return np.asarray(np.floor(_EARTH_RADIUS * angle + 1))


def _radians(places: Floats) -> Floats:
    """38.24 is 38 degrees and 24 minutes."""
    degrees = np.trunc(places)
    return _PI * (degrees + 5 * (places - degrees) / 3) / 180


METRICS = {
    "EUC_2D": Metric(2, _euclidean),
    "EUC_3D": Metric(3, _euclidean),
    "CEIL_2D": Metric(2, _rounded_up),
    "MAN_2D": Metric(2, _manhattan),
    "MAN_3D": Metric(3, _manhattan),
    "MAX_2D": Metric(2, _maximum),
    "MAX_3D": Metric(3, _maximum),
    "GEO": Metric(2, _geographical),
    "ATT": Metric(2, _pseudo_euclidean),
}
