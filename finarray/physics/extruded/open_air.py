"""The h of straight fins in open air: upright, level with the fins up, or in a wind along them.

Each formula has the same three parts, as for round fins; see `physics.outside.open_channel`. A
fin that has no neighbour has one h. A passage keeps a share of that, its *openness*, which falls
as its air warms. And the air that passes the passage's mouth cools it as it would a flat plate.
docs/validation.md compares them with solved flows and measurements.
"""

from typing import NamedTuple, Protocol

import numpy as np

from finarray.common import Array
from finarray.geometry.extruded.passages import Passages
from finarray.physics.extruded.film import Film, uptake
from finarray.physics.outside.open_channel import ExtremeCases, h_on_faces
from finarray.physics.properties.air import Air
from finarray.physics.ranges import Band, Span


class OpenAir(NamedTuple):
    """The air round an extrusion that is `length` long and `breadth` across, in metres."""

    air: Air
    excess: Array  # K, for each strip: by how much its gap's metal is warmer than the air
    wind: float
    length: float
    breadth: float
    round_a_tube: bool

    @property
    def rayleigh(self) -> Array:
        """Each strip's Rayleigh number on one metre, kept above zero so that it can divide."""
        return self.air.rayleigh(1.0, 1.0) * np.hypot(self.excess, 1e-3)

    @property
    def reynolds(self) -> float:
        """The wind's Reynolds number on the length."""
        return self.wind * self.length / self.air.viscosity


class Formula(Protocol):
    name: str  # for warnings
    source: str
    band: Band  # within its own range
    evidence: str  # for that band, in words

    def film(self, passages: Passages, state: OpenAir) -> Film: ...

    def spans(self, state: OpenAir) -> list[Span]:
        """Return the inputs that have a range, whether or not there are fins."""

    def spans_of_gaps(self, passages: Passages, state: OpenAir) -> list[Span]:
        """Return the further inputs that have a range, for passages between fins."""


def _blended(
    passages: Passages, lone_fin: Array, plate: Array, openness: Array, power: float
) -> Array:
    """Return each strip's h [W/(m² K)]: its passage's, or the `plate`'s where it faces the room."""
    within = h_on_faces(passages, ExtremeCases(lone_fin, plate, plate), openness, power)
    return within + passages.exposed * (plate - within)


def _upright_plate(rayleigh: Array, height: Array | float, air: Air) -> Array:
    """Return the h [W/(m² K)] of an upright plate, by Churchill and Chu. Ra is on one metre."""
    from ht import Nu_vertical_plate_Churchill

    nusselt = Nu_vertical_plate_Churchill(air.prandtl, rayleigh * height**3 / air.prandtl)
    return np.asarray(nusselt * air.conductivity / height)


class UprightFins(Formula):
    """Van de Pol and Tierney's formula for upright U-shaped channels, with our own limits.

    With the gap s and the fins' height H in metres, their length L, r = 2 H s / (2 H + s),
    a = s / H and Ra = g beta dT r⁴ / (nu alpha L), the openness is [1 - exp(-N)] / N, where

        N = psi (0.5 / Ra)^(3/4)
        psi = 24 [1 - 0.483 exp(-0.17 / a)] / {(1 + a/2) [1 + (1 - exp(-0.83 a)) V]}³
        V = 9.14 sqrt(a) exp(-465 s) - 0.61

    D. W. Van de Pol and J. K. Tierney, "Free convection Nusselt number for vertical U-shaped
    channels", Journal of Heat Transfer 95 (1973) 542-543; read in a secondary copy.

    For a wide gap their h is 1.12 times that of Churchill and Chu's plate, whatever the fins'
    height. In solved flows a low fin gives less, since it lies within the base's boundary layer,
    whose thickness is about d = k / h. Fins round a tube give more, since their air comes from all
    sides. So a lone fin has c H / (H + 0.8 d) times the plate's h, with c = 1.21 on a flat base and
    1.29 round a tube.
    """

    name = "Van de Pol–Tierney"
    source = "Van de Pol and Tierney (1973), upright fins in still air"
    band, evidence = Band(0.85, 1.15), "judged against solved 3-D flows and one measured sink"

    def film(self, passages: Passages, state: OpenAir) -> Film:
        gap, height, air = passages.gap, passages.height, state.air
        aspect, plate = gap / height, _upright_plate(state.rayleigh, state.length, air)
        narrow = 9.14 * np.sqrt(aspect) * np.exp(-465 * gap) - 0.61
        shape = (1 + aspect / 2) * (1 - np.expm1(-0.83 * aspect) * narrow)
        psi = 24 * (1 - 0.483 * np.exp(-0.17 / aspect)) / shape**3
        units = psi * (0.5 / self._rayleigh(passages, state)) ** 0.75
        clear = height / (height + 0.8 * air.conductivity / plate)
        lone_fin = (1.29 if state.round_a_tube else 1.21) * clear * plate
        h = _blended(passages, lone_fin, plate, uptake(units), 1.35)
        return Film(h, units * (1 - passages.exposed), entrance=0.75)

    def spans(self, state: OpenAir) -> list[Span]:
        return [Span("Ra of the length", state.rayleigh * state.length**3, 2e4, 1e9)]

    def spans_of_gaps(self, passages: Passages, state: OpenAir) -> list[Span]:
        return [
            Span("Ra of the gap", self._rayleigh(passages, state), 0.3, np.inf),
            Span("fin height over length", passages.height / state.length, 0, 1.5),
        ]

    @staticmethod
    def _rayleigh(passages: Passages, state: OpenAir) -> Array:
        radius = 2 * passages.height * passages.gap / (2 * passages.height + passages.gap)
        return state.rayleigh * radius**4 / state.length


