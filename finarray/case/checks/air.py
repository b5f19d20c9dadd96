"""Checks of the air side and of a bank's spacing. Each yields (dotted key, cause) for a fault."""

import numpy as np

from finarray import limits, measures
from finarray.case.checks.faults import Check, Faults, one_of, only_with, unless_extruded
from finarray.case.checks.surfaces import why_no_pressure_drop
from finarray.case.resolve.crossflow import deepest_bank, gas_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.open_air import solves_the_air
from finarray.case.resolve.part import (
    base_of,
    design_of,
    design_with_outline_sizes,
    fin_material,
    fins_of,
    outline_of,
)
from finarray.case.resolve.search import search_of
from finarray.case.schema import Case
from finarray.case.schema.fields import HAlongFin
from finarray.common import fold, required
from finarray.errors import FinarrayError
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.model.optimization import BANK_KEYS
from finarray.physics.properties.air import air_at, why_no_gas
from finarray.physics.properties.fluid_names import UnknownFluid, coolprop_name

_PLACE = "outside.crossflow"


@unless_extruded
def _air_suits_the_body(case: Case) -> Faults:
    outside = case.outside
    if not outside.h_is_computed:
        return
    key = (
        _PLACE
        if outside.crossflow
        else "outside.still_air"
        if outside.still_air
        else "outside.wind"
    )
    if case.geometry:
        yield key, "cannot be combined with a mesh of your own; give h"
    elif base_of(case).length is None:
        yield key, "needs the length of the tube or wall"
    elif case.wall and not solves_the_air(case):
        yield key, "this correlation is for tubes; on a wall give h or still_air: flow"
    if solves_the_air(case):
        for clash, name in (
            (case.transient, "transient"),
            (outside.h_tip is not None, "outside.h_tip"),
            (outside.fouling, "outside.fouling"),
            (outside.tip == "insulated", "an insulated tip"),
        ):
            if clash:
                yield key, f"the steady air flow cannot be combined with {name}"


@unless_extruded
def _orientation(case: Case) -> Faults:
    outside, key = case.outside, "outside.orientation"
    if outside.orientation == "horizontal" and case.wall and outside.h_is_computed:
        yield key, "a wall in still air can only be vertical; for any other give outside.h"
    elif outside.orientation == "horizontal" and outside.still_air == "flow":
        yield (
            key,
            "still_air: flow solves a vertical tube; for a horizontal one use still_air: true",
        )
    elif outside.orientation == "vertical" and outside.still_air == "correlation":
        yield (
            key,
            "the correlation is for a horizontal tube; for a vertical one use still_air: true",
        )


def _h_along_fin(case: Case) -> Faults:
    if isinstance(case.outside.h, HAlongFin) and case.geometry:
        yield "outside.h", "along_fin needs fins that finarray builds; on your own mesh give one h"


def _gas_is_known(case: Case) -> Faults:
    outside = case.outside
    if not outside.h_is_computed:
        return
    if outside.fluid and outside.fluid.name and fold(outside.fluid.name) != "steam":
        try:
            coolprop_name(outside.fluid.name)
        except ValueError as error:
            advice = "try air, nitrogen or CO2, or give density, specific_heat, viscosity and "
            unknown = f"{outside.fluid.name[:60]!r} is not a known gas; {advice}conductivity"
            yield "outside.fluid", unknown if isinstance(error, UnknownFluid) else str(error)
            return
    gas = gas_of(case)
    if gas.fluid == "Air" and not 100 <= round(outside.temperature, 9) <= 1500:
        yield "outside.temperature", "air properties are available from 100 K to 1500 K"
        return
    cause = why_no_gas(outside.temperature, gas)
    if cause:
        key = "outside.fluid" if outside.fluid else "outside.temperature"
        advice = "check outside.pressure, or give outside.h"
        if outside.fluid:
            advice += ". Give a liquid as density, specific_heat, viscosity, conductivity and "
            advice += "expansion"
        yield key, f"{cause}; {advice}"
    elif outside.fluid:
        try:
            air_at(outside.temperature, gas)
        except FinarrayError:
            yield (
                "outside.fluid",
                f"its properties at {measures.temperature(outside.temperature)} are not known; "
                "give its density, "
                "specific_heat, viscosity and conductivity",
            )


@only_with("outside.crossflow")
def _bank_layout(case: Case) -> Faults:
    typed, bank = required(case.outside.crossflow), deepest_bank(case)
    yield from one_of(typed, _PLACE, "correlation", "h", "curves", needed=False)
    across, along = typed.pitches
    if (across and not along and bank.rows > 1) or (along and not across):
        yield _PLACE, "a bank needs both pitch_normal and pitch_parallel"
    if bank.rows > limits.ROWS:
        key = f"{_PLACE}.rows" if typed.rows == bank.rows else "optimize.vary.rows.max"
        yield key, f"is above the limit of {limits.ROWS} rows"


