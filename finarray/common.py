"""The few names that every layer uses."""

import re

import numpy as np
from numpy.typing import NDArray

type Array = NDArray[np.float64]
type Complex = NDArray[np.complex128]  # points or directions in a plane, as x + iy
type Indices = NDArray[np.intp]
type Mask = NDArray[np.bool_]
type Table = tuple[tuple[float, float], ...]  # rows (x, y), with x rising


class MissingValue(LookupError):
    """A value cannot be had, for a reason that makes the case's checks refuse the case."""


def required[T](value: T | None) -> T:
    """Return a value that the case's checks guarantee. Raises `MissingValue` if it is None."""
    if value is None:
        raise MissingValue("a value that the checks require is missing")
    return value


def fold(name: object) -> str:
    """Return a key or a region's name in lower case, with underscores for spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", str(name).strip().lower())


def probe_limited_by(key: str) -> tuple[str, str] | None:
    """Return the probe's name and "min" or "max" from a limit's key, such as "probes.tip.max".

    A device's "sources.Q1.max_temperature" gives its name and "max". Any other key gives None.
    """
    if key.startswith("sources."):
        return key.removeprefix("sources.").rpartition(".")[0], "max"
    name, _, end = key.removeprefix("probes.").rpartition(".")
    return (name, end) if key.startswith("probes.") else None
