"""Air that a duct leads between straight fins: how it divides, what it loses, and its h.

The flow divides so that every passage loses the same pressure. With its gap s, height H and length
L, its hydraulic diameter D = 2 s H / (s + H), and the share σ of the duct that is open:

    Δp = (4 f L / D + 0.42 b + b²) ρ u² / 2,    b = 1 - σ²
    f Re = sqrt(3.44² Re D / L + (f Re)∞²)                        laminar, Fanning's
    Nu³ = Nu∞³ + Nu₀³ - 7.541³
    Nu₀ = 7.541 + 0.024 x^-1.14 / (1 + 0.0358 Pr^0.17 x^-0.64),   x = L / (D Re Pr)

The friction is Y. S. Muzychka and M. M. Yovanovich's (2009), and Nu₀ is K. Stephan's (1959) for
endless plates, on the local difference of temperature. Both were read in secondary copies. (f Re)∞
and Nu∞ are Shah and London's fits for developed flow in a rectangle. From Re = 2,300 to 10,000 both
pass over to those of turbulent flow, by Petukhov and by Gnielinski, where these are the greater.
The edges of fins of thickness t have about twice the faces' h, so h gets a factor of 1 + 2 t / L.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finarray.analytic.ramp import ramp, smooth_step
from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.geometry.extruded.passages import Passages
from finarray.geometry.extruded.strips import Kind, Strips
from finarray.physics.extruded.film import Film
from finarray.physics.properties.air import Air
from finarray.physics.ranges import Band, Span

NAME = "The duct's correlation"
SOURCE = "Stephan (1959), or Gnielinski where the flow is turbulent, gap by gap"
DROP_SOURCE = "Muzychka and Yovanovich (2009), with the losses at the entry and the exit"
# The ranges of the true values over ours, in laminar flow and at the worst of the transition.
_BANDS_OF_H, _BANDS_OF_DROP = (Band(0.85, 1.25), Band(0.7, 1.4)), (Band(0.75, 1.1), Band(0.7, 1.4))
_LAMINAR, _TURBULENT = 2300.0, 1e4
_NUDGES = np.array([[1.0], [1.000001]])  # of a speed, to find how steeply the loss rises with it
_DEVELOPED_FRICTION = 24 * np.array([-0.2537, 0.9564, -1.7012, 1.9467, -1.3553, 1])
_PLATES = 7.541  # Nu of developed flow between endless plates
_DEVELOPED_NUSSELT = _PLATES * np.array([-0.548, 2.702, -5.119, 4.970, -2.610, 1])


class Channels:
    """Rectangular channels of some gaps, with one height and length, all in metres."""

    def __init__(self, gap: Array, height: float, length: float, open_share: float) -> None:
        aspect, blocked = np.minimum(gap / height, height / gap), 1 - open_share**2
        self.diameter, self.length = 2 * gap * height / (gap + height), length
        self._friction = np.polyval(_DEVELOPED_FRICTION, aspect)
        self._nusselt = np.polyval(_DEVELOPED_NUSSELT, aspect)
        self._entry_and_exit = 0.42 * blocked + blocked**2

    def reynolds(self, speed: Array, air: Air) -> Array:
        return speed * self.diameter / air.viscosity

    def loss(self, speed: Array, air: Air) -> Array:
        """Return the pressure [Pa] that each loses at these speeds [m/s]."""
        reynolds, slender = self.reynolds(speed, air), self.length / self.diameter
        laminar = 4 * np.sqrt(3.44**2 * reynolds / slender + self._friction**2) / reynolds
        darcy = _or_turbulent(laminar, reynolds, lambda re: _petukhov(re) * (1 + slender**-0.7))
        return (darcy * slender + self._entry_and_exit) * air.density * speed**2 / 2

    def h(self, speed: Array, air: Air, share: float = 1.0) -> Array:
        """Return each one's mean h [W/(m² K)] over this share of its length, from the inlet."""
        from ht import turbulent_Gnielinski

        reynolds, slender = self.reynolds(speed, air), share * self.length / self.diameter
        x = slender / (reynolds * air.prandtl)
        plates = _PLATES + 0.024 * x**-1.14 / (1 + 0.0358 * air.prandtl**0.17 * x**-0.64)
        laminar = np.cbrt(self._nusselt**3 + plates**3 - _PLATES**3)

        def turbulent(re: Array) -> Array:
            developed = np.vectorize(turbulent_Gnielinski)(re, air.prandtl, _petukhov(re))
            return np.asarray(developed * (1 + slender ** (-2 / 3)))

        return _or_turbulent(laminar, reynolds, turbulent) * air.conductivity / self.diameter


def _petukhov(reynolds: Array) -> Array:
    """Return Darcy's friction factor of developed turbulent flow between smooth walls."""
    return (0.79 * np.log(reynolds) - 1.64) ** -2


def _turbulence(reynolds: Array) -> Array:
    """Return how far the flow has passed from laminar (0) to turbulent (1)."""
    return smooth_step(np.log(reynolds / _LAMINAR) / np.log(_TURBULENT / _LAMINAR))


