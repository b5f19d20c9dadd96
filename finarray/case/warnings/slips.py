"""Warnings about input that is allowed, but looks like a mistake or has no effect."""

from collections.abc import Iterator

from finarray import measures
from finarray.case.checks.surfaces import why_no_pressure_drop
from finarray.case.materials import temper_warnings
from finarray.case.missing_units import missing_unit_warnings
from finarray.case.resolve import resolve
from finarray.case.resolve.crossflow import (
    correlations_for,
    deepest_bank,
    is_named_steam,
    radiates_to_the_gas,
)
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.moisture import humidity_of
from finarray.case.resolve.open_air import (
    has_a_correlation,
)
from finarray.case.resolve.part import base_of, design_of, fins_of, outline_of
from finarray.case.resolve.search import limits_of, range_of
from finarray.case.resolve.streams import heat_is_given
from finarray.case.resolve.typical_sizes import assumed_sizes
from finarray.case.schema import Case, Crossflow, Outside
from finarray.case.schema.fields import HAlongFin
from finarray.case.warnings.extrusion import extrusion_warnings
from finarray.case.warnings.liquids import outside_fluid_warnings
from finarray.case.warnings.orientation import orientation_warnings
from finarray.caveats import Gravity, graded, unrated
from finarray.common import probe_limited_by, required
from finarray.conditions.inside import Stream
from finarray.model.optimization import BANK_KEYS, WHOLE_PART_KEYS


def warnings_of(case: Case) -> Iterator[str]:
    """Yield the warnings that a case draws before it is solved, each with its gravity."""
    for slip in (
        *bare_number_warnings(case),
        *missing_unit_warnings(case),
        *_very_cold(case),
        *_misleading_fluid(case),
        *_unexpected_vapour(case),
        *_heat_load_without_a_wall(case),
    ):
        yield graded(slip, Gravity.SLIP)
    yield from outside_fluid_warnings(case)
    yield from orientation_warnings(case)
    yield from extrusion_warnings(case)
    yield from temper_warnings(case.to_dict())
    yield from _assumed_size_warnings(case)
    yield from _own_curve_warnings(case)
    for key, cause in (
        *_unused_inside_keys(case),
        *_unused_outside_keys(case),
        *_unused_material_keys(case),
        *_unused_search_keys(case),
    ):
        yield graded(f"{key} has no effect: {cause}.", Gravity.IDLE)


def bare_number_warnings(case: Case) -> Iterator[str]:
    read = [f"{key} as {how}" for key, how in case._as_typed.bare_numbers.items()]
    if read:
        yield (
            "A number without a unit is SI, even under units: us. finarray read "
            f"{'; '.join(read)}. Type the unit after each."
        )


def _misleading_fluid(case: Case) -> Iterator[str]:
    stream = resolve(case).inside if case.inside.fluid else None
    if isinstance(stream, Stream) and isinstance(stream.fluid, str):
        from finarray.physics.properties.fluid_names import full_name, why_misleading

        cause = why_misleading(stream.fluid)
        if cause:
            typed = required(case.inside.fluid).name
            yield f"inside.fluid: {typed} was taken as {full_name(stream.fluid)}. {cause}"


def _assumed_size_warnings(case: Case) -> Iterator[str]:
    assumed, bank = assumed_sizes(case.fins), case.outside.crossflow
    if not assumed:
        return
    taken = " and ".join(f"fins.{key} as {measures.size(size)}" for key, size in assumed.items())
    wider = "" if bank and (bank.h or bank.curves) else " The range is wider for it."
    yield (
        f"For want of your own sizes, finarray took {taken}, as is typical of "
        f"{fins_of(case).type} sheets.{wider} Give yours if you can get them."
    )


def _very_cold(case: Case) -> Iterator[str]:
    inside = case.inside.temperature.extremes if case.inside.temperature else ()
    if case.outside.h != 0 and 0 < min((case.outside.temperature, *inside)) < 60:
        yield "A temperature is below 60 K beside a fluid. Was °C meant?"


def _unexpected_vapour(case: Case) -> Iterator[str]:
    stream = resolve(case).inside if case.inside.fluid else None
    meant = case.inside.quality is not None or is_named_steam(case.inside.fluid)
    if isinstance(stream, Stream) and isinstance(stream.fluid, str) and not meant:
        from finarray.physics.properties.fluids import is_liquid_in_a_room, phase_of

        phase = phase_of(stream.fluid, stream.pressure, stream.inlet)
        if phase.name == "gas" and is_liquid_in_a_room(stream.fluid):
            yield (
                f"{stream.fluid} enters as a vapour: at {measures.pressure(stream.pressure)} "
                "absolute "
                f"it boils at {measures.temperature(phase.low.kelvin)}."
            )


