"""Serrated or solid fins on boiler tubes, by ESCOA's manual of 1979, after Weierman.

The formulas are from a secondary copy. The ranges of Re and of the fins are recalled, and that of
the tube is our own: on tubes of 10 mm, the true h is half to three quarters of this one.

C. Weierman, "Correlations ease the selection of finned tubes", Oil and Gas Journal 74, no. 36
(1976) 94-100; Extended Surface Corporation of America, Engineering Manual (1979). ESCOA later
revised its h. docs/theory/sources.md says why that revision is not used.
"""

import math
from collections.abc import Iterator

import numpy as np

from finarray.common import Array
from finarray.geometry.stacked.fin_types import Serrated
from finarray.physics.outside.surfaces.bare import euler_as_fins_vanish, j_as_fins_vanish
from finarray.physics.outside.surfaces.passage import Flow, Passage
from finarray.physics.outside.surfaces.surface import Friction, SurfaceCorrelation, soft_clip
from finarray.physics.ranges import Span

SOURCE = "ESCOA (1979)"
# By whether the bank is staggered and the fins are serrated: C3 = a + b exp(-c length / gap).
_C3 = {
    (True, False): (0.35, 0.65, 0.25),
    (False, False): (0.2, 0.65, 0.25),
    (True, True): (0.55, 0.45, 0.35),
    (False, True): (0.35, 0.5, 0.35),
}
_DEEPEST = 30.0  # a cap on fin length over gap, with which the friction's exponent grows


def _diameter_ratio(passage: Passage) -> Array:
    """Return the fins' diameter over the tube's, held at the most that the ranges allow."""
    return soft_clip(passage.fins.fin_diameter / passage.fins.diameter, 0, 4.0)


def _ranges(passage: Passage, flow: Flow) -> list[Span]:
    fins = passage.fins
    return [
        Span("Re", flow.reynolds, 2000, 500000),
        Span("tube diameter in mm", 1e3 * fins.diameter, 25.4, 170),
        Span("fin length in mm", 1e3 * fins.length, 9.5, 38.1),
        Span("fin thickness in mm", 1e3 * fins.thickness, 0.9, 4.2),
        Span("fin pitch in mm", 1e3 * fins.pitch, 3.6, 25.4),
    ]


class EscoaFriction(Friction):
    """Eu = 4 (0.07 + 8 Re^-0.45) C4 C6 (D/d)^n, with n = 1/2 if staggered and 1 in line.

    D is the fins' diameter. C4 depends on the transverse pitch and on fin length over gap, and C6
    on the number of rows and the ratio of the pitches. Re runs from 2,000 to 500,000.
    """

    name, source = "ESCOA's pressure drop", SOURCE

    def euler(self, passage: Passage, flow: Flow) -> Array:
        fins, rows, along = passage.fins, passage.rows, 1 / passage.pitch_ratio
        wide, size = min(passage.across / fins.diameter, 6.0), _diameter_ratio(passage)
        deep, serrated = fins.length / fins.gap, isinstance(fins.fin_type, Serrated)
        deep = deep / (1 + (deep / _DEEPEST) ** 8) ** (1 / 8)
        if passage.staggered:
            c4 = 0.11 * (0.05 * wide) ** (-0.7 * deep ** (0.23 if serrated else 0.2)) * size**0.5
            few = math.exp(-0.15 * rows**2)
            c6 = 1.1 + (1.8 - 2.1 * few) * math.exp(-2 * along)
            c6 -= (0.7 - 0.8 * few) * math.exp(-0.6 * along)
        else:
            c4 = 0.08 * (0.15 * wide) ** (-1.1 * deep ** (0.2 if serrated else 0.15)) * size
            c6 = 1.6 - (0.75 - 1.5 * math.exp(-0.7 * rows)) * math.exp(-0.2 * along**2)
        return euler_as_fins_vanish(4 * (0.07 + 8 * flow.reynolds**-0.45) * c4 * c6, passage, flow)

    def spans(self, passage: Passage, flow: Flow) -> list[Span]:
        return _ranges(passage, flow)


class Escoa(SurfaceCorrelation):
    """j = 0.25 Re^-0.35 C3 C5 (D/d)^0.5 (T_gas/T_fin)^0.25, with temperatures in kelvin.

    D is the fins' diameter. C3 depends on fin length over gap, and C5 on the number of rows and the
    ratio of the pitches. Re runs from 2,000 to 500,000.
    """

    name, source, key = "ESCOA's h", SOURCE, "escoa"
    kinds, friction, uses_temperature_ratio = ("serrated", "round"), EscoaFriction(), True

    def j(self, passage: Passage, flow: Flow) -> Array:
        fins, rows, along = passage.fins, passage.rows, 1 / passage.pitch_ratio
        a, b, c = _C3[passage.staggered, isinstance(fins.fin_type, Serrated)]
        c3 = a + b * np.exp(-c * fins.length / fins.gap)
        if passage.staggered:
            c5 = 0.7 + (0.7 - 0.8 * math.exp(-0.15 * rows**2)) * math.exp(-along)
        else:
            c5 = 1.1 - (0.75 - 1.5 * math.exp(-0.7 * rows)) * math.exp(-2 * along)
        j = 0.25 * flow.reynolds**-0.35 * c3 * c5 * _diameter_ratio(passage) ** 0.5
        return j_as_fins_vanish(j * flow.temperature_ratio**0.25, passage, flow)

    def ranges(self, passage: Passage, flow: Flow) -> list[Span]:
        return _ranges(passage, flow)

    def layout_cautions(self, passage: Passage) -> Iterator[str]:
        if not passage.across:
            yield "ESCOA's h for a single row is used on a tube alone, where it is a rough guide."
