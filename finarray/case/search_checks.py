"""Faults in the `optimize` section, in the manner of `checks`."""

from finarray import limits as size_limits
from finarray.case.checks import Check, Faults, one_of
from finarray.case.resolve import (
    base_of,
    count_of,
    design_of,
    fin_material,
    fins_of,
    heat_is_given,
    inside_temperatures,
    is_steam,
    pitch_of,
    range_of,
    search_of,
    wall_material,
)
from finarray.case.schema import Case
from finarray.common import mm, required
from finarray.model.inside import table_falls_short
from finarray.model.profiles import bulge
from finarray.model.zones import SPACING


def _ranges(case: Case) -> Faults:
    search = search_of(case)
    yield from one_of(search.vary, "optimize.vary", "length", "height", needed=False)
    for key, span in search.vary.ranges.items():
        if span.min > span.max:
            yield f"optimize.vary.{key}", f"min ({span.min:g}) is above max ({span.max:g}), in SI"
        elif span.step and not range_of(search, key).multiples:
            yield f"optimize.vary.{key}.step", "no multiple of it lies between min and max"


def _variables(case: Case) -> Faults:
    vary, fins, base = search_of(case).vary, fins_of(case), base_of(case)
    if "length" in vary.ranges and fins.outline:
        yield "optimize.vary.length", "elliptical fins vary by major_radius"
    if vary.major_radius and not fins.outline:
        yield "optimize.vary.major_radius", "needs fins.outline"
    if vary.tip_ratio and fins.profile not in ("trapezoidal", "parabolic"):
        yield "optimize.vary.tip_ratio", "needs fins.profile trapezoidal or parabolic"
    if base.length is None:
        for key in ("position", "count", *SPACING):
            if key in vary.ranges:
                yield f"optimize.vary.{key}", "needs the length of the tube or wall"
        if search_of(case).limits.gap:
            yield "optimize.limits.gap", "does not apply to one fin alone"
        return
    design = design_of(case)
    count = vary.count.min if vary.count else design.count
    thinnest = bulge(fins.profile) * (
        vary.thickness.min if vary.thickness else design.thickness.min()
    )
    if vary.pitch or vary.tube_length:
        widest = vary.pitch.max if vary.pitch else pitch_of(case) or base.length / design.count
        if thinnest >= 0.95 * widest:
            yield "optimize.vary", f"fins of {mm(thinnest)} do not fit at a pitch of {mm(widest)}"
    elif (vary.count or vary.thickness) and count * thinnest >= 0.99 * base.length:
        yield "optimize.vary", f"{count} fins of {mm(thinnest)} do not fit in {mm(base.length)}"
    if vary.position:
        room = min(vary.position.max, base.length) - max(vary.position.min, 0)
        if room <= 1.02 * thinnest * (count - 1):
            yield "optimize.vary.position", f"leaves no room for {count} fins"


def _ellipse(case: Case) -> Faults:
    span = required(search_of(case).vary.major_radius)
    minor = design_of(case).minor.max() + base_of(case).outer
    if fins_of(case).outline and span.min < minor * (1 - 1e-9):
        yield "optimize.vary.major_radius.min", f"must be at least the minor radius, {mm(minor)}"


def _goal(case: Case) -> Faults:
    search = search_of(case)
    objective, limits = search.objective or "", search.limits
    if search.method != "rules":
        if not objective:
            yield "optimize.objective", "is missing"
        if not search.vary.ranges:
            yield "optimize.vary", "name at least one thing to vary, such as length"
    ratio = objective.startswith("effectiveness")
    if heat_is_given(case):
        if ratio or objective == "max-heat":
            yield "optimize.objective", "the heat is given, so use min-temperature or min-mass"
        if limits.heat_rate:
            yield "optimize.limits.heat_rate", "the heat is given; limit peak_temperature instead"
    if ratio and (case.wall or not case.fins or case.fins.outline):
        yield "optimize.objective", "this ratio is defined for round fins on a tube"
    if (objective == "min-mass" or limits.fin_mass) and fin_material(case).density is None:
        key = "optimize.limits.fin_mass" if limits.fin_mass else "optimize.objective"
        yield key, "needs the density of the fins' material"