def _heat_load_without_a_wall(case: Case) -> Iterator[str]:
    if not (case.fins and (case.inside.power or case.inside.heat_flux)):
        return
    base = base_of(case)
    bare = (base.length or 0) > design_of(case).thickness.sum() * (1 + 1e-9) or is_extruded(case)
    if base.inner is None and bare:
        key = "wall.thickness" if case.wall else "tube.inner_diameter"
        yield (
            "There is no wall, so no heat can reach the fins from the bare part between them. "
            f"That part gives off its own share, and sets the extreme temperature. Give {key}."
        )


def _own_curve_warnings(case: Case) -> Iterator[str]:
    bank = case.outside.crossflow
    if not (bank and bank.curves):
        return
    if any(j and f and j > f for _, j, f, *_ in required(bank.curves.table)):
        yield graded(
            "crossflow.curves: j is above f, which no surface gives. Are their columns swapped?",
            Gravity.SLIP,
        )
    varied = case.optimize.vary.ranges.keys() if case.optimize else set()
    if varied - {"tube_length", *BANK_KEYS}:
        yield unrated(
            "crossflow.curves hold for the fins that were measured. The search takes them for "
            "other sizes too, by the hydraulic diameter, and the range does not allow for that.",
            "how j changes with the fins' sizes",
        )


type UnusedKeys = Iterator[tuple[str, str]]  # a key that was given, and why it does nothing


def _unused_inside_keys(case: Case) -> UnusedKeys:
    inside = case.inside
    if inside.fouling and heat_is_given(case):
        yield "inside.fouling", "the heat is given, so the metal's temperatures are the same"
    if inside.pressure and inside.fluid and not inside.fluid.name:
        yield "inside.pressure", "the fluid's properties are given"


def _unused_outside_keys(case: Case) -> UnusedKeys:
    outside, bank = case.outside, case.outside.crossflow
    moist = humidity_of(case)
    used = outside.h_is_computed or moist
    for key in ("pressure", "elevation"):
        if getattr(outside, key) == Outside.model_fields[key].default:
            continue
        if not used:
            yield f"outside.{key}", "h is given, so the air's properties are not used"
        elif outside.fluid and outside.fluid.is_liquid:
            yield f"outside.{key}", "the liquid's properties are given"
    if outside.orientation and not outside.h_is_computed:
        yield "outside.orientation", "h is given, however the part stands"
    if isinstance(outside.h, HAlongFin) and not case.fins:
        yield "outside.h.along_fin", "there are no fins, so only its first value is used"
    if not outside.emissivity and outside.surroundings is not None:
        yield "outside.surroundings", "the emissivity is zero"
    if not outside.emissivity and outside.radiation != "mutual":
        yield "outside.radiation", "the emissivity is zero"
    if outside.fluid and not used:
        yield "outside.fluid", "h is given, so the gas's properties are not used"
    if bank:
        yield from _unused_bank_keys(case, bank)
    if outside.tip == "insulated" and case.fins and not outline_of(case).has_rim:
        yield "outside.tip", "these fins have no rim"
    if not (
        case.geometry
        or (case.optimize and case.optimize.vary.ranges.keys() & {"tip_ratio", "profile"})
    ):
        model = resolve(case)
        if not model.part.tip_thicknesses(model.design).any():
            cause = "the fins end in a sharp edge" if case.fins else "there are no fins"
            if outside.h_tip is not None:
                yield "outside.h_tip", cause
            if outside.tip == "insulated":
                yield "outside.tip", cause


_ROUTE_KEYS = "passes", "circuits", "arrangement"
_FAN_KEYS = "fan_efficiency", "fan_diameter", "fans"


def _row_order_matters(case: Case) -> bool:
    bank, varied = deepest_bank(case), case.optimize.vary.ranges if case.optimize else {}
    turns = bank.tubes_fed < bank.tubes or varied.keys() & {"passes", "circuits"}
    return bank.rows > 1 and bool(turns)


