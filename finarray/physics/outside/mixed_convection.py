"""Forced and natural convection together, where the air is slow.

    h⁴ = h_forced⁴ + weight h_natural⁴

With a weight of 1 this is the usual rule for a flow across a horizontal cylinder, at right angles
to its plume (Incropera et al., Fundamentals of Heat and Mass Transfer; recalled, not read). The
weight is ours. It fades natural convection out where that would add under about 0.2 % to h, so
that in fast air h does not depend on the tube's temperature, and takes no iteration.
"""

import numpy as np

from finarray.analytic.ramp import smooth_step
from finarray.common import Array
from finarray.physics.outside.correlation import Coefficients
from finarray.physics.ranges import Band

_POWER = 4
_AIDED = 0.4  # the most by which a wind that blows upward may beat the rule, between close fins
_FADES_IN = 0.2, 0.4  # between these values of h_natural / h_forced


def weight_of_natural(forced: float, natural: float) -> float:
    """Return the weight, from 0 to 1, of natural convection beside this forced h."""
    return float(smooth_step((natural / forced - _FADES_IN[0]) / np.ptp(_FADES_IN)))


def mixed(forced: Coefficients, natural: Coefficients, weight: float) -> Coefficients:
    """Return the h of both together, on the faces and on the rims."""
    return Coefficients(*(together(f, n, weight) for f, n in zip(forced, natural)))


def together(forced: Array, natural: Array, weight: float) -> Array:
    """Return the h of both kinds of convection on the same surfaces."""
    return (forced**_POWER + weight * natural**_POWER) ** (1 / _POWER)


def natural_share(forced: float, natural: float, weight: float) -> float:
    """Return d ln(h) / d ln(h_natural): how far the mixed h is owed to natural convection."""
    return weight * natural**_POWER / (forced**_POWER + weight * natural**_POWER)


def band_of(forced: Band, natural: Band, share: float) -> Band:
    """Return the range of h in a slow wind, where natural convection has this `natural_share`.

    It passes from one formula's range to the other's. Where both count it reaches higher, since the
    pressures of an upward wind and of buoyancy add up in a narrow gap, which the rule leaves out.
    """
    low, high = (
        of_forced + share * (of_natural - of_forced)
        for of_forced, of_natural in zip(forced, natural)
    )
    return Band(low, high * (1 + _AIDED * 2 * (share * (1 - share)) ** 0.5))
