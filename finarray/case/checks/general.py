"""Checks of the body, its fins and the basic conditions. Each yields (dotted key, cause)."""

from typing import Any, cast

import numpy as np

from finarray import limits, measures
from finarray.case.checks.faults import Check, Faults, one_of, only_with, unless_extruded
from finarray.case.resolve import given_h, inside_temperatures, part_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.open_air import (
    solved_air_in_words,
    solves_the_air,
)
from finarray.case.resolve.part import (
    PLATES,
    base_of,
    count_of,
    design_of,
    fin_material,
    fins_of,
    outline_of,
    pitch_of,
    support_of,
    wall_material,
)
from finarray.case.resolve.streams import heat_is_given
from finarray.case.schema import Case
from finarray.case.units import trade
from finarray.common import required
from finarray.conditions.inside import table_falls_short
from finarray.geometry.extruded import probes as extruded_probes
from finarray.geometry.finned.points import probe_labels
from finarray.geometry.finned.profiles import bulge
from finarray.geometry.finned.sizes import NO_FINS, root_edges
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.geometry.stacked.probes import why_not_in


def _body(case: Case) -> Faults:
    yield from one_of(case, "", "tube", "wall", "base", "geometry", needed=False)
    if case.geometry:
        for key in ("fins", "optimize"):
            if getattr(case, key):
                yield key, "cannot be combined with a mesh of your own"
        if not (case.material or case.geometry.materials):
            yield "material", "is missing"
    elif not (case.tube or case.wall or case.base):
        yield "", "needs tube, wall, base or geometry"
    elif case.fins:
        if not (case.material or case.fins.material):
            yield "material", "is missing"
    else:
        base, place = support_of(case), "tube" if case.tube else "wall"
        if not (case.material or base.material):
            yield "material", "is missing"
        if not base.length:
            yield f"{place}.length", f"is missing: with no fins this is a bare {place}"


@only_with("tube")
def _tube(case: Case) -> Faults:
    tube = required(case.tube)
    inner_keys = "inner_radius", "inner_diameter", "wall_thickness"
    yield from one_of(tube, "tube", "outer_radius", "outer_diameter", "pipe")
    yield from one_of(tube, "tube", *inner_keys, "pipe", needed=False)
    if tube.pipe:
        try:
            trade.pipe_diameters(tube.pipe.size, tube.pipe.schedule)
        except ValueError as error:
            yield "tube.pipe.size", str(error)
        return
    key = next((key for key in inner_keys if getattr(tube, key)), None)
    if key is None:
        return
    base = base_of(case)
    if required(base.inner) <= 1e-6 * base.outer and tube.wall_thickness:
        yield f"tube.{key}", f"a wall of {measures.size(tube.wall_thickness)} leaves no bore"
    elif required(base.inner) >= base.wall_outer * (1 - 1e-6):
        yield (
            f"tube.{key}",
            f"the bore (radius {measures.size(required(base.inner))}) leaves no wall",
        )


@only_with("fins")
def _count(case: Case) -> Faults:
    fins, span = fins_of(case), base_of(case).length
    yield from one_of(fins, "fins", "count", "pitch", "per_length", needed=False)
    yield from one_of(fins, "fins", "positions", "pitch", "per_length", needed=False)
    yield from one_of(fins, "fins", "positions", "zones", needed=False)
    pitch, key = pitch_of(case), "fins.per_length" if fins.per_length else "fins.pitch"
    if pitch and span is None:
        yield key, f"needs {'wall' if case.wall else 'tube'}.length"
        return
    count = count_of(case)
    if count == 0:
        advice = "; a bare number is per metre" if fins.per_length else ""
        yield key, f"a pitch of {measures.size(required(pitch))} is longer than the tube{advice}"
    elif count > limits.FINS:
        yield key, f"gives {count:,} fins, above the limit of {limits.FINS:,}"
    elif fins.zones and not (pitch or fins.count):
        yield "fins.zones", "needs fins.count, pitch or per_length"
    elif fins.zones and fins.zones > min(count, limits.ZONES):
        yield "fins.zones", f"must be at most {min(count, limits.ZONES)}"
    else:
        wanted, what = (fins.zones, "zones") if fins.zones else (count, "fins")
        for path, values in fins.lists.items():
            if len(values) != wanted:
                yield ".".join(("fins", *path)), f"lists {len(values)} values for {wanted} {what}"


