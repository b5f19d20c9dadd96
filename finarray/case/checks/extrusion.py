"""Checks of an extrusion: its fins, its air and its search. Each yields (dotted key, cause)."""

import numpy as np

from finarray import limits, measures
from finarray.case.checks.faults import Check, Faults, one_of, only_extruded, only_with
from finarray.case.resolve.extrusion import extrusion_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.part import base_of, count_of, design_of, fins_of, wall_material
from finarray.case.resolve.search import search_of
from finarray.case.schema import Case
from finarray.common import required
from finarray.model.optimization import BANK_KEYS, BASE_KEYS, WALL_KEYS

_AN_EXTRUSION = "an extrusion: a base, or a tube with fins.direction: longitudinal"


def _keys_that_need_one(case: Case) -> Faults:
    outside, search = case.outside, case.optimize
    if outside.orientation == "fins-up" and not case.base:
        yield "outside.orientation", "fins-up is for a base; a tube is horizontal or vertical"
    for key in BASE_KEYS if search and not case.base else ():
        if key in search_of(case).vary.ranges:
            yield f"optimize.vary.{key}", "needs a base"
    if search and search.limits.overall_height and not case.base:
        yield "optimize.limits.overall_height", "needs a base; on a tube limit outer_diameter"
    if is_extruded(case):
        return
    if case.fins and case.fins.direction == "longitudinal":
        yield "fins.direction", "longitudinal fins stand on a tube; for a flat heat sink give base"
    if outside.duct:
        yield "outside.duct", f"needs {_AN_EXTRUSION}. Across a tube, give outside.crossflow"
    if search and search.limits.height_over_gap:
        yield "optimize.limits.height_over_gap", f"needs {_AN_EXTRUSION}"


@only_extruded
@only_with("fins")
def _fins(case: Case) -> Faults:
    fins = fins_of(case)
    if case.base and fins.direction == "annular":
        yield "fins.direction", "annular fins stand on a tube; those on a base run along its length"
    for key in ("outline", "sleeve", "zones"):
        if getattr(fins, key):
            yield f"fins.{key}", "is not for an extrusion"
    if fins.type not in (None, "plain"):
        yield "fins.type", "an extrusion's fins are plain"
    if case.model == "thin-fin":
        yield "model", "an extrusion is always solved in full"
    if count_of(case) > limits.EXTRUDED_FINS:
        yield (
            "fins",
            f"{count_of(case):,} fins are above an extrusion's limit of {limits.EXTRUDED_FINS}",
        )
    elif case.tube:
        yield from _longitudinal(case)


def _longitudinal(case: Case) -> Faults:
    fins = fins_of(case)
    for key in ("positions", "pitch", "per_length"):
        if getattr(fins, key):
            yield f"fins.{key}", "longitudinal fins are evenly spaced round the tube; give count"
            return
    if fins.profile != "rectangular":
        yield "fins.profile", "longitudinal fins on a tube are of even thickness"
    if base_of(case).length is None:
        yield "tube.length", "is missing: longitudinal fins run the tube's whole length"
        return
    part, design = extrusion_of(case), design_of(case)
    if part.clearances(design).min() <= 1e-7 * part.breadth:
        thickest, across = map(measures.size, (design.thickness.max(), 2 * part.base.outer))
        yield (
            "fins",
            f"{design.count} fins of {thickest} do not fit round a tube of {across}",
        )


@only_extruded
def _air(case: Case) -> Faults:
    outside = case.outside
    if outside.crossflow:
        yield (
            "outside.crossflow",
            "the air runs along these fins; give outside.duct or outside.wind",
        )
    if outside.still_air == "flow":
        yield "outside.still_air", "flow solves only round fins and shelves; use still_air: true"
    in_the_open = outside.still_air or outside.wind is not None
    if case.base and in_the_open and outside.orientation == "horizontal":
        yield (
            "outside.orientation",
            "for a base write vertical if the air rises along its fins, or fins-up if it is level. "
            "For fins that lie like shelves, give a wall",
        )
    elif case.tube and in_the_open and not outside.wind and outside.orientation != "vertical":
        yield (
            "outside.orientation",
            "in still air, longitudinal fins are rated only upright; set orientation: vertical. "
            "For a level tube there is no tested formula, so give outside.h",
        )


