"""The figures of an extrusion at one theta: its heat, its temperatures, and those of its fins."""

from functools import cached_property
from typing import cast

import numpy as np

from finarray.common import Array
from finarray.geometry.extruded.probes import Place
from finarray.geometry.extruded.strips import Kind
from finarray.solver.extruded.inside import Devices
from finarray.solver.extruded.problem import ExtrudedProblem
from finarray.solver.results.rating import FinFigures


class State:
    """Reads a theta of a problem. It holds what it needs, so the problem may move on or close."""

    def __init__(self, problem: ExtrudedProblem, theta: Array) -> None:
        self.model, self.placed, self.theta = problem.model, problem.placed, theta
        self.surface, self.inside = problem.surface, problem.inside
        self.losses = self.surface.losses(theta)
        self.heat = float(self.losses.by_node.sum())
        self.devices = self.inside if isinstance(self.inside, Devices) else None

    @property
    def scale(self) -> float:
        """The heat [W] to which errors are relative, where some parts gain what others lose."""
        by_strip = self.losses.convected + self.losses.radiated
        return max(abs(self.heat), 0.01 * float(np.abs(by_strip).sum()))

    @property
    def radiated(self) -> float:
        return float(self.losses.radiated.sum() + self.losses.radiated_by_ends.sum())

    @cached_property
    def junctions(self) -> Array:
        """Each junction's theta [K]."""
        return self.devices.junctions(self.theta) if self.devices else np.empty(0)

    @cached_property
    def footprint_peaks(self) -> Array:
        return self.devices.footprints.peaks(self.theta) if self.devices else np.empty(0)

    @property
    def peak_theta(self) -> float:
        return float(self.footprint_peaks.max(initial=self.theta.max()))

    @cached_property
    def probes(self) -> Array:
        """The theta [K] at each probe. It is NaN outside the metal."""
        places = [Place.of(self.placed.part, self.placed.design, p) for p in self.model.probes]
        return self.placed.at(places, self.theta)

    @property
    def named_thetas(self) -> list[float]:
        """The theta [K] at each of the model's `named_places`."""
        probes = self.probes.tolist() if self.model.probe_names else []
        return probes + cast(list[float], self.junctions.tolist())

    # The outer surface.

    @cached_property
    def strip_thetas(self) -> Array:
        """Each strip's mean theta [K]."""
        return np.asarray(np.average(self.losses.wall, axis=1, weights=self.placed.along.weights))

    @cached_property
    def cooled_areas(self) -> Array:
        """Each strip's area [m²], or none where it lies against a duct or is insulated."""
        h, radiates = self.losses.film.h, self.surface.emissivity > 0
        is_cooled = (h > 1e-3 * h.max()) | (radiates & (not self.model.outside.duct))
        return self.surface.strips.areas * is_cooled

    @cached_property
    def h(self) -> Array:
        """Each strip's h [W/(m² K)] without fouling: in a duct on the local air's temperature."""
        film = self.surface.clean_film(self.strip_thetas)
        return film.local_h if self.model.outside.duct else film.h

    @cached_property
    def fins(self) -> FinFigures:
        losses, surface, placed, count = (
            self.losses,
            self.surface,
            self.placed,
            self.placed.design.count,
        )
        fin, blocks = surface.strips.plan.fin, placed.mesh.fins

        def by_fin(of_strips: Array) -> Array:
            return np.bincount(fin + 1, of_strips, count + 1)[1:]

        def over_fins(of_nodes: Array) -> Array:
            return np.array([of_nodes[each.nodes[:, 1:]].sum() for each in blocks])

        row = placed.mesh.layout.degree * bool(placed.part.contact_resistance)
        roots = np.zeros((count + 1, placed.along.size))
        for number, block in enumerate(blocks):
            roots[number] = block.across.weights @ self.theta[block.nodes[:, row]]
        root = np.average(roots[:-1], axis=1, weights=placed.along.weights)
        # As if each fin were all at its root's temperature, in the air as that has been solved.
        ideal_wall = np.where(fin[:, None] < 0, losses.wall, roots[fin])
        ideal = losses.convected + losses.conductance * (ideal_wall - losses.wall)
        ideal_ends = surface.end_h(losses.film) * roots[:-1, [0, -1]]
        if self.model.outside.emissivity:
            ideal += surface.radiated(surface.emissive(ideal_wall))
            ideal_ends += self.model.outside.emissivity * surface.emissive(roots[:-1, [0, -1]])
        areas = np.where(self.h > 0, self.cooled_areas, 0.0)
        h, fouled = (
            by_fin(areas * each) / (by_fin(areas) + 1e-300) for each in (self.h, losses.film.h)
        )
        return FinFigures(
            heat=by_fin((losses.convected + losses.radiated).sum(axis=1))
            + over_fins(losses.convected_by_ends + losses.radiated_by_ends),
            ideal=by_fin(ideal.sum(axis=1)) + over_fins(surface.end_areas) * ideal_ends.sum(axis=1),
            root_theta=root,
            tip_theta=self.strip_thetas[surface.strips.plan.kind == Kind.TIP],
            h=h,
            fouled_h=fouled,
        )
