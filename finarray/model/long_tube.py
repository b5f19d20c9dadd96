"""A long tube as a few zones of equal, evenly pitched fins, and short pieces cut from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from finarray import limits
from finarray.common import Array, Indices, required
from finarray.conditions.inside import HeatLoad, Inside
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import FIN_SHAPE, NO_FINS, only_fins
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.fins import StackedFins
from finarray.geometry.stacked.outlines.polygon import Polygon
from finarray.model.model import Model

MANY_FINS = 100  # up to this many, the whole tube is meshed
FEWEST_IN_A_ZONE = 8


def has_a_unit_cell(model: Model) -> bool:
    """Return whether one fin pitch can be solved in place of a run of equal fins."""
    body = model.geometry
    return isinstance(body, Body) and not (model.outside.solves_air or body.base.heated_end)


def many_fins(model: Model) -> int:
    """Return the number of fins above which unit cells are solved in place of the whole tube.

    It is lower for a bank, whose full mesh has a tube for each row, and for flat plates.
    """
    flat = isinstance(model.geometry, Body) and isinstance(model.geometry.outline, Polygon)
    return FEWEST_IN_A_ZONE - 1 if model.outside.bank or flat else MANY_FINS


@dataclass(frozen=True, eq=False)
class LongTube:
    """A tube divided into zones, within each of which the fins are equal and evenly pitched."""

    model: Model
    zones: Design  # one entry for each zone; none on a bare tube
    pitch: float
    edges: Array  # the positions [m] that bound the zones, from one end of the tube to the other
    margin: float = 0.0  # bare tube at each end, beyond the last fin's half pitch

    @classmethod
    def find(cls, model: Model, many: int | None = None) -> Self | None:
        """Return the model as a long tube, or None if its fins do not form a few even zones.

        It is None too with no more than `many` fins, which is by default `many_fins(model)`.
        """
        design, many = model.design, many_fins(model) if many is None else many
        if design.count <= many or not has_a_unit_cell(model):
            return None
        span, position = required(model.body.base.length), design.position
        pitch = float(np.ptp(position) / (design.count - 1))
        margin = (span - design.count * pitch) / 2
        regular = margin + (np.arange(design.count) + 0.5) * pitch
        if np.abs(position - regular).max() > 1e-6 * pitch or not -1e-6 < margin / pitch < 1:
            return None
        sizes = np.array([getattr(design, size) for size in FIN_SHAPE])
        firsts = np.flatnonzero(np.append(True, np.diff(sizes).any(axis=0)))
        if (
            len(firsts) > limits.ZONES
            or np.diff(firsts, append=design.count).min() < FEWEST_IN_A_ZONE
        ):
            return None
        edges = np.concatenate([[0], position[firsts[1:]] - pitch / 2, [span]])
        return cls(model, only_fins(design, firsts), pitch, edges, max(margin, 0.0))

    @classmethod
    def of_zones(cls, model: Model, design: Design) -> Self:
        """Return the tube of a search's candidate. The model's geometry has to be `ZonedFins`."""
        (body, design), pitch = model.body.resized(design), float(design.pitch[0])
        shares = body.repeats(design) if design.count else np.ones(1)
        edges = np.append(0, np.cumsum(shares)) * body.span(design) / shares.sum()
        relaxed = model.changed(geometry=body, design=body.relax_fin_count(design))
        return cls(relaxed.as_built(), only_fins(design, slice(None)), pitch, edges)

    @property
    def zone_numbers(self) -> range:
        return range(len(self.edges) - 1)

    @cached_property
    def zone_of_each_fin(self) -> Indices:
        return np.searchsorted(self.edges[1:-1], self.model.design.position)

    def piece(self, zones: Sequence[int] | Indices, inside: Inside, *, endless: bool) -> Model:
        """Return a steady model of a short piece of the tube, with one fin for each zone listed.

        An `endless` piece stands for the middle of the tube. Any other has the tube's bare ends.
        """
        model, margin = self.model, 0.0 if endless else self.margin
        base = replace(
            model.body.base,
            length=len(zones) * self.pitch + 2 * margin,
            whole_length=model.body.base.length if endless else None,
        )
        design = NO_FINS
        if self.zones.count:
            position = margin + (np.arange(len(zones)) + 0.5) * self.pitch
            design = only_fins(self.zones, zones).changed(position=position)
        body = replace(StackedFins.like(model.body), base=base)
        return Model(
            body, model.body.outline.completed(design), inside, model.outside, model.tolerance
        )

    def sample(self, fins: int = 10) -> Model:
        """Return a short tube with a few fins of each zone, to draw or to export."""
        each = max(fins // len(self.zone_numbers), 3)
        inside = self.model.inside
        if isinstance(inside, HeatLoad) and not inside.per_area:  # keep the whole tube's flux
            inside = HeatLoad(
                inside.amount / (self.model.body.base.bore_circumference * self.edges[-1]), True
            )
        return self.piece(np.repeat(self.zone_numbers, each), inside, endless=False)
