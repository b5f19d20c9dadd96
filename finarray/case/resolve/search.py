"""From a case's `optimize` section to the `OptimizationProblem` that it means."""

import math
from dataclasses import replace

import numpy as np

from finarray.case import schema
from finarray.case.resolve.crossflow import crossflow_of, is_a_bank
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.open_air import solves_the_air
from finarray.case.resolve.part import (
    body_of,
    count_of,
    design_with_outline_sizes,
    outline_of,
)
from finarray.case.resolve.streams import (
    heat_is_given,
)
from finarray.case.schema import Case
from finarray.common import fold, probe_limited_by, required
from finarray.geometry.design import Design
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.outlines.rectangle import Rectangle
from finarray.geometry.stacked.outlines.sheet import Sheet
from finarray.model.long_tube import FEWEST_IN_A_ZONE
from finarray.model.optimization import (
    BASE_KEYS,
    LAYOUT_KEYS,
    WALL_KEYS,
    WHOLE_PART_KEYS,
    OptimizationProblem,
    Prices,
    Range,
)


def search_of(case: Case) -> schema.Optimize:
    return required(case.optimize)


def limits_of(case: Case) -> dict[str, float]:
    """Return a search's limits by key, with the `required` values that no limit overrides."""
    needed = {key: value for key, value in case.required or () if value is not None}
    for key, value in search_of(case).limits.given.items():
        if limited := probe_limited_by(key):
            name, end = limited
            key = f"probes.{probe_named(case, name) or name}.{end}"
        needed[key] = value
    for name, source in (case.sources or {}).items():
        if source.max_temperature:
            needed[f"sources.{name}.max_temperature"] = source.max_temperature
    return needed


def layout_ranges(case: Case) -> dict[str, Range]:
    """Return the ranges of the rows, tubes per row, passes and circuits that a search varies.

    If fixed passes start as whole rows, the rows vary in steps that keep them so.
    """
    ranges = {key: range_of(case, key) for key in LAYOUT_KEYS if key in search_of(case).vary.ranges}
    bank = crossflow_of(case) if "rows" in ranges else None
    if bank and "passes" not in ranges and bank.rows % bank.routing.passes == 0:
        step = math.lcm(int(ranges["rows"].step or 1), bank.routing.passes)
        ranges["rows"] = replace(ranges["rows"], step=step)
    return ranges


def range_of(case: Case, key: str) -> Range:
    """Return the range of a key under `optimize.vary`, and whether all fins share its value."""
    search = search_of(case)
    span = search.vary.ranges[key]
    # Only the sizes of a fin have the key `equal`.
    own = getattr(span, "equal", key in (*WHOLE_PART_KEYS, *WALL_KEYS, *BASE_KEYS, "profile"))
    shared = (search.equal or _is_made_in_one_size(case)) if own is None else own
    return Range(span.min, span.max, span.step, shared=shared)


def _is_made_in_one_size(case: Case) -> bool:
    """Return whether the fins are made in one size, as a whole bank's and flat plates are."""
    search, fins, crossflow = search_of(case), case.fins, case.outside.crossflow
    if not fins or fins.lists or fins.zones or search.zones or search.vary.position:
        return False
    whole_bank = crossflow and crossflow.tubes_per_row
    flat = isinstance(outline_of(case), Rectangle | Sheet)
    return bool(whole_bank or flat) and count_of(case) >= FEWEST_IN_A_ZONE


def problem_of(case: Case, typed: schema.Optimize) -> OptimizationProblem:
    named = {"both": ("length", "thickness"), None: tuple(typed.vary.ranges) or ("length",)}
    update = case.mesh.update or ("regenerate" if typed.method == "hooke-jeeves" else "morph")
    ranges = {key: range_of(case, key) for key in typed.vary.ranges} | layout_ranges(case)
    if typed.vary.profile:  # the root's thickness, and then the share that each step leaves
        ranges |= {"thickness": ranges["profile"], "profile": Range(0.0, 1.0, shared=True)}
    return OptimizationProblem(
        objective=typed.objective or ("min-temperature" if heat_is_given(case) else "max-heat"),
        method=typed.method,
        ranges=ranges,
        limits=limits_of(case),
        local=typed.local,
        rules=named.get(typed.rule, (str(typed.rule),)) if typed.method == "rules" else (),
        regenerate=update == "regenerate",
        zones=typed.zones or (case.fins.zones if case.fins else None),
        within_range=bool(typed.within_range),
        prices=_prices(typed.prices) if typed.prices else None,
        safe=bool(typed.safe),
        by_zones=is_searched_by_zones(case),
        at=typed.at and probe_named(case, typed.at),
        profile_points=typed.vary.profile.points if typed.vary.profile else 0,
    )


def _prices(typed: schema.Prices) -> Prices:
    per_watt = (typed.electricity or 0.0) * (typed.hours or 0.0) / 1000
    return Prices(typed.fin_metal or 0.0, typed.tube or 0.0, per_watt)


def is_searched_by_zones(case: Case) -> bool:
    """Return whether what varies needs fins that are equal and evenly pitched within each zone.

    A tube's length needs that, so that the fins can keep their pitch, unless something else needs
    every fin to be solved by itself. They then keep their number.
    """
    search, fins = search_of(case), case.fins
    varied = search.vary.ranges.keys() & set(WHOLE_PART_KEYS)
    if is_extruded(case):
        return False
    if search.zones or (fins and fins.zones):
        return True
    if varied != {"tube_length"} or is_a_bank(case) or solves_the_air(case):
        return bool(varied)
    unequal = any(getattr(span, "equal", None) is False for span in search.vary.ranges.values())
    placed = search.vary.position or search.vary.count or (fins and fins.lists)
    return not (case.inside.surface == "end" or unequal or placed)


def probe_named(case: Case, typed: str) -> str | None:
    """Return the name of the probe or device that is meant, whatever its capitals, or None."""
    names = *case.probe_names, *(case.sources or ())
    return next((name for name in names if fold(name) == fold(typed)), None)


def widest_part(case: Case) -> tuple[Body, Design]:
    """Return the body with the widest tube that a search may try, and its smallest plates on it."""
    vary, body = search_of(case).vary, body_of(case)
    smallest = {key: span.min for key, span in vary.ranges.items() if key in outline_of(case).sizes}
    radius = np.array([required(vary.tube_diameter).max / 2])
    return body.resized(design_with_outline_sizes(case, smallest).changed(tube_radius=radius))