@unless_extruded
@only_with("outside.crossflow")
def _fins_clear_neighbours(case: Case) -> Faults:
    nearest = deepest_bank(case).nearest
    if nearest is None:  # the tube is alone
        return
    room = nearest.distance / 2 - base_of(case).outer
    neighbour = (
        f"the tube {nearest.where}, which the pitches put {measures.size(nearest.distance)} away"
    )
    if room <= 0:
        yield _PLACE, f"the tube itself hits {neighbour}"
        return
    diameters = case.optimize.vary.tube_diameter if case.optimize else None
    if diameters:
        room -= diameters.max / 2 - base_of(case).wall_outer
        lengths = search_of(case).vary.ranges.get("length")
        stand_out = case.fins and not case.fins.outline and not lengths
        if room <= (design_of(case).length.max() * (1 - 1e-9) if stand_out else 0):
            yield (
                "optimize.vary.tube_diameter.max",
                f"so wide a tube, with its fins, hits {neighbour}",
            )
            return
    if not case.fins:
        return
    outline = outline_of(case)
    if isinstance(outline, Plate):
        yield from _plates_clear_neighbours(case, outline)
        return
    fins = fins_of(case)
    typed = "outer_diameter" if fins.outer_diameter else "height" if fins.height else "length"
    longest = {f"fins.{typed}": float(design_of(case).length.max())}
    if case.optimize and "length" in case.optimize.vary.ranges:
        longest = {} if diameters else longest  # the typed fins stand on the typed tube
        longest["optimize.vary.length.max"] = case.optimize.vary.ranges["length"].max
    for key, length in longest.items():
        if length > room * (1 + 1e-9):
            yield key, f"fins longer than {measures.size(room)} hit those of {neighbour}"


def _plates_clear_neighbours(case: Case, plate: Plate) -> Faults:
    """Yield a fault if plates reach past the point halfway to a neighbouring tube."""
    ranges = case.optimize.vary.ranges if case.optimize else {}
    largest = {key: span.max for key, span in ranges.items() if key in plate.sizes}
    for key, design in {
        "fins.outline": design_of(case),
        "optimize.vary": design_with_outline_sizes(case, largest),
    }.items():
        for distance, where, angle in deepest_bank(case).neighbours if plate.has_rim else ():
            reach = plate.radius(design.length, design.minor, np.array(angle)).max()
            if reach > distance / 2 * (1 + 1e-9):
                size = "so large" if key == "fins.outline" else "of the greatest size"
                yield key, f"{plate.noun}s {size} hit those of the tube {where}"
                return


@only_with("optimize")
def _search_of_a_bank(case: Case) -> Faults:
    search, typed = search_of(case), case.outside.crossflow
    prices = search.prices if search.objective == "min-cost" else None
    blown = [
        f"limits.{key}" for key in ("pressure_drop", "fan_power") if key in search.limits.given
    ]
    blown += ["prices.electricity"] if prices and prices.electricity else []
    varied = [f"vary.{key}" for key in BANK_KEYS if key in search.vary.ranges]
    if is_extruded(case):
        for key in () if case.outside.duct else blown:
            yield f"optimize.{key}", "needs outside.duct"
        return
    if not (typed and typed.pitches[0]):
        for key in (*varied, *blown):
            yield f"optimize.{key}", "needs a bank: give outside.crossflow with its pitches"
        return
    for key in blown if why_no_pressure_drop(case) else ():
        yield f"optimize.{key}", f"needs the air's pressure drop, but {why_no_pressure_drop(case)}"
    if typed.fan_curve and search.vary.velocity:
        yield "optimize.vary.velocity", "cannot vary, since crossflow.fan_curve sets the flow"


@only_with("optimize")
def _prices(case: Case) -> Faults:
    search = search_of(case)
    prices = search.prices
    if search.objective != "min-cost":
        return
    if not prices or not (prices.fin_metal or prices.tube or prices.electricity):
        yield "optimize.prices", "min-cost needs a price for fin_metal, tube or electricity"
        return
    if prices.electricity and not prices.hours:
        yield "optimize.prices.hours", "is missing: for how long does the fan run?"
    if prices.hours and prices.electricity is None:
        yield "optimize.prices.electricity", "is missing, though the fan's hours are given"
    if prices.fin_metal and case.fins and fin_material(case).density is None:
        yield "optimize.prices.fin_metal", "needs the density of the fins' material"
    if not (case.fins or case.base or prices.tube):
        yield "optimize.prices.tube", "is missing, and a bare tube costs nothing else"


CHECKS: tuple[Check, ...] = (
    _air_suits_the_body,
    _orientation,
    _h_along_fin,
    _gas_is_known,
    _bank_layout,
    _fins_clear_neighbours,
    _search_of_a_bank,
    _prices,
)
