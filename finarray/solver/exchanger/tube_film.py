"""Which fluid flows in the tubes, and the film and fouling between it and the wall."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import Steam, Stream, TwoPhaseStream
from finarray.model.model import Model
from finarray.solver.exchanger.fluid import Bulk, Fluid
from finarray.solver.exchanger.single_phase import SinglePhase
from finarray.solver.exchanger.steam import CondensingSteam
from finarray.solver.exchanger.two_phase import TwoPhase

# Each kind of flow that a model can hold, and the fluid that it is.
FLUIDS: dict[type, Any] = {Stream: SinglePhase, TwoPhaseStream: TwoPhase, Steam: CondensingSteam}


@lru_cache(maxsize=4)
def fluid_of(model: Model) -> Fluid:
    """Return the fluid that flows in the model's tubes."""
    return FLUIDS[type(model.inside)](model, model.inside)  # type: ignore[no-any-return]


def flow_of(model: Model) -> Stream | Steam:
    """Return the model's inside condition, which has to be a stream or steam."""
    assert isinstance(model.inside, Stream | Steam)
    return model.inside


class BoreFilm(NamedTuple):
    """The film between a flowing fluid and the bore. Its coefficients are in W/(m² K)."""

    h: Array
    conductance: Array  # with the fouling in series
    surface: Array  # the kelvin that the fluid touches


def film_between(given: Stream | Steam, bulk: Bulk, wall: Array, rough: bool = False) -> BoreFilm:
    """Return the film between the fluid and a wall at these kelvin.

    Under fouling, h depends on the deposit's temperature, but so weakly that two corrections of
    that are enough. `rough` is as for `Bulk.film`.
    """
    coefficient = (lambda kelvin: np.full(kelvin.shape, given.h)) if given.h else bulk.film(rough)
    surface = wall + 0 * bulk.kelvin
    for _ in range(3 if given.fouling and not given.h else 1):
        h = coefficient(surface)
        surface = bulk.kelvin + (wall - bulk.kelvin) / (1 + h * given.fouling)
    return BoreFilm(h, h / (1 + h * given.fouling), surface)


def conductance_range(model: Model) -> tuple[float, float]:
    """Return about the least and the most conductance [W/(m² K)] from the fluid to the wall."""
    fluid, given = fluid_of(model), flow_of(model)
    flow = np.array((given.mass_flow or 1e-9) / model.tubes_fed)
    bulk = fluid.at(fluid.greatest_gain * np.linspace(0, 1, 9), np.array(given.pressure), flow)
    walls = bulk.kelvin + np.array([[0.01], [0.5]]) * (model.outside.temperature - bulk.kelvin)
    found = film_between(given, bulk, walls).conductance
    return float(found.min()), float(found.max())


def typical_conductance(model: Model, heat: float) -> float:
    """Return the conductance [W/(m² K)] from the fluid to the wall, halfway along its way.

    `heat` is what the mean tube gives off, in W/m.
    """
    fluid, given, base = fluid_of(model), flow_of(model), model.part.base
    duty = heat * required(base.length) * model.outside.tubes
    flow = given.mass_flow or abs(duty / fluid.greatest_gain) or 1e-9
    halfway, pressure = np.array(-duty / flow / 2), np.array(given.pressure)
    bulk, conductance = fluid.at(halfway, pressure, np.array(flow / model.tubes_fed)), np.inf
    for _ in range(5):
        wall = bulk.kelvin - heat / base.bore_circumference / conductance
        conductance = float(film_between(given, bulk, wall).conductance)
    return conductance
