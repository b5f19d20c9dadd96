"""A quick estimate of a long tube's temperature at its probes, which needs no mesh of its own.

It serves where only changes matter: to steer a search, which corrects it by a true solve, and for
the effect of a tolerance.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from finarray.geometry.stacked.probes import Anchor
from finarray.model.model import Model
from finarray.solver.unit_cell.axial import AxialState


def estimated_probes(model: Model, state: AxialState) -> list[float]:
    """Return the temperature above the entering air's [K] at each of these places in the metal.

    Through the wall it is taken to be straight from the bore to the fins' roots. Along a fin it is
    a parabola from the root's to the tip's, level at the tip.
    """
    cells, span, found = state.axial.cells, state.axial.conditions.span, []
    for anchor in cast(Sequence[Anchor], model.anchors):
        z = np.array([span * (anchor.along if anchor.fin is None else anchor.fin)])
        figures, bore = state.figures_at(z), cells.mean_at(z, state.wall)
        if anchor.fin is None:
            outer = (
                figures.root_theta
                if state.axial.conditions.model.design.count
                else figures.outer_theta
            )
            theta = bore + anchor.outward * (outer - bore)
        else:
            drop = figures.root_theta - figures.tip_theta
            theta = figures.tip_theta + drop * (1 - anchor.outward) ** 2
        found.append(float(theta[0]))
    return found
