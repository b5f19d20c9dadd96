"""Checks of the `optimize` section. Each yields (dotted key, cause) for a fault."""

from finarray import measures
from finarray.case.checks.faults import Check, Faults, one_of, only_with, unless_extruded
from finarray.case.resolve import inside_temperatures
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.open_air import (
    solves_the_air,
)
from finarray.case.resolve.part import (
    PLATES,
    base_of,
    count_of,
    design_of,
    design_with_outline_sizes,
    fin_material,
    fins_of,
    outline_of,
    pitch_of,
)
from finarray.case.resolve.search import is_searched_by_zones, limits_of, range_of, search_of
from finarray.case.resolve.streams import heat_is_given
from finarray.case.schema import Case
from finarray.case.schema.search import Vary
from finarray.common import probe_limited_by
from finarray.geometry.finned.profiles import bulge
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.model.optimization import (
    LAYOUT_KEYS,
    SPACING_KEYS,
    WALL_KEYS,
    WHOLE_PART_KEYS,
)

_OUTLINE_KEYS = {"length", *(key for kind in PLATES for key in kind.sizes)}


@only_with("optimize")
def _ranges(case: Case) -> Faults:
    search = search_of(case)
    yield from one_of(search.vary, "optimize.vary", "length", "height", needed=False)
    for key, span in search.vary.ranges.items():
        if span.min > span.max:
            yield f"optimize.vary.{key}", f"min ({span.min:g}) is above max ({span.max:g}), in SI"
        elif span.step and not range_of(case, key).multiples:
            yield f"optimize.vary.{key}.step", "no multiple of it lies between min and max"


@only_with("optimize", "fins")
def _variables(case: Case) -> Faults:
    vary, fins, base = search_of(case).vary, fins_of(case), base_of(case)
    if vary.tip_ratio and fins.profile not in ("trapezoidal", "parabolic"):
        yield "optimize.vary.tip_ratio", "needs fins.profile trapezoidal or parabolic"
    if base.length is None:
        for key in ("position", "count", *SPACING_KEYS):
            if key in vary.ranges:
                yield f"optimize.vary.{key}", "needs the length of the tube or wall"
        if search_of(case).limits.gap:
            yield "optimize.limits.gap", "does not apply to one fin alone"
        return
    if is_extruded(case):  # `checks.extrusion` sees that its fins have room
        return
    design = design_of(case)
    count = vary.count.min if vary.count else design.count
    thicknesses, span = (
        vary.thickness or vary.profile,
        vary.tube_length.max if vary.tube_length else base.length,
    )
    thinnest = bulge(fins.profile) * (thicknesses.min if thicknesses else design.thickness.min())
    if (vary.pitch or vary.tube_length) and is_searched_by_zones(case):
        widest = vary.pitch.max if vary.pitch else pitch_of(case) or base.length / design.count
        if thinnest >= 0.95 * widest:
            yield (
                "optimize.vary",
                f"fins of {measures.size(thinnest)} do not fit at a pitch of "
                f"{measures.size(widest)}",
            )
    elif (vary.count or thicknesses or vary.tube_length) and count * thinnest >= 0.99 * span:
        yield (
            "optimize.vary",
            f"{count} fins of {measures.size(thinnest)} do not fit in {measures.size(span)}",
        )
    if vary.position:
        room = min(vary.position.max, span) - max(vary.position.min, 0)
        if room <= 1.02 * thinnest * (count - 1):
            yield "optimize.vary.position", f"leaves no room for {count} fins"


@only_with("optimize", "fins")
def _outline(case: Case) -> Faults:
    outline, design, ranges = outline_of(case), design_of(case), search_of(case).vary.ranges
    own = [key for key in outline.sizes if key in Vary.model_fields]
    for key in sorted((ranges.keys() & _OUTLINE_KEYS) - outline.sizes.keys()):
        if not isinstance(outline, Plate):
            yield f"optimize.vary.{key}", "needs fins.outline"
        else:
            advice = f"vary by {' and '.join(own)}" if own else "take their size from the bank"
            yield f"optimize.vary.{key}", f"{outline.noun}s {advice}"
    if isinstance(outline, Plate) and not list(outline.faults(design)):
        for key in sorted(ranges.keys() & own):
            for _, cause in outline.faults(design_with_outline_sizes(case, {key: ranges[key].min})):
                yield f"optimize.vary.{key}.min", cause


