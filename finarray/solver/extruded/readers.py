"""Matrices that read an extrusion's temperature: over strips, over footprints, and at points."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from finarray.analytic.line import Line, gauss_rule
from finarray.common import Array, Indices
from finarray.conditions.sources import Source
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.mesh import SectionMesh, across_of
from finarray.geometry.extruded.probes import Place
from finarray.geometry.extruded.strips import Kind, plan_of

_CHORDS = 48  # into which a round footprint on a flat base is cut
_RAYS = 720  # round the end of a tube, at the least
_ZOOMS, _SAMPLES = 3, 15  # in the search for a footprint's hottest point


def strip_means(mesh: SectionMesh) -> Any:
    """Return the sparse matrix that takes values at the section's nodes to each strip's mean."""
    plan, base = plan_of(len(mesh.fins), mesh.part.is_round), mesh.base
    low, high = np.sort([plan.start, plan.end], axis=0)
    runs = np.split(np.arange(len(low)), np.flatnonzero(np.diff(plan.kind)) + 1)
    entries = []
    for strips in runs:
        kind, owner, offset = plan.kind[strips[0]], plan.owner[strips[0]], 0
        if kind == Kind.FLOOR:
            line, nodes, offset = base.across, base.nodes[:, -1], 2 * owner
        elif kind == Kind.SIDE:
            line, nodes = base.outward, base.nodes[0 if strips[0] == 0 else -1]
        elif kind == Kind.TIP:
            line, nodes = mesh.fins[owner].across, mesh.fins[owner].nodes[:, -1]
        else:
            line, nodes = mesh.fins[owner].outward, mesh.fins[owner].nodes[-kind]
        weights = line.integrals(offset + low[strips], offset + high[strips])
        row, column = np.nonzero(weights)
        entries.append(
            (weights[row, column] / (high - low)[strips[row]], strips[row], nodes[column])
        )
    values, rows, columns = map(np.concatenate, zip(*entries))
    return sparse.csr_array((values, (rows, columns)), (len(low), mesh.size))


class Placed(NamedTuple):
    """A mesh as it lies on one design."""

    mesh: SectionMesh
    part: Extrusion
    design: Design
    along: Line

    @property
    def across(self) -> Line:
        """The base's cells, by their distance [m] across."""
        line = self.mesh.base.across
        return Line(across_of(self.part, self.design, line.breaks), line.degree)

    def on_the_base(self, row: int) -> Array:
        """Return each node's share of the base's back or bore (row 0), or its finned side (-1)."""
        weights = self.across.weights
        return np.bincount(self.mesh.base.nodes[:, row], weights / weights.sum(), self.mesh.size)

    def at(self, places: Sequence[Place], theta: Array) -> Array:
        """Return theta at these places. It is NaN outside the metal."""
        found = np.full(len(places), np.nan)
        for index, place in enumerate(places):
            if place.is_in_the_metal:
                fin = place.fin_of(self.design)
                block = self.mesh.base if fin is None else self.mesh.fins[fin]
                across = self.across if fin is None else block.across
                lines = across, block.outward, self.along
                rows = [
                    line.at(np.interp([share], [0, 1], line.breaks[[0, -1]]))[0]
                    for line, share in zip(lines, place[1:])
                ]
                found[index] = np.einsum("ijk,i,j,k", theta[block.nodes], *rows, optimize=True)
        return found


