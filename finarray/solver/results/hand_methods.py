"""The fin efficiencies that an engineer would find by hand, set against the solved one."""

from collections.abc import Callable
from typing import Any

import numpy as np

from finarray.analytic import ellipse, plates
from finarray.analytic.fins import annular_efficiency, straight_efficiency
from finarray.common import Array
from finarray.geometry.stacked.outlines.circle import Circle
from finarray.geometry.stacked.outlines.ellipse import Ellipse
from finarray.geometry.stacked.outlines.polygon import Polygon
from finarray.geometry.stacked.outlines.strip import Strip
from finarray.model.model import Model
from finarray.records.metal import EstimateRecord

# A method takes the outline, m = sqrt(2 h / (k t)), and one fin's `length` and `minor`.
type Method = Callable[[Any, float, Any, Any], Any]


def _by_radii(method: Callable[..., Any]) -> Method:
    """Return a `Method` for a formula that takes m, the root's radius and the two outer radii."""
    return lambda fin, m, length, minor: method(m, fin.root, fin.root + length, fin.root + minor)


def _schmidt(fin: Polygon, m: float, length: Array, minor: Array) -> float:
    return plates.schmidt(m, fin.root, float(fin.schmidt_radius(length, minor)))


def _sectors(fin: Polygon, m: float, length: Array, minor: Array) -> float:
    return plates.sectors(m, fin.root, fin.radius(length, minor, plates.ANGLES))


_TEXTBOOK = "textbook 1-D fin"
# The methods for each class of outline, by name. An outline need not have any.
HAND_METHODS: dict[type, dict[str, Method]] = {
    Circle: {_TEXTBOOK: _by_radii(lambda m, root, tip, _: annular_efficiency(m, root, tip))},
    Strip: {_TEXTBOOK: lambda _, m, length, minor: straight_efficiency(m, length)},
    Ellipse: {name: _by_radii(method) for name, method in ellipse.METHODS.items()},
    Polygon: {"Schmidt's equivalent circle": _schmidt, "sector method": _sectors},
}


def estimates(model: Model, h: Array, ideal: Array, solved: float | None) -> list[EstimateRecord]:
    """Return the fin efficiency by each hand method that applies, with its relative error.

    For a cooled tip, half its thickness is added to each fin's length. A serrated fin is taken as a
    straight strip from root to tip.

    Args:
        model: With the design that was solved.
        h: Each fin's mean coefficient.
        ideal: Each fin's heat if it were wholly at its root's temperature.
        solved: The efficiency of all the fins together.
    """
    body, design = model.body, model.design
    if not solved or body.profile != "rectangular" or model.outside.radiation or h.min() <= 0:
        return []
    m = np.sqrt(2 * h / (body.fin_metal.typical_conductivity * design.thickness))
    m *= body.fin_type.stretch**0.5
    if body.serration:
        m *= np.sqrt(1 + design.thickness / body.serration.segment_width)
    beyond = 0 if model.outside.insulated_tips else design.thickness / 2
    fins = np.column_stack([m, beyond + design.length, beyond + design.minor])
    kinds, kind = np.unique(fins, axis=0, return_inverse=True)  # equal fins are rated once
    records = []
    for outline, methods in HAND_METHODS.items():
        applies = outline is Strip if body.serration else isinstance(body.outline, outline)
        for name, method in methods.items() if applies else ():
            each = np.array([method(body.outline, *fin) for fin in kinds])[kind]
            mean = float(np.average(each, weights=ideal))
            records.append(EstimateRecord(method=name, efficiency=mean, error=mean / solved - 1))
    return records
