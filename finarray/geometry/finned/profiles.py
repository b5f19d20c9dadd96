"""How a fin's thickness changes from root (s = 0) to tip (s = 1)."""

import numpy as np

from finarray.common import Array

type Profile = str | tuple[float, ...]

CURVED = ("parabolic", "hyperbolic")


def relative_thickness(profile: Profile, s: Array, tip_ratio: Array, reach: Array) -> Array:
    """Return the thickness over the root's, at the fractions `s` of the way to the tip.

    `reach` is the fin's length over its root radius, which only the hyperbolic profile uses.
    """
    match profile:
        case "rectangular":
            return np.ones_like(s)
        case "triangular":
            return 1 - s
        case "trapezoidal":
            return 1 - (1 - tip_ratio) * s
        case "parabolic":
            return tip_ratio + (1 - tip_ratio) * (1 - s) ** 2
        case "hyperbolic":
            return 1 / (1 + reach * s)
    return np.interp(s, knots(profile), np.array(profile))


def knots(profile: Profile) -> Array:
    """Return the values of s between which the profile is smooth, 0 and 1 included."""
    return np.linspace(0, 1, len(profile) if isinstance(profile, tuple) else 2)


def bulge(profile: Profile) -> float:
    """Return a fin's greatest thickness over its root thickness."""
    return max(profile) if isinstance(profile, tuple) else 1.0