@only_with("fins")
def _profile(case: Case) -> Faults:
    fins = fins_of(case)
    yield from one_of(fins, "fins", "length", "height", "outer_diameter", "outline")
    if fins.outer_diameter and not case.tube:
        yield "fins.outer_diameter", "is for fins on a tube; otherwise give fins.height"
    elif fins.outer_diameter and np.min(fins.outer_diameter) <= 2 * base_of(case).outer:
        root = measures.size(2 * base_of(case).outer)
        yield "fins.outer_diameter", f"must be larger than the {root} on which the fins stand"
    if fins.profile == "trapezoidal" and fins.tip_ratio is None:
        yield "fins.profile", "a trapezoidal fin needs tip_ratio"
    if fins.tip_ratio is not None and fins.profile not in ("trapezoidal", "parabolic"):
        yield "fins.tip_ratio", "applies only to profile trapezoidal or parabolic"
    if fins.profile == "hyperbolic" and not case.tube:
        yield "fins.profile", "a hyperbolic fin needs a tube; a flat wall or base has no radius"
    if isinstance(fins.profile, tuple):
        ratios = fins.profile
        if len(ratios) < 2 or ratios[0] != 1:
            yield "fins.profile", "list at least two ratios, beginning with 1 at the root"
        elif min(ratios[:-1]) == 0:
            yield "fins.profile", "only the last ratio may be 0"


@only_with("fins")
def _placement(case: Case) -> Faults:
    fins, span = fins_of(case), base_of(case).length
    if case.tube and is_extruded(case):  # `checks.extrusion` sees that they fit round it
        return
    if span is None:
        if fins.number > 1 or fins.positions or fins.zones:
            yield "fins", f"an array needs {'wall' if case.wall else 'tube'}.length"
        return
    design = design_of(case)
    widest = design.changed(thickness=design.thickness * bulge(fins.profile))
    gaps = np.diff(root_edges(widest, span))[::2]
    tight = np.flatnonzero(gaps[1:-1] <= 1e-9 * span)
    key = "fins.positions" if fins.positions else "fins.thickness"
    if fins.positions and (np.diff(fins.positions) < 0).any():
        yield key, "must be listed in rising order"
    elif len(tight):
        first = tight[0] + 1
        more = f", and so do {len(tight) - 1} more pairs" if len(tight) > 1 else ""
        yield (
            key,
            f"fins {first} and {first + 1} touch or overlap by "
            f"{measures.size(abs(gaps[first]))}{more}",
        )
    for end, fin in ((0, 1), (-1, len(gaps) - 1)):
        if gaps[end] < -1e-9 * span:
            yield (
                key,
                f"fin {fin} overhangs the {'edge' if case.base else 'end'} by "
                f"{measures.size(-gaps[end])}",
            )


@only_with("fins")
def _proportions(case: Case) -> Faults:
    design, base = design_of(case), base_of(case)
    size = max(base.outer, base.length or 0, design.length.max(), design.thickness.max())
    sizes = {
        "length": design.length,
        "thickness": design.thickness,
        "sleeve": np.array(base.sleeve),
    }
    for key, values in sizes.items():
        if 0 < values.min() < 1e-7 * size:
            yield (
                f"fins.{key}",
                f"{measures.size(values.min())} is too small beside {measures.size(size)}; check "
                "the units",
            )


@unless_extruded
@only_with("fins.outline")
def _outline(case: Case) -> Faults:
    fins = fins_of(case)
    typed = required(fins.outline)
    if all(kind.sizes.keys() != typed.sizes.keys() for kind in PLATES):
        ways = (" and ".join(kind.sizes) or f"the word {kind.name}" for kind in PLATES)
        yield "fins.outline", f"needs {', or '.join(ways)}"
    plate = cast(Plate, outline_of(case))
    for clash, name in (
        (case.wall, "a flat wall"),
        (fins.profile != "rectangular", "a tapered profile"),
        (solves_the_air(case), f"{solved_air_in_words(case)}, which needs round fins"),
    ):
        if clash:
            yield "fins.outline", f"{plate.noun}s cannot be combined with {name}"
    if case.outside.h_tip is not None and not plate.has_rim:
        yield "outside.h_tip", f"a {plate.noun} has no rim"
    for key, cause in plate.faults(design_of(case)):
        yield f"fins.outline.{key}".rstrip("."), cause


def _inside(case: Case) -> Faults:
    if case.inside.fluid or case.sources:  # `checks.streams` and `checks.sources` check those
        return
    if "inside" not in case.model_fields_set:
        yield "inside", "is missing" + "; give it, or the devices as sources" * is_extruded(case)
        return
    yield from one_of(case.inside, "inside", "temperature", "heat_flux", "power")
    if case.inside.h and not case.inside.temperature:
        yield "inside.h", "needs inside.temperature, the fluid's"