def _unused_bank_keys(case: Case, bank: Crossflow) -> UnusedKeys:
    place = "outside.crossflow"
    if not case.fins and bank.correlation not in (None, *correlations_for(case, "bare")):
        cause = "it is for a bank" if bank.correlation == "zukauskas" else "it is for fins"
        yield f"{place}.correlation", f"{cause}, and there is only a bare tube"
    if not bank.pitches[0]:
        for key in (
            "rows",
            "layout",
            "tubes_per_row",
            *_ROUTE_KEYS,
            *_FAN_KEYS,
            "pressure_drop_correlation",
        ):
            if getattr(bank, key) not in (None, 1):
                yield f"{place}.{key}", "without pitch_normal and pitch_parallel the tube is alone"
        if bank.h:
            yield f"{place}.velocity", "h is given, and without pitch_normal the air does not warm"
        return
    rows_vary = case.optimize and case.optimize.vary.rows
    for key in () if case.inside.fluid else _ROUTE_KEYS:
        if getattr(bank, key) not in (None, 1) or (key == "circuits" and bank.circuits):
            yield f"{place}.{key}", "no inside.fluid flows through the tubes"
    if bank.arrangement == "parallel" and case.inside.fluid and not _row_order_matters(case):
        yield f"{place}.arrangement", "the fluid does not go from one row to another"
    if isinstance(bank.tubes_per_row, tuple) and len(bank.tubes_per_row) > deepest_bank(case).rows:
        yield f"{place}.tubes_per_row", "its last numbers are for rows that the bank does not have"
    if radiates_to_the_gas(case) and case.outside.radiation != "mutual":
        yield "outside.radiation", "in a bank without outside.surroundings the fins see each other"
    if not bank.staggered and bank.rows == 1 and not rows_vary:
        yield f"{place}.layout", "there is only one row"
    for key in _FAN_KEYS:
        if getattr(bank, key) and why_no_pressure_drop(case):
            yield f"{place}.{key}", "there is no pressure drop for this bank"
    if (bank.fans or 1) > 1 and not (bank.fan_curve or bank.fan_diameter):
        yield f"{place}.fans", "there is neither a fan_curve nor a fan_diameter"


def _unused_material_keys(case: Case) -> UnusedKeys:
    base = case.tube or case.wall or case.base
    if not base:
        return
    if not case.fins:
        if case.model == "thin-fin":
            yield "model", "there are no fins"
        if case.material and base.material:
            yield "material", f"the {'base' if case.base else 'tube'} has its own"
        return
    has_wall = resolve(case).part.wall_volume(design_of(case)) > 0
    if base.material and not has_wall:
        yield f"{'wall' if case.wall else 'tube'}.material", "there is no wall"
    if case.material and case.fins.material and (base.material or not has_wall):
        yield "material", "each part has its own"


_LIMITS_THAT_DEPEND_ON_H = {
    *("heat_rate", "duty", "outlet_temperature", "peak_temperature", "pressure_drop", "fan_power")
}


def _unused_search_keys(case: Case) -> UnusedKeys:
    search = case.optimize
    if not search:
        return
    ratio = (search.objective or "").startswith("effectiveness")
    if search.local and not (ratio and search.method in ("hooke-jeeves", "gradient")):
        yield "optimize.local", "only a ratio, by hooke-jeeves or gradient, is tried with fins gone"
    if search.method == "rules" and case.mesh.update:
        yield "mesh.update", "the rules solve no candidates"
    if search.prices and search.objective != "min-cost":
        yield "optimize.prices", "the objective is not min-cost"
    fitted = has_a_correlation(case)
    if search.within_range and not fitted:
        yield "optimize.within_range", "the air side uses no correlation"
    feel_h = limits_of(case).keys() & _LIMITS_THAT_DEPEND_ON_H or any(
        map(probe_limited_by, limits_of(case))
    )
    if search.safe and case.tolerances:
        if not (limits_of(case) or case.inside.fluid):
            yield "optimize.safe", "it acts on the limits, and there are none"
    elif search.safe and not (feel_h or case.inside.fluid):
        yield "optimize.safe", "no limit depends on h or on the air's pressure drop"
    elif search.safe and not (fitted or (case.inside.fluid and not case.inside.h)):
        yield "optimize.safe", "every h is given, so nothing has a range"
    sizes = [key for key in search.vary.ranges if key not in ("count", *WHOLE_PART_KEYS)]
    if (search.zones or 1) > 1 and all(range_of(case, key).shared for key in sizes):
        yield "optimize.zones", "no size is free to differ between them"


def point_warnings(case: Case) -> Iterator[str]:
    """Yield the warnings that a case with operating points draws as a whole, and not at each."""
    yield from (graded(slip, Gravity.SLIP) for slip in bare_number_warnings(case))
    keys = {key for values in required(case.operating_points).values() for key in values}
    search = case.optimize
    if "weight" in keys and (not search or search.objective == "min-mass"):
        cause = "the mass is the same at every point" if search else "there is no search"
        yield graded(f"The operating points' weight has no effect: {cause}.", Gravity.IDLE)
    for key in sorted(key for key in keys if key.startswith("optimize.") and not search):
        yield graded(f"An operating point's {key} has no effect: there is no search.", Gravity.IDLE)