@only_extruded
@only_with("outside.duct")
def _duct(case: Case) -> Faults:
    flows = "volume_flow", "mass_flow", "velocity", "fan_curve"
    yield from one_of(case.outside.duct, "outside.duct", *flows)
    if not case.fins:
        yield "outside.duct", "needs fins, between which its air can pass"
    elif (
        case.base
        and count_of(case) == 1
        and design_of(case).thickness[0] >= 0.999 * case.base.width
    ):
        yield "outside.duct", "the fin fills it, so no air can pass"


@only_extruded
@only_with("optimize")
def _search(case: Case) -> Faults:
    search = search_of(case)
    refused = dict.fromkeys(BANK_KEYS, "is for a bank of tubes") | {"pitch": "vary count instead"}
    if case.base:
        advice = "is for a tube; vary base_thickness, base_width or base_length"
        refused |= dict.fromkeys(("tube_length", *WALL_KEYS), advice)
    else:
        cause = "longitudinal fins are evenly spaced, and of even thickness"
        refused |= dict.fromkeys(("position", "profile"), cause)
    for key in refused.keys() & search.vary.ranges.keys():
        yield f"optimize.vary.{key}", refused[key]
    if search.zones:
        yield "optimize.zones", "is not for an extrusion"
    if search.method in ("rules", "golden-section"):
        yield "optimize.method", "for an extrusion use gradient or hooke-jeeves"
    if (search.objective or "").startswith("effectiveness"):
        yield "optimize.objective", "this ratio is defined for round fins on a tube"
    if search.vary.count and search.vary.count.max > limits.EXTRUDED_FINS:
        yield (
            "optimize.vary.count.max",
            f"is above an extrusion's limit of {limits.EXTRUDED_FINS} fins",
        )
    if case.base and search.prices and search.prices.tube:
        yield "optimize.prices.tube", "there is no tube; fin_metal is the price of all the metal"
    weighed = search.objective == "min-mass" or (search.objective == "min-cost" and case.base)
    if weighed and base_of(case).wall_thickness and wall_material(case).density is None:
        yield "optimize.objective", "counts all of an extrusion's metal, so needs its density"


@only_extruded
@only_with("optimize")
def _room(case: Case) -> Faults:
    """Refuse limits and bounds that leave no room for the fins."""
    search, vary = search_of(case), search_of(case).vary
    if case.base and search.limits.outer_diameter:
        yield "optimize.limits.outer_diameter", "is for a tube; on a base limit overall_height"
    if case.base and search.limits.overall_height:
        least = vary.base_thickness.min if vary.base_thickness else case.base.thickness
        if search.limits.overall_height <= least:
            yield (
                "optimize.limits.overall_height",
                f"must be above the base's own {measures.size(least)}",
            )
    if not case.fins:
        if search.limits.height_over_gap:
            yield "optimize.limits.height_over_gap", "needs fins"
        return
    design, base = design_of(case), base_of(case)
    if case.base:
        room = vary.base_width.max if vary.base_width else case.base.width
    else:
        room = np.pi * (vary.tube_diameter.max if vary.tube_diameter else 2 * base.outer)
    count, thicknesses = (
        vary.count.min if vary.count else design.count,
        vary.thickness or vary.profile,
    )
    thinnest = thicknesses.min if thicknesses else design.thickness.min()
    if count * thinnest >= 0.99 * required(room):
        yield (
            "optimize.vary",
            f"{count} fins of {measures.size(thinnest)} do not fit in {measures.size(room)}",
        )


CHECKS: tuple[Check, ...] = (_keys_that_need_one, _fins, _air, _duct, _search, _room)