@only_with("inside.temperature")
def _bore(case: Case) -> Faults:
    bore, place = required(case.inside.temperature), "inside.temperature"
    yield from one_of(bore, place, "value", "profile", "table")
    for key, profile in (("exponent", "sinusoidal"), ("curvature", "logarithmic")):
        if getattr(bore, key) is not None and bore.profile != profile:
            yield f"{place}.{key}", f"applies only to profile {profile}"
    if bore.profile == "logarithmic" and bore.curvature is None:
        yield place, "a logarithmic profile needs curvature"
    for key in ("start", "end"):
        if (getattr(bore, key) is None) == bool(bore.profile):
            yield f"{place}.{key}", "is missing" if bore.profile else "needs a profile"
    if case.geometry or not (bore.profile or bore.table):
        return
    span = support_of(case).length
    if span is None:
        yield place, "a profile along the tube needs the tube's length"
    elif bore.table:
        yield from ((place, cause) for cause in table_falls_short(bore.table, 0.0, span))


def _outside(case: Case) -> Faults:
    outside = case.outside
    yield from one_of(outside, "outside", "h", "biot", "crossflow", "still_air", "wind", "duct")
    if outside.tip == "insulated" and outside.h_tip is not None:
        yield "outside.h_tip", "cannot be combined with an insulated tip"
    if outside.surroundings is not None and "emissivity" not in outside.model_fields_set:
        yield "outside.surroundings", "has no effect without outside.emissivity"
    if outside.biot is not None and (case.wall or not case.tube):
        yield "outside.biot", "is defined on a tube's radius; give h instead"
    elif given_h(case) == 0 and not (
        outside.emissivity or (outside.h_tip and (case.fins or case.geometry))
    ):
        yield "outside.h", "is zero and there is no emissivity, so no heat can leave"


def _radiation(case: Case) -> Faults:
    if not case.outside.mutual:
        return
    advice = "set outside.radiation: surroundings"
    if case.geometry:
        yield "outside.emissivity", f"mutual radiation needs a tube or wall with fins; {advice}"
        return
    ratios = case.fins.profile if case.fins else None
    if isinstance(ratios, tuple) and (np.diff(ratios) > 0).any():
        yield "fins.profile", f"mutual radiation needs fins that never thicken outward; {advice}"


def _model(case: Case) -> Faults:
    if case.geometry and case.model == "thin-fin":
        yield "model", "thin-fin cannot be combined with a mesh of your own"


def _driving_force(case: Case) -> Faults:
    inside, outside = case.inside, case.outside
    others = [outside.sink] if outside.emissivity else []
    if case.transient and not case.optimize:
        others.append(case.transient.initial_temperature)
    others += inside_temperatures(case)
    powered = (
        inside.heat_flux or inside.power or any(s.power for s in (case.sources or {}).values())
    )
    if powered or not (inside_temperatures(case) or heat_is_given(case)):
        return
    if all(abs(t - outside.temperature) < 1e-9 for t in others):
        key = (
            "inside.temperature" if inside.temperature else "sources" if case.sources else "inside"
        )
        yield key, "there is no temperature difference or heat input, so no heat flows"


@only_with("transient")
def _transient(case: Case) -> Faults:
    times = required(case.transient).times
    if (np.diff(times) <= 0).any() or times[-1] == 0:
        yield "transient.times", "must rise, and end above zero"
    if case.geometry:
        metals = [*case.geometry.materials.values(), *filter(None, [case.material])]
    else:
        metals = [fin_material(case)]
        metals += [wall_material(case)] if base_of(case).inner is not None else []
    for key in ("density", "specific_heat"):
        if any(getattr(metal, key) is None for metal in metals):
            yield "transient", f"needs the {key} of every material"


def _probes(case: Case) -> Faults:
    """Check that each probe lies in the metal.

    A user's mesh has its own checked when it is read.
    """
    if case.geometry or not case.probes:
        return
    body, design = part_of(case), design_of(case) if case.fins else NO_FINS
    why_not: Any = extruded_probes.why_not_in if is_extruded(case) else why_not_in
    for label, point in zip(probe_labels(case.probe_names, len(case.probes)), case.probe_points):
        cause = why_not(body, design, point)
        if cause:
            swapped = len(point) == 2 and not why_not(body, design, point[::-1])
            yield (
                "probes",
                f"{label}: {cause}" + ". The order is [r, z]; are they swapped?" * swapped,
            )


CHECKS: tuple[Check, ...] = (
    _body,
    _tube,
    _count,
    _profile,
    _placement,
    _proportions,
    _outline,
    _inside,
    _bore,
    _outside,
    _radiation,
    _model,
    _driving_force,
    _transient,
    _probes,
)
