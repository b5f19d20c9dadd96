"""The heat that an extrusion's outer surface gives to the air, and radiates."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray.common import Array
from finarray.conditions.outside import GivenH
from finarray.errors import InputError
from finarray.geometry.extruded.strips import Kind
from finarray.geometry.extruded.view_factors import exchange_of
from finarray.model.model import Model
from finarray.physics.extruded.air_side import air_along_fins, strips_of
from finarray.physics.extruded.film import Film
from finarray.solver.boundaries.mutual_radiation import Enclosure
from finarray.solver.boundaries.radiation import emissive_power
from finarray.solver.extruded.readers import Placed


class Losses(NamedTuple):
    """What the surface loses at one theta. Arrays of strips have a column for each node along."""

    by_node: Array  # W, shaped like theta
    wall: Array  # the strips' theta
    film: Film
    conductance: Array  # W/K, of the strips
    convected: Array  # W, by the strips
    radiated: Array
    convected_by_ends: Array  # W, by the section's nodes at both ends together
    radiated_by_ends: Array


class OuterSurface:
    """All of one design's surface but its back or bore. A tube's ends are insulated.

    Args:
        model: With the design.
        placed: The mesh on that design.
        means: The matrix that takes the section's nodes to the strips.
        section_areas: The area [m²] of the section that each of its nodes stands for.
    """

    def __init__(self, model: Model, placed: Placed, means: Any, section_areas: Array) -> None:
        self._model, self._outside, self._means, self._to_nodes = (
            model,
            model.outside,
            means,
            means.T,
        )
        self.strips, self._lengths = strips_of(placed.part, placed.design), placed.along.weights
        given = isinstance(model.outside.convection, GivenH)
        self.air = None if given else air_along_fins(model)
        # At an end of its range, the part may meet the fans' curve a little past its last point.
        if (
            self.air
            and self.air.fan
            and not self.air.given.bias
            and (fault := self.air.fan.fault())
        ):
            raise InputError(f"outside.duct.fan_curve: {fault}")
        self.end_areas = section_areas * (not placed.part.is_round)
        self._tips = self.strips.plan.kind == Kind.TIP
        self.emissivity = np.where(
            self._tips & self._outside.insulated_tips, 0.0, self._outside.emissivity
        )
        self.linear = not (self._outside.emissivity or (self.air and self.air.follows_temperature))
        self._steady_film: Film | None = None

    # Convection.

    def clean_film(self, theta: Array) -> Film:
        """Return the film with the tips' own h, but no fouling. `theta` is each strip's mean."""
        outside, film = self._outside, self.air.film(theta) if self.air else self._given_film()
        if outside.insulated_tips or outside.h_tip is not None:
            tips, h = self._tips, outside.h_tip or 0.0
            if outside.duct:  # their air stays that of the duct
                film = film.scaled(np.where(tips, h * (film.h > 0) / (film.local_h + 1e-300), 1.0))
            else:
                film = film._replace(h=np.where(tips, h, film.h), units=film.units * ~tips)
        return film

    def film(self, theta: Array) -> Film:
        """Return the film as it acts, with any fouling. `theta` is each strip's mean."""
        if self._steady_film:
            return self._steady_film
        outside, film = self._outside, self.clean_film(theta)
        if outside.fouling:
            film = film.scaled(1 / (1 + outside.fouling * film.local_h))
        if outside.duct and self._model.ua_share != 1:  # as if the air were more, or less
            film = film.scaled(self._model.ua_share)
            film = film._replace(h=film.h / self._model.ua_share)
        if not (self.air and self.air.follows_temperature):
            self._steady_film = film
        return film

    def _given_film(self) -> Film:
        plan, given = self.strips.plan, self._outside.h_along_fin or (self._outside.given_h,) * 2
        outward = np.where(plan.on_a_face, plan.middle, self._tips)
        h = np.interp(outward, np.linspace(0, 1, len(given)), np.array(given))
        return Film(h, np.zeros_like(h))

    def end_h(self, film: Film) -> float:
        """Return the h [W/(m² K)] on the two cut ends of a flat base: that on its sides."""
        return float(film.h[0])

    def _marched(self, film: Film, wall: Array, mean: float) -> tuple[Array, Array]:
        """Return `Film.marched`. Still air falls along a cold part, so it enters at the far end."""
        falls = mean < 0 and self.air and self.air.follows_temperature and not self.air.given.wind
        way = slice(None, None, -1 if falls else 1)
        conductance, air = film.marched(self.strips.areas, self._lengths[way], wall[:, way])
        return conductance[:, way], air[:, way]

    # Radiation.

    @cached_property
    def _enclosure(self) -> Enclosure:
        shares = tuple(self._lengths / self._lengths.sum())
        return Enclosure(exchange_of(self.strips), self.emissivity, shares)

    def radiated(self, emissive: Array) -> Array:
        """Return the heat [W] that the strips radiate at these emissive powers [W/m²]."""
        if self._outside.mutual:
            return self._enclosure.net(emissive.T.ravel()).reshape(emissive.shape[::-1]).T
        shares = self._lengths / self._lengths.sum()
        return np.outer(self.emissivity * self.strips.areas, shares) * emissive

    def emissive(self, theta: Array) -> Array:
        """Return a black surface's net flux [W/m²] to the surroundings at these thetas."""
        return np.asarray(
            emissive_power(theta + self._outside.temperature, self._outside.surroundings)
        )

    # Both together.

    def losses(self, theta: Array) -> Losses:
        wall = self._means @ theta
        means = wall @ self._lengths / self._lengths.sum()
        film = self.film(means)
        conductance, air = self._marched(film, wall, float(means @ self.strips.areas))
        by_node = (self._to_nodes @ conductance) * theta - self._to_nodes @ (conductance * air)
        convected, radiated = conductance * (wall - air), np.zeros_like(wall)
        ends = theta[:, [0, -1]]
        end_convected, end_radiated = self.end_h(film) * self.end_areas[:, None] * ends, 0 * ends
        if self._outside.emissivity:
            radiated = self.radiated(self.emissive(wall))
            end_radiated = self._outside.emissivity * self.end_areas[:, None] * self.emissive(ends)
            by_node += self._to_nodes @ radiated
        if self.end_areas.any():
            by_node[:, [0, -1]] += end_convected + end_radiated
        of_ends = end_convected.sum(axis=1), end_radiated.sum(axis=1)
        return Losses(by_node, wall, film, conductance, convected, radiated, *of_ends)

    def slopes(self, means: Array) -> tuple[Array, float]:
        """Return about how much more each node loses for each kelvin by which all the metal warms.

        Args:
            means: Each strip's mean theta.

        Returns:
            That of the section's nodes for each metre along [W/(m K)], and that of the ends
            [W/(m² K)].
        """
        film, outside = self.film(means), self._outside
        steeper = (
            1.3 if self.air and self.air.follows_temperature and not self.air.given.wind else 1.0
        )
        slopes, of_ends = steeper * film.h * self.strips.areas, self.end_h(film)
        if outside.emissivity:
            kelvin = np.maximum(means + outside.temperature, 0.5 * outside.surroundings)
            black = 4 * Stefan_Boltzmann * kelvin**3
            slopes = slopes + black * self._escaping
            of_ends += outside.emissivity * float(np.average(black, weights=self.strips.areas))
        return np.maximum(self._to_nodes @ slopes, 0) / self._lengths.sum(), of_ends

    @cached_property
    def _escaping(self) -> Array:
        """The area [m²] of a black surface in the open that radiates as each strip does."""
        return self.radiated(np.ones((len(self.emissivity), len(self._lengths)))).sum(axis=1)

    def if_even(self, theta: float) -> float:
        """Return the heat [W] that the surface would lose if all of it had this theta."""
        film, ends = self.film(np.full(len(self.emissivity), theta)), 2 * self.end_areas.sum()
        heat = theta * (film.h @ self.strips.areas + ends * self.end_h(film))
        if self._outside.emissivity:
            area = self._escaping.sum() + self._outside.emissivity * ends
            heat += area * self.emissive(np.array(theta))
        return float(heat)
