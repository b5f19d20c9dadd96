"""The objectives that `optimize.objective` can name. To add one, add its name to the schema too."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from finarray.common import required
from finarray.errors import InputError
from finarray.model.model import Model
from finarray.model.optimization import CUSTOM, WALL_KEYS, OwnFunction
from finarray.search import quantities as q
from finarray.search.candidate import solved_quantities
from finarray.search.quantities import Powers


@dataclass(frozen=True)
class Objective:
    """What a search makes small: a product of powers of quantities.

    Attributes:
        label: The name of the figure that is reported, for an axis or the head of a column.
        meaning: What is sought, to follow the word "Objective".
        unit: The SI unit of the figure that is reported.
        powers: Gives the product for a model.
        reported: Gives the figure from the product, the model, and the heat [W/m] of the bare tube.
        is_inverse: Whether that figure is 1 over the product, and so is made large.
        floor: Gives what is added to the product to make that figure, for a model.
        is_effectiveness: Whether that figure is relative to the bare tube. Such a ratio has an
            optimum without any limit, and may have a second one with a weak fin gone.
        favours_no_fins: Whether it improves without bound as all the fins vanish.
        is_own: Whether it is a user's function. That may have any sign, so a share of it means
            nothing, and it may have an optimum without any limit.
    """

    label: str
    meaning: str
    unit: str
    powers: Callable[[Model], Powers]
    reported: Callable[[float, Model, float], float] = lambda product, model, bare: product
    is_inverse: bool = False
    floor: Callable[[Model], float] = lambda model: 0.0
    is_effectiveness: bool = False
    favours_no_fins: bool = False
    is_own: bool = False


def _varies(model: Model, *keys: str) -> bool:
    return not required(model.optimization).ranges.keys().isdisjoint(keys)


def _inverse_heat(model: Model) -> Powers:
    """Return 1 over the heat of one tube or, if their number varies, of the whole bank."""
    of_the_bank = {q.TUBES: -1} if _varies(model, "rows", "tubes_per_row") else {}
    return {q.HEAT_RATE: -1} | of_the_bank


def _mass(model: Model) -> Powers:
    """Return the fins' mass, or all the metal's in an extrusion or if the tubes vary."""
    walls_vary = _varies(model, "rows", "tubes_per_row", "tube_length", *WALL_KEYS)
    return {q.TOTAL_MASS if walls_vary or model.part.IS_ONE_PIECE else q.FIN_MASS: 1}


def _rise(model: Model) -> Powers:
    """Return the rise at the place that `optimize.at` names, or the hottest junction or metal."""
    probe = required(model.optimization).at
    hottest = q.HOTTEST_JUNCTION if model.source_names else q.PEAK_RISE
    return {q.probe_rise(probe) if probe else hottest: 1}


def _effectiveness(product: float, model: Model, bare: float) -> float:
    return model.part.base.outer / (product * abs(bare))


def _own_function(model: Model) -> OwnFunction:
    function = required(model.optimization).own.objective
    if not function:
        raise InputError(
            "optimize.objective: name one, such as max-heat or min-mass. A custom one needs a "
            "Python function, as in finarray.optimize(case, objective=function)"
        )
    return function


_SYMBOLS = "ε is the heat over the bare tube's, and β a fin's radius over the tube's"
OBJECTIVES = {
    "max-heat": Objective(
        "Heat rate",
        "the most heat",
        "W",
        _inverse_heat,
        lambda product, *_: 1 / product,
        is_inverse=True,
    ),
    "min-mass": Objective("Mass", "the least mass", "kg", _mass),
    "min-cost": Objective("Cost", "the least cost", "", lambda _: {q.PRICE: 1}),
    "min-temperature": Objective(
        "Peak temperature",
        "the lowest peak temperature",
        "K",
        _rise,
        lambda rise, model, _: rise + model.lowest_temperature,
        floor=lambda model: model.lowest_temperature,
    ),
    "effectiveness-per-radius": Objective(
        "ε/Σβ",
        f"the greatest ε/Σβ: {_SYMBOLS}",
        "",
        lambda _: {q.HEAT_RATE: -1, q.TUBE_LENGTH: 1, q.TOTAL_RADIUS: 1},
        _effectiveness,
        is_effectiveness=True,
    ),
    "effectiveness-per-length": Objective(
        "ε/Σ(β − 1)",
        f"the greatest ε/Σ(β − 1): {_SYMBOLS}",
        "",
        lambda _: {q.HEAT_RATE: -1, q.TUBE_LENGTH: 1, q.TOTAL_LENGTH: 1},
        _effectiveness,
        is_effectiveness=True,
        favours_no_fins=True,
    ),
    CUSTOM: Objective(
        "Objective's value",
        "the least value of a Python function",
        "",
        lambda model: {q.Quantity.of_function(_own_function(model), solved_quantities(model)): 1},
        lambda product, model, _: _own_function(model).of_logarithm(math.log(product)),
        is_own=True,
    ),
}


def objective_of(name: str, probe: str | None, has_devices: bool) -> Objective:
    """Return an objective by its name, in the words for its place: `optimize.at`, or a junction."""
    if not probe and has_devices and name == "min-temperature":
        return replace(OBJECTIVES[name], label="Hottest junction", meaning="the coolest junctions")
    if not probe:
        return OBJECTIVES[name]
    words = {"label": f"Temperature at {probe}", "meaning": f"the lowest temperature at {probe}"}
    return replace(OBJECTIVES[name], **words)  # type: ignore[arg-type]
