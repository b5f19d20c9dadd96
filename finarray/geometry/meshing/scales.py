"""The lengths that a mesh has to resolve, as far as they can be told before any solve."""

import math
from dataclasses import dataclass

from finarray.conditions.sources import Source


@dataclass(frozen=True)
class Scales:
    """The lengths [m] over which the temperature changes. An infinite one sets no limit."""

    conduction: float  # k / h
    surface: float = math.inf  # the longest cell along the tube that follows the inside profile
    diffusion: float = math.inf  # how far heat has spread at the first time reported
    cavities: bool = False  # whether the outside flux changes over the width of a gap
    ends: float = math.inf  # the cells at the tube's ends, where a stream enters and leaves
    pointwise: bool = False  # whether more is reported of a fin than its total heat
    wet_decay: float = math.inf  # the decay length of a wet fin, over that of the dry one
    h_steps: int = 1  # the straight pieces of an h that is given from a fin's root to its tip
    sources: tuple[Source, ...] = ()  # the devices, whose footprints' edges have to be resolved
    varies_along: bool = True  # False if every section of an extrusion has the same temperatures