def _zones(case: Case) -> Faults:
    """Searches whose fins are alike within zones, as they are if the pitch or length varies."""
    search, base = search_of(case), base_of(case)
    vary, spacing = search.vary, [key for key in SPACING if key in search.vary.ranges]
    asked = [f"optimize.vary.{key}" for key in spacing] + ["optimize.zones"] * bool(search.zones)
    if not case.fins:
        for key in vary.ranges.keys() - {"tube_length"}:
            yield f"optimize.vary.{key}", "needs fins; of a bare tube only tube_length can vary"
        for key in ("zones", *(["method"] if search.method == "rules" else [])):
            if getattr(search, key):
                yield f"optimize.{key}", "needs fins"
        for key in search.limits.given.keys() & {"fin_volume", "fin_mass", "total_length", "gap"}:
            yield f"optimize.limits.{key}", "needs fins"
    if not asked:
        return
    fins = case.fins
    for clash, name in (
        (vary.position, "optimize.vary.position"),
        (vary.count and spacing, "optimize.vary.count"),
        (fins and fins.positions, "fins.positions"),
        (fins and fins.lists and not (search.zones or fins.zones), "fins that all differ"),
        (search.method == "rules", "method: rules"),
        (search.method == "golden-section" and (search.zones or 1) > 1, "golden-section"),
        (case.outside.still_air == "flow", "outside.still_air: flow"),
    ):
        if clash:
            yield asked[0], f"cannot be combined with {name}"
    if base.length is None:
        yield asked[0], "needs the length of the tube or wall"
    elif fins:
        yield from _zone_counts(case, base.length)


def _zone_counts(case: Case, span: float) -> Faults:
    search, count = search_of(case), count_of(case)
    vary, pitch = search.vary, pitch_of(case) or span / count
    spans = (vary.tube_length.min, vary.tube_length.max) if vary.tube_length else (span, span)
    pitches = (vary.pitch.min, vary.pitch.max) if vary.pitch else (pitch, pitch)
    fewest = min(count, vary.count.min if vary.count else int(spans[0] / pitches[1] * (1 + 1e-9)))
    zones = search.zones or fins_of(case).zones or 1
    if search.zones and fins_of(case).zones not in (None, search.zones):
        yield "optimize.zones", "differs from fins.zones"
    if zones > size_limits.ZONES:
        yield "optimize.zones", f"is above the limit of {size_limits.ZONES}"
    elif fewest < zones:
        key = "optimize.zones" if search.zones else "optimize.vary"
        yield key, f"the tube may hold only {fewest} fins, and needs {zones}"
    if spans[1] / pitches[0] > size_limits.FINS * (1 + 1e-9):
        yield "optimize.vary", f"allows more than the limit of {size_limits.FINS:,} fins"


def _tube_length(case: Case) -> Faults:
    search = search_of(case)
    longest = required(search.vary.tube_length).max
    if (search.objective or "").startswith("effectiveness"):
        yield "optimize.objective", "this ratio is for a tube of one length; use min-mass"
    has_wall = base_of(case).inner is not None
    if search.objective == "min-mass" and has_wall and wall_material(case).density is None:
        yield "optimize.objective", "counts the wall as its length varies, so needs its density"
    if search.objective == "min-mass" and not (has_wall or case.fins):
        yield "optimize.objective", "needs a wall or fins to weigh"
    table = required(required(case.inside.temperature).table)
    for cause in table_falls_short(table, 0.0, longest):
        yield "optimize.vary.tube_length.max", f"is beyond inside.temperature: {cause}"


