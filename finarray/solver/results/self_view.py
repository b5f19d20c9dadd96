"""Warn when radiation is taken to reach the surroundings, but the surface partly sees itself."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull

from finarray.caveats import missing_heat, unrated
from finarray.common import required
from finarray.conditions.outside import MutualRadiation
from finarray.geometry.finned.sizes import FIN_SIZES
from finarray.geometry.meshing.grid import Grid, Side, facet_corners
from finarray.geometry.meshing.measures import areas
from finarray.geometry.stacked.mesh.blocks import BlockMesh
from finarray.geometry.stacked.mesh.layout import lay_out
from finarray.geometry.stacked.radiation.radiating import radiating_surface
from finarray.model.model import Model
from finarray.solver.boundaries.mutual_radiation import Enclosure, emissivities
from finarray.solver.results.rating import Rating
from finarray.solver.scales import scales_of

_MOST_FINS_VIEWED = 10  # with more fins, the view factors are those of one mean pitch
_SAMPLES = 2000  # the most facets of a user's mesh that are looked at


def fin_warning(rating: Rating) -> Iterator[str]:
    """Warn if the radiation that the fins and the tube would catch is over 0.1 % of the heat."""
    model = rating.model
    if model.outside.mutual or not (rating.radiated and model.design.count):
        return
    escaping = _escaping_fraction(model)
    share = (1 - escaping) * abs(rating.radiated) / rating.scale
    if share > 1e-3:
        advice = " Use outside.radiation: mutual." * (model.body.bulge <= 1)  # or that is refused
        yield missing_heat(
            "outside.radiation: surroundings overstates the radiation. The fins and the tube see "
            f"each other, so only {escaping:.0%} of it would get out. The rest is about "
            f"{min(share, 1):.1%} of the heat.{advice}",
            1 - share,
        )


def _escaping_fraction(model: Model) -> float:
    """Return the share of an isothermal body's radiation that is not caught by the body itself."""
    body, design, outside = model.body, model.design, model.outside
    piece, ends = model, 0.0
    if design.count > _MOST_FINS_VIEWED:
        pitch, ends = required(body.base.length) / design.count, 1 / design.count
        mean = design.changed(
            **{size: getattr(design, size).mean(keepdims=True) for size in FIN_SIZES}
        )
        base = replace(body.base, length=pitch, whole_length=body.base.length)
        piece = model.changed(
            geometry=replace(body, base=base), design=mean.changed(position=np.array([pitch / 2]))
        )
    seeing = replace(outside, radiation=MutualRadiation(outside.emissivity, outside.surroundings))
    scales = scales_of(piece.changed(outside=seeing, warm_up=None))
    blocks = BlockMesh(piece.body, piece.design, lay_out(piece.body, piece.design, scales, 0))
    surface = radiating_surface(blocks, piece.design)
    exchange = surface.views(piece.design, blocks.grid.points).exchange
    enclosure = Enclosure(exchange, emissivities(surface, outside))
    lost = enclosure.net(np.ones(len(exchange.area))).sum()
    return float(ends + (1 - ends) * lost / (enclosure.emissivity @ exchange.area))


def own_mesh_warning(grid: Grid) -> Iterator[str]:
    """Warn if over 1 % of the outer surface of the user's mesh lies in hollows.

    Such a mesh has no view factors, but a surface within its convex hull must see some metal.
    """
    facets = np.vstack([grid.sides[Side.FACE], grid.sides[Side.TIP]])
    facets = facets[:: len(facets) // _SAMPLES + 1]
    corners = facet_corners(grid.cell_type)[facets[:, 1]]
    at = grid.points[np.take_along_axis(grid.cells[facets[:, 0]], corners, axis=1)]
    planes = ConvexHull(grid.points).equations
    depth = np.array([-(each @ planes[:, :-1].T + planes[:, -1]).max(axis=1).min() for each in at])
    area = areas(grid, facets)
    hollow = area[depth > 2e-3 * np.ptp(grid.points, axis=0).max()].sum() / area.sum()
    if hollow > 0.01:
        yield unrated(
            f"{hollow:.0%} of the outer surface lies in hollows, where it sees other metal. On "
            "your own mesh each surface radiates as if it saw only the surroundings, so the "
            "radiated heat is overstated.",
            "radiation between surfaces",
        )