class FinsUp(Formula):
    """Tari and Mehrtash's formula for a level base with its fins up, with our own limits.

    With the gap s, the fins' height H and length L, and Ra = g beta dT s³ / (nu alpha):

        h s / k = 0.0915 [Ra (H / L)^0.5 (s / H)^0.38]^0.436

    I. Tari and M. Mehrtash, "Natural convection heat transfer from horizontal and slightly inclined
    plate-fin heat sinks", Applied Thermal Engineering 61 (2013) 728-736; read in a secondary copy.

    That grows without bound as the gap widens, and knows nothing of a choked one. So we keep it
    below twice the h of an upright plate as high as the fins, and below h s / k = Ra H / (100 L),
    which is all that the air that a narrow gap draws in can carry. The base alone is McAdams's
    plate that faces up, in laminar flow. The air enters at both ends and leaves in the middle, so
    it is not followed along the fins: h is even along them, and on the room's temperature.
    """

    name = "Tari–Mehrtash"
    source = "Tari and Mehrtash (2013), a level base with its fins up"
    band, evidence = Band(0.75, 1.4), "judged against solved 3-D flows and three measured sinks"

    def film(self, passages: Passages, state: OpenAir) -> Film:
        gap, height, air, rayleigh = passages.gap, passages.height, state.air, state.rayleigh
        size = self._size(state)
        plate = 0.54 * (rayleigh * size**3) ** 0.25 * air.conductivity / size
        lone_fin = 2 * _upright_plate(rayleigh, height, air)
        of_the_gap = rayleigh * gap**3 * np.sqrt(height / state.length) * (gap / height) ** 0.38
        fitted = 0.0915 * of_the_gap**0.436 * air.conductivity / gap
        choked = rayleigh * gap**2 * air.conductivity * height / (100 * state.length)
        openness = (1 + (lone_fin / fitted) ** 4 + (lone_fin / choked) ** 4) ** -0.25
        h = _blended(passages, lone_fin, plate, openness, 3.0)
        return Film(h, np.zeros_like(h))

    @staticmethod
    def _size(state: OpenAir) -> float:
        """Return the base's area over its perimeter [m]."""
        return state.length * state.breadth / (2 * (state.length + state.breadth))

    def spans(self, state: OpenAir) -> list[Span]:
        return [Span("Ra of the base", state.rayleigh * self._size(state) ** 3, 1e3, 1e7)]

    def spans_of_gaps(self, passages: Passages, state: OpenAir) -> list[Span]:
        return [
            Span("Ra of the gap", state.rayleigh * passages.gap**3, 60, 1e5),
            Span("fin height over length", passages.height / state.length, 0.05, 0.7),
        ]


class WindAlongFins(Formula):
    """Our own model of a wind along the fins, which may pass over their tips as well as between.

    The wind's dynamic pressure drives air into the front of each gap. That air leaks out between
    the tips, and the sooner the nearer to them it is. With the wind U, the gap s, the fins' height
    H and length L, and a point's depth y below their tips:

        its path       1 / p = 1 / L + 0.5 / (y + 0.1 s)
        its speed      u² + 24 nu p u / s² = U²
        its units      N = h0 (2 H + s) L / (rho c_p u s H)
        openness       (1 + N^2.6)^(-1/2.6)

    where h0 is that of a flat plate: Pohlhausen's, or the turbulent one above Re = 500,000. The
    constants were fitted to solved laminar flows past a sink of endless width. Air goes round the
    sides of a narrow one too, and the low end of the range allows for that by judgement.
    """

    name = "The wind correlation"
    source = "finarray's model of a wind along straight fins"
    band, evidence = Band(0.7, 1.2), "judged against solved 3-D flows, not measurements"

    def film(self, passages: Passages, state: OpenAir) -> Film:
        air, wind, gap, reynolds = state.air, state.wind, passages.gap, state.reynolds
        turbulent = 0.037 * reynolds**0.8 / np.hypot(1, 1e6 / reynolds)
        nusselt = ((0.664 * reynolds**0.5) ** 4 + turbulent**4) ** 0.25 * air.prandtl ** (1 / 3)
        plate = np.full_like(gap, nusselt * air.conductivity / state.length)
        path = 1 / (1 / state.length + 0.5 / (passages.depth + 0.1 * gap))
        friction = 12 * air.viscosity * path / gap**2
        speed = wind**2 / (friction + np.hypot(friction, wind))
        conductance = plate * (passages.face_area + gap) * state.length
        units = conductance / (air.heat_per_volume * speed * gap * passages.height)
        h = _blended(passages, plate, plate, (1 + units**2.6) ** (-1 / 2.6), 1.27)
        return Film(h, units * (1 - passages.exposed), entrance=0.5)

    def spans(self, state: OpenAir) -> list[Span]:
        advice = "A faster wind is turbulent, and cools more than the laminar flows of the fit."
        return [Span("Re on the length", state.reynolds, 0, 1e5, advice)]

    def spans_of_gaps(self, passages: Passages, state: OpenAir) -> list[Span]:
        return [Span("fin height over gap", passages.height / passages.gap, 0, 30)]
