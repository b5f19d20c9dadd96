"""The resistances in series between the inside and the air, to show which limits the tube.

Each is a drop between two mean temperatures, over the whole heat rate. Means along the tube obey
the laws of a plain cylinder exactly, however unevenly the heat flows, while k is constant. The
drop from the fins' roots to the mean outer surface is what remains, and holds the spreading too.
"""

import math

import numpy as np

from finarray.conditions.inside import GivenTemperature
from finarray.geometry.metal import Metal
from finarray.records.metal import ResistanceRecord
from finarray.solver.results.rating import Rating


def overall_u(rating: Rating) -> float | None:
    """Return U [W/(m² K)] on the outside area and the mean difference between the fluids.

    It is None if the heat is given, flows both ways, or flows against that difference.
    """
    difference = rating.fluid.mean_theta - rating.air_theta if rating.fluid else 0.0
    if abs(rating.heat) < rating.scale or rating.heat * difference <= 0:
        return None
    return rating.heat / (rating.outer_area * difference)


def resistances(rating: Rating) -> list[ResistanceRecord]:
    """Return the resistances [K/W] of one tube, from the inside out.

    The list is empty if heat flows both ways.
    """
    model, heat = rating.model, rating.heat
    inside = rating.fluid.mean_theta if rating.fluid else rating.mean_theta
    whole, surface = inside - rating.air_theta, rating.outer_theta - rating.air_theta
    if abs(heat) < max(rating.scale, 1e-9) or heat * surface <= 0 or heat * whole <= 0:
        return []
    body, design = model.part, model.design
    base, span = body.base, body.span(design)

    def layer(metal: Metal, inner: float | None, outer: float) -> float:
        """Return the conduction resistance [K/W] of a tube's or a flat wall between two radii."""
        if inner is None:
            return 0.0
        shape = (
            (outer - inner) / base.width if base.width else math.log(outer / inner) / (2 * np.pi)
        )
        return shape / (metal.conductivity_at(model.outside.temperature + rating.mean_theta) * span)

    if base.sleeve:
        contact = body.contact_resistance / (base.circumference(base.wall_outer) * span)
    else:  # each fin's drop counts by its share of the heat
        roots = body.root_areas(design)
        share = rating.fins.heat / heat
        contact = body.contact_resistance * share.sum() ** 2 / roots.sum() if design.count else 0.0
    inside_fouling = getattr(model.inside, "fouling", 0.0) / body.heated_area(design)
    has_film = not isinstance(model.inside, GivenTemperature)
    outside_fouling = model.outside.fouling * (1 - rating.radiated / heat) / rating.outer_area
    metal = (rating.mean_theta - rating.outer_theta) / heat
    if not design.count:
        wall = metal
    elif base.heated_end or model.source_names:  # to the roots, each by its fin's share of the heat
        at_roots = float(np.average(rating.fins.root_theta, weights=rating.fins.heat))
        wall = (rating.mean_theta - at_roots) / heat - contact
    else:
        wall = layer(body.wall_metal, base.inner, base.wall_outer)
    first_step = "along the tube" if base.heated_end else "wall"
    if model.source_names or body.HAS_A_BACK:
        first_step = "spreading" if model.source_names else "base"
    steps = {
        "inside film": ((inside - rating.mean_theta) / heat - inside_fouling) * has_film,
        "inside fouling": inside_fouling,
        first_step: wall,
        "contact": contact,
        "fins": metal - wall - contact if design.count else 0.0,
        "outside fouling": outside_fouling,
        "outside": surface / heat - outside_fouling,
    }
    if steps["fins"] < 0:  # long fins at the hot end can lift the surface's mean above the bore's
        steps["outside"] += steps.pop("fins")
    total = whole / heat
    return [
        ResistanceRecord(name=name, resistance_K_W=value, share=value / total)
        for name, value in steps.items()
        if abs(value) > 1e-6 * total
    ]