def _many_fins(case: Case) -> Faults:
    search, fins = search_of(case), fins_of(case)
    ranges = search.vary.ranges
    count = max(count_of(case), search.vary.count.max if search.vary.count else 0)
    zoned = search.zones or ranges.keys() & set(SPACING)
    shared = all(range_of(search, key).shared for key in ranges if key != "count")
    alike = zoned or (shared and search.method != "rules" and not fins.lists)
    if count > size_limits.UNEQUAL_FINS and not alike:
        yield (
            "optimize",
            f"{count:,} fins that may all differ are above the limit of "
            f"{size_limits.UNEQUAL_FINS:,}; set optimize.equal: true, or give optimize.zones",
        )


def _outlet(case: Case) -> Faults:
    search, key = search_of(case), "optimize.limits.outlet_temperature"
    wanted = required(search.limits.outlet_temperature)
    if not case.inside.fluid or is_steam(case):
        yield key, "needs a stream that changes its temperature: inside.fluid and mass_flow"
        return
    inlet, outside = inside_temperatures(case)[0], (case.outside.temperature, case.outside.sink)
    if not min(inlet, *outside) < wanted < max(inlet, *outside) or wanted == inlet:
        furthest = max(outside, key=lambda kelvin: abs(kelvin - inlet))
        yield key, f"must lie between the inlet's {inlet:.5g} K and the outside's {furthest:.5g} K"


def _peak(case: Case) -> Faults:
    """The hottest metal is at the bore of a hot tube, and at the fin tips of a cold one."""
    search, inside = search_of(case), case.inside
    limit = search.limits.peak_temperature
    outside = case.outside.temperature, case.outside.sink
    bore = inside_temperatures(case)
    if bore and not (inside.h or inside.fouling or inside.fluid) and max(bore) >= max(outside):
        cause = "the inside temperature is imposed; give inside.h, heat_flux or power"
        if search.objective == "min-temperature":
            yield "optimize.objective", cause
        if limit is not None:
            yield "optimize.limits.peak_temperature", cause
    coldest = 0.0 if (inside.heat_flux or inside.power or 0) < 0 else min(*outside, *bore)
    if limit is not None and limit <= coldest:
        yield (
            "optimize.limits.peak_temperature",
            f"must be above {coldest:.5g} K, since no metal can be colder than that here",
        )


def _golden_section(case: Case) -> Faults:
    search = search_of(case)
    if search.method != "golden-section":
        return
    varied, limits = set(search.vary.ranges), set(search.limits.given)
    unequal = sorted(key for key in varied if not range_of(search, key).shared)
    if count_of(case) > 1 and unequal and not varied.intersection(SPACING):
        key = f"optimize.vary.{unequal[0]}" if search.equal else "optimize.method"
        yield key, "golden-section sizes one fin; for an array set equal: true"
    if case.outside.still_air == "flow":
        yield "optimize.method", "under still_air: flow use hooke-jeeves, gradient or rules"
    wanted = (
        [{"heat_rate"}, {"outlet_temperature"}]
        if search.objective == "min-mass"
        else [{"fin_volume"}, {"fin_mass"}]
    )
    alone = len(varied) == 1 and not limits and not varied & {"count", "position"}
    pair = varied in ({"length", "thickness"}, {"major_radius", "thickness"}) and limits in wanted
    if not (alone or pair):
        yield (
            "optimize.method",
            "golden-section varies one size with no limit, or length and thickness under one "
            "limit: fin_volume or fin_mass, or heat_rate or outlet_temperature for min-mass",
        )


def _rules(case: Case) -> Faults:
    search, fins = search_of(case), fins_of(case)
    if search.method != "rules":
        if search.rule:
            yield "optimize.rule", "applies only to method: rules"
        return
    if fins.profile != "rectangular" or fins.outline:
        yield "optimize.method", "the rules start from round or straight rectangular fins"
    others = set(search.vary.ranges) - {"length", "thickness"}
    if others:
        yield f"optimize.vary.{min(others)}", "the rules change only length and thickness"
    if search.equal:
        yield "optimize.equal", "the rules make fins unequal"


CHECKS: tuple[Check, ...] = (
    _ranges,
    _variables,
    _ellipse,
    _goal,
    _zones,
    _tube_length,
    _many_fins,
    _outlet,
    _peak,
    _golden_section,
    _rules,
)
