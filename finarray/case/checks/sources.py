"""Checks of the devices under `sources`. Each yields (dotted key, cause) for a fault."""

from itertools import combinations

from finarray import measures
from finarray.case.checks.faults import Check, Faults, one_of, only_extruded, only_with
from finarray.case.resolve.extrusion import sources_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.part import base_of
from finarray.case.schema import Case, Inside
from finarray.common import fold, required
from finarray.conditions.sources import Source

_SLACK = 1e-9  # m, by which a footprint may pass an edge
_SMALLEST = 1e-3  # of the face's size
_MOST_PAIRS = 10  # of overlapping devices that are named


@only_with("sources")
def _keys(case: Case) -> Faults:
    if not is_extruded(case):
        yield (
            "sources",
            "need a base, or a tube with fins.direction: longitudinal. To heat round fins through "
            "their rod's end, give inside: {power: ..., surface: end}",
        )
    if case.inside != Inside():
        yield "sources", "give only one of inside and sources"
    for name, typed in required(case.sources).items():
        for key, cause in one_of(typed, "", "size", "diameter"):
            yield f"sources.{name}.{key}".rstrip("."), cause
        if fold(name) in map(fold, case.probe_names):
            yield f"sources.{name}", "a probe has this name too"
        coldest = min(case.outside.temperature, case.outside.sink)
        if typed.max_temperature is not None and typed.max_temperature <= coldest:
            yield (
                f"sources.{name}.max_temperature",
                f"must be above {measures.temperature(coldest)}, since no junction can be colder",
            )


@only_extruded
@only_with("sources")
def _footprints(case: Case) -> Faults:
    devices = sources_of(case).devices
    for each in devices:
        if cause := _why_off_the_face(case, each, smallest=False):
            yield (
                f"sources.{each.name}",
                cause + "; a bare number is metres" * (max(each.size) >= 1),
            )
        elif case.optimize and (cause := _why_off_the_face(case, each, smallest=True)):
            yield "optimize.vary", f"at the least size that it allows, {each.name} {cause}"
    pairs = [(a, b) for a, b in combinations(devices, 2) if a.overlap(b) > _SLACK]
    for first, second in pairs[:_MOST_PAIRS]:
        by = measures.size(first.overlap(second))
        advice = "; give each its place, as at: [across, along]" * (first.at == second.at)
        yield f"sources.{second.name}", f"overlaps {first.name} by {by}{advice}"


def _why_off_the_face(case: Case, source: Source, smallest: bool) -> str | None:
    """Return why a device does not lie on the base or the end, or on the `smallest` of a search."""

    def size(key: str, typed: float) -> float:
        allowed = required(case.optimize).vary.ranges.get(key) if smallest else None
        return float(allowed.min) if allowed else typed

    if case.base:
        sizes = size("base_width", case.base.width), size("base_length", case.base.length)
        for axis, way in enumerate(("across the fins", "along the fins")):
            if (over := max(map(abs, source.ends(axis))) - sizes[axis] / 2) > _SLACK:
                return (
                    f"overhangs the base by {measures.size(over)} {way}; at counts from the middle"
                )
    else:
        base = base_of(case)
        sizes = (size("tube_diameter", 2 * base.outer),) * 2
        if (over := source.reach - sizes[0] / 2) > _SLACK:
            noun = "tube" if base.inner else "rod"
            return f"overhangs the end of the {noun} by {measures.size(over)}"
        if source.reach <= 1.01 * (base.inner or 0):
            return "lies over the tube's bore, and touches no metal"
    if min(source.size) < _SMALLEST * min(sizes):
        return f"is under the limit of {_SMALLEST:.1%} of the face's size; check its units"
    return None


CHECKS: tuple[Check, ...] = (_keys, _footprints)