class Footprints:
    """The devices' footprints on one placed mesh, whose cells need not follow their edges."""

    def __init__(self, placed: Placed, sources: Sequence[Source]) -> None:
        self._placed, self._sources, self._across = placed, sources, placed.across

    @cached_property
    def means(self) -> Any:
        """The sparse matrix that takes the flattened theta to each footprint's mean.

        Its transpose spreads each device's power over the nodes.
        """
        placed, entries = self._placed, []
        for number, source in enumerate(self._sources):
            nodes, weights = (
                self._on_the_end(source) if placed.part.is_round else self._on_the_back(source)
            )
            node, along = np.nonzero(weights)
            flat = nodes[node] * placed.along.size + along
            entries.append((weights[node, along] / weights.sum(), np.full(len(flat), number), flat))
        values, rows, columns = map(np.concatenate, zip(*entries))
        shape = len(self._sources), placed.mesh.size * placed.along.size
        return sparse.csr_array((values, (rows, columns)), shape)

    def _on_the_back(self, source: Source) -> tuple[Indices, Array]:
        """Return the back's nodes, and the integrals over the footprint by node and along."""
        placed, half = self._placed, np.divide(source.size, 2)
        x, y = np.add(source.at, [placed.part.breadth / 2, placed.part.drawn_length / 2])
        ends, chords = np.array([-1.0, 1.0]), np.ones(1)
        if source.is_round:  # each slab has the area that the disc has there
            ends = -np.cos(np.linspace(0, np.pi, _CHORDS + 1))
            chords = np.diff(ends * np.sqrt(1 - ends**2) + np.arcsin(ends)) / 2 / np.diff(ends)
        across = self._across.integrals(x - half[0] * chords, x + half[0] * chords)
        along = placed.along.integrals(y + half[1] * ends[:-1], y + half[1] * ends[1:])
        return placed.mesh.base.nodes[:, 0], across.T @ along

    @cached_property
    def _radii(self) -> Line:
        part, line = self._placed.part, self._placed.mesh.base.outward
        return Line(part.back + line.breaks * (part.base.outer - part.back), line.degree)

    def _on_the_end(self, source: Source) -> tuple[Indices, Array]:
        """Return the tube's nodes, and their integrals over a footprint on its first end."""
        line, part = self._across, self._placed.part
        ends = line.cut(max(_RAYS // 4 // len(line.widths), 1) * (1 + 3 * (source.nearest > 0)))
        points, weights = gauss_rule(4)
        across = (ends[:-1, None] + np.outer(np.diff(ends), points)).ravel()
        enters, leaves = source.chords(part.in_base(across, 1.0) / part.base.outer)
        hit, widths = leaves > np.maximum(enters, 0), np.outer(np.diff(ends), weights).ravel()
        outward = self._radii.integrals(enters[hit], leaves[hit], power=1)
        integrals = (line.at(across[hit]) * widths[hit, None]).T @ outward
        return self._placed.mesh.base.nodes.ravel(), integrals.reshape(-1, 1)

    def peaks(self, theta: Array) -> Array:
        """Return the highest theta on each footprint, which may lie between the nodes."""
        return np.array([self._peak(source, theta) for source in self._sources])

    def _peak(self, source: Source, theta: Array) -> float:
        middle, half = complex(*source.at), complex(*source.size) / 2
        steps = np.linspace(-1, 1, _SAMPLES)
        for _ in range(_ZOOMS):
            points = (middle + np.add.outer(half.real * steps, 1j * half.imag * steps)).ravel()
            values = np.where(source.covers(points), self._on_the_face(points, theta), -np.inf)
            middle, half = points[values.argmax()], half * 2 / (_SAMPLES - 1)
        return float(values.max())

    def _on_the_face(self, points: Any, theta: Array) -> Array:
        """Return theta at points of the face that holds the devices, or -inf over a bore."""
        placed, part, nodes = self._placed, self._placed.part, self._placed.mesh.base.nodes
        if not part.is_round:
            across = self._across.at(points.real + part.breadth / 2) @ theta[nodes[:, 0]]
            return (across * placed.along.at(points.imag + part.drawn_length / 2)).sum(axis=1)
        first = self._across.breaks[0]
        arcs = (part.base.outer * np.arctan2(points.real, points.imag) - first) % part.breadth
        across = self._across.at(first + arcs) @ theta[nodes, 0]
        found = (across * self._radii.at(np.maximum(abs(points), part.back))).sum(axis=1)
        return np.where(abs(points) >= (part.base.inner or 0), found, -np.inf)