def _or_turbulent(laminar: Array, reynolds: Array, turbulent: Callable[[Array], Array]) -> Array:
    """Return a laminar figure, raised toward the `turbulent` one as the flow becomes so."""
    if reynolds.max() <= _LAMINAR:
        return laminar
    above = np.log(turbulent(np.maximum(reynolds, _LAMINAR)) / laminar)
    return laminar * np.exp(_turbulence(reynolds) * ramp(above, 0.1))


class Flow(NamedTuple):
    """The air's speed [m/s] in each kind of channel, and the pressure [Pa] that all lose."""

    speed: Array
    drop: float


class Ducted:
    """The passages of one design in a duct."""

    def __init__(self, strips: Strips, passages: Passages) -> None:
        part, design = strips.part, strips.design
        self.section, self._strips = part.duct_section(design), strips
        self._open = self.section - part.fin_volumes(design).sum() / part.drawn_length
        thickness = float(np.average(part.mean_thicknesses(design), weights=design.length))
        self._for_the_edges = 1 + min(2 * thickness / part.drawn_length, 0.2)
        self._height = part.duct_height(design)
        self._wetted = np.where(strips.plan.kind == Kind.SIDE, 0.0, 1 - passages.exposed)
        # The flow's area for each strip's width, scaled so that all of it adds up to what is open.
        self._depth = passages.gap * self._height / (2 * self._height + passages.gap)
        self._depth *= self._open / (self._depth @ (strips.widths * self._wetted))
        logs, self._kind = np.unique(np.log(passages.gap).round(12), return_inverse=True)
        self.channels = Channels(
            np.exp(logs), self._height, part.drawn_length, self._open / self.section
        )

    @cached_property
    def _areas(self) -> Array:
        """The area [m²] through which the air of each kind of channel flows."""
        return np.bincount(self._kind, self._depth * self._strips.widths * self._wetted)

    def flow(self, volume: float, air: Air) -> Flow:
        """Return how this flow [m³/s] divides, by Newton's method on the logarithms."""
        speed = np.full(len(self._areas), volume / self._open)
        for _ in range(60):
            loss, nudged = np.log(self.channels.loss(speed * _NUDGES, air))
            power = (nudged - loss) / np.log(_NUDGES[1, 0])
            weights, passed = self._areas * speed / power, self._areas @ speed
            common = (weights @ loss + passed * np.log(volume / passed)) / weights.sum()
            step = (common - loss) / power
            speed = speed * np.exp(step)
            if np.abs(step).max() < 1e-6:  # the next would be of the order of its square
                return Flow(speed, float(np.exp(common)))
        raise ConvergenceError("the division of the air between the fins was not found")

    def film(self, flow: Flow, air: Air) -> Film:
        """Return each strip's film. What lies against the duct's walls has no h."""
        whole, half = (self.channels.h(flow.speed, air, share) for share in (1.0, 0.5))
        h, speed = self._for_the_edges * whole[self._kind], flow.speed[self._kind]
        units = h * self.channels.length / (air.heat_per_volume * speed * self._depth)
        carried = self._areas * flow.speed
        entrance = 1 + np.log2(whole / half) @ carried / carried.sum()
        return Film(-self._wetted * h * np.expm1(-units) / units, units, float(entrance))

    def shares(self, flow: Flow) -> Array:
        """Return each gap's share of the air, with the gaps at the two edges."""
        each = self._depth * self._strips.widths * self._wetted * flow.speed[self._kind]
        return np.bincount(self._strips.plan.gap, each) / each.sum()

    def _mean(self, values: Array, flow: Flow) -> float:
        """Return the mean of a figure of each kind of channel, weighted by their flows."""
        return float(np.average(values, weights=self._areas * flow.speed))

    def reynolds(self, flow: Flow, air: Air) -> float:
        return self._mean(self.channels.reynolds(flow.speed, air), flow)

    def bands(self, flow: Flow, air: Air) -> tuple[Band, Band]:
        """Return the ranges of h and of the loss. They are widest in the transition."""
        passed = _turbulence(np.array(2.0) ** 0.5 * self.reynolds(flow, air))
        share = min(3 * passed, 1 - passed / 2, 1.0)
        of_h, of_drop = (
            Band(*(laminar + share * np.subtract(widest, laminar)).tolist())
            for laminar, widest in (_BANDS_OF_H, _BANDS_OF_DROP)
        )
        return of_h, of_drop

    def evidence(self, flow: Flow, air: Air) -> str:
        """Return in words what those ranges rest on."""
        if self.reynolds(flow, air) > _LAMINAR:
            return "a judgement: only laminar flows were solved to test it"
        return "judged against solved 3-D flows, not measurements"

    def spans(self, flow: Flow, air: Air) -> list[Span]:
        slender = self._mean(self.channels.length / self.channels.diameter, flow)
        return [
            Span("Re of the gaps", self.reynolds(flow, air), 50, 1e5),
            Span("length over hydraulic diameter", slender, 4, np.inf),
            Span("speed between the fins in m/s", self._mean(flow.speed, flow), 0, 70),
        ]
