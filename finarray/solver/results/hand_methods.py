"""The fin efficiencies that an engineer would find by hand, set against the solved one."""

from collections.abc import Callable

import numpy as np

from finarray.analytic import ellipse
from finarray.analytic.fins import annular_efficiency, straight_efficiency
from finarray.common import Array
from finarray.model.model import Model
from finarray.model.records import EstimateRecord

# A method takes m = sqrt(2 h / (k t)), and the radii of the root and of the rim on its two axes.
type Method = Callable[[Array, float, Array, Array], Array]

# By the outline's name. An outline need not have any.
HAND_METHODS: dict[str, dict[str, Method]] = {
    "round": {"textbook 1-D fin": lambda m, root, tip, _: annular_efficiency(m, root, tip)},
    "straight": {"textbook 1-D fin": lambda m, root, tip, _: straight_efficiency(m, tip - root)},
    "elliptical": {name: np.vectorize(method) for name, method in ellipse.METHODS.items()},
}


def estimates(model: Model, h: Array, ideal: Array, solved: float | None) -> list[EstimateRecord]:
    """The methods that apply. For a cooled tip, half its thickness is added to each fin.

    Args:
        model: With the design that was solved.
        h: Each fin's mean coefficient.
        ideal: Each fin's heat if it were wholly at its root's temperature.
        solved: The efficiency of all the fins together.
    """
    body, design = model.finned, model.design
    if not solved or body.profile != "rectangular" or model.outside.radiation or h.min() <= 0:
        return []
    m = np.sqrt(2 * h / (body.fin_metal.typical_conductivity * design.thickness))
    root = body.base.outer
    beyond = root + (0 if model.outside.insulated_tips else design.thickness / 2)
    records = []
    for name, method in HAND_METHODS.get(body.outline.name, {}).items():
        each = method(m, root, beyond + design.length, beyond + design.minor)
        mean = float(np.average(each, weights=ideal))
        records.append(EstimateRecord(method=name, efficiency=mean, error=mean / solved - 1))
    return records