@only_with("optimize")
def _objective(case: Case) -> Faults:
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
        for key in sorted(limits.given.keys() & {"heat_rate", "duty"}):
            yield f"optimize.limits.{key}", "the heat is given; limit peak_temperature instead"
    if ratio and (case.wall or not case.fins or case.fins.outline):
        yield "optimize.objective", "this ratio is defined for round fins on a tube"
    if (objective == "min-mass" or limits.fin_mass) and fin_material(case).density is None:
        key = "optimize.limits.fin_mass" if limits.fin_mass else "optimize.objective"
        yield key, "needs the density of the fins' material"


@only_with("optimize")
def _peak_temperature(case: Case) -> Faults:
    """Refuse a peak temperature as objective or limit where no design could change or meet it.

    The hottest metal is at the bore of a hot tube, and at the fin tips of a cold one.
    """
    search, inside = search_of(case), case.inside
    limit = search.limits.peak_temperature
    outside = case.outside.temperature, case.outside.sink
    bore = inside_temperatures(case)
    if bore and not (inside.h or inside.fouling or inside.fluid) and max(bore) >= max(outside):
        cause = "the inside temperature is imposed; give inside.h, heat_flux or power"
        if search.objective == "min-temperature" and not search.at:
            yield "optimize.objective", cause
        if limit is not None:
            yield "optimize.limits.peak_temperature", cause
    coldest = 0.0 if (inside.heat_flux or inside.power or 0) < 0 else min(*outside, *bore)
    for key, kelvin in search.limits.given.items():
        if (key == "peak_temperature" or probe_limited_by(key)) and kelvin <= coldest:
            yield (
                f"optimize.limits.{key}",
                f"must be above {measures.temperature(coldest)}, since no metal can be colder "
                "than that here",
            )


@unless_extruded
@only_with("optimize")
def _golden_section(case: Case) -> Faults:
    search = search_of(case)
    if search.method != "golden-section":
        return
    varied, limits = set(search.vary.ranges), set(limits_of(case))
    if not case.fins:  # one size of a bare tube is found under any limits, and in any layout
        sizes = [key for key in ("tube_length", "velocity", *WALL_KEYS) if key in varied]
        if len(sizes) > 1:
            cause = f"golden-section varies {' or '.join(sizes)}; for both use gradient"
            yield "optimize.method", cause
        return
    unequal = sorted(key for key in varied if not range_of(case, key).shared)
    if count_of(case) > 1 and unequal and not varied.intersection(WHOLE_PART_KEYS):
        key = f"optimize.vary.{unequal[0]}" if search.equal else "optimize.method"
        yield key, "golden-section sizes one fin; for an array set equal: true"
    if solves_the_air(case):
        yield "optimize.method", "under still_air: flow use hooke-jeeves, gradient or rules"
    wanted = (
        [{"heat_rate"}, {"duty"}, {"outlet_temperature"}]
        if search.objective == "min-mass"
        else [{"fin_volume"}, {"fin_mass"}]
    )
    alone = (
        len(varied) == 1
        and not limits
        and not varied & {"count", "position", "profile", *LAYOUT_KEYS}
    )
    pair = varied in [{key, "thickness"} for key in _OUTLINE_KEYS] and limits in wanted
    if pair and (search.within_range or search.objective == "min-cost"):
        yield "optimize.method", "for within_range or min-cost use gradient or hooke-jeeves"
    elif not (alone or pair):
        yield (
            "optimize.method",
            "golden-section varies one size with no limit, or length and thickness under one "
            "limit: fin_volume or fin_mass, or heat_rate or outlet_temperature for min-mass",
        )


@unless_extruded
@only_with("optimize")
def _rules(case: Case) -> Faults:
    search, fins = search_of(case), case.fins
    if search.method != "rules":
        if search.rule:
            yield "optimize.rule", "applies only to method: rules"
        return
    if not fins:  # `checks.tube_search` refuses that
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
    _outline,
    _objective,
    _peak_temperature,
    _golden_section,
    _rules,
)
