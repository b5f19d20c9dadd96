"""Checks of a search over the whole part: its tube, its profile, its probes and its conditions.

Each yields (dotted key, cause) for a fault.
"""

from finarray import measures
from finarray.case.checks.faults import Check, Faults, only_with
from finarray.case.resolve.open_air import solved_air_in_words, solves_the_air
from finarray.case.resolve.part import base_of, outline_of, wall_material
from finarray.case.resolve.search import is_searched_by_zones, probe_named, search_of, widest_part
from finarray.case.schema import Case
from finarray.common import required
from finarray.geometry.finned.resizing import THICKEST_WALL
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.hints import likely
from finarray.model.optimization import WALL_KEYS


@only_with("optimize")
def _wall(case: Case) -> Faults:
    search, base = search_of(case), base_of(case)
    diameter, wall = search.vary.tube_diameter, search.vary.wall_thickness
    if not (diameter or wall) or case.base:
        return
    key = "optimize.vary." + next(key for key in WALL_KEYS if key in search.vary.ranges)
    if diameter and case.wall:
        yield key, "a flat wall has none; vary wall_thickness"
        return
    if wall and not (base.wall_thickness and (base.inner or case.wall)):
        cause = (
            "give wall.thickness" if case.wall else "give the tube a bore, by tube.wall_thickness"
        )
        yield "optimize.vary.wall_thickness", f"there is no wall to start from; {cause}"
        return
    if (search.objective or "").startswith("effectiveness"):
        yield key, "an effectiveness is for one size of tube; use max-heat or min-mass"
    if diameter and case.outside.biot is not None:
        yield key, "would change the h that outside.biot stands for; give outside.h"
    if (
        search.objective == "min-mass"
        and base.wall_thickness
        and wall_material(case).density is None
    ):
        yield "optimize.objective", "counts the wall as its sizes vary, so needs its density"
    radius, thinnest = (
        diameter.max / 2 if diameter else base.wall_outer,
        wall.min if wall else base.wall_thickness,
    )
    if case.tube and base.inner and thinnest > THICKEST_WALL * radius:
        yield (
            key,
            f"a wall of {measures.size(thinnest)} leaves no bore in a tube of "
            f"{measures.size(2 * radius)}",
        )
    if diameter and case.fins and isinstance(outline_of(case), Plate):
        body, design = widest_part(case)
        for _, cause in required(body.plate).faults(design):
            yield (
                "optimize.vary.tube_diameter.max",
                f"on so wide a tube the plates have no room: {cause}",
            )


@only_with("optimize.vary.profile", "fins")
def _profile(case: Case) -> Faults:
    search, fins = search_of(case), required(case.fins)
    for clash, name in (
        (search.vary.thickness, "optimize.vary.thickness, since the profile sets the thickness"),
        (search.vary.tip_ratio, "optimize.vary.tip_ratio, since the profile sets the thickness"),
        (fins.outline, "plates or sheets, which are of even thickness"),
        (fins.type not in (None, "plain"), f"{fins.type} fins, which are of even thickness"),
    ):
        if clash:
            yield "optimize.vary.profile", f"cannot be combined with {name}"


@only_with("optimize.limits.outer_diameter")
def _outer_diameter(case: Case) -> Faults:
    search, base, key = search_of(case), base_of(case), "optimize.limits.outer_diameter"
    if case.base:  # `checks.extrusion` names the limit that it has instead
        return
    if case.wall or not outline_of(case).has_rim:
        yield key, "needs a tube whose fins have a rim"
        return
    diameter = search.vary.tube_diameter
    least = 2 * base.sleeve + (diameter.min if diameter else 2 * base.wall_outer)
    if required(search.limits.outer_diameter) <= least:
        yield key, f"must be larger than the tube's own {measures.size(least)}"


@only_with("optimize")
def _probes(case: Case) -> Faults:
    search = search_of(case)
    named = {f"optimize.limits.probes.{name}": name for name in search.limits.probes or ()}
    for key, name in (named | ({"optimize.at": search.at} if search.at else {})).items():
        if probe_named(case, name) is None:
            yield key, _why_no_probe(case, name)
    if search.at and search.objective != "min-temperature":
        yield "optimize.at", "applies only to the objective min-temperature"
    for name, ends in (search.limits.probes or {}).items():
        if ends.min is None and ends.max is None:
            yield f"optimize.limits.probes.{name}", "needs min or max"
        elif ends.min is not None and ends.max is not None and ends.min >= ends.max:
            yield f"optimize.limits.probes.{name}", "min must be below max"


def _why_no_probe(case: Case, name: str) -> str:
    names, what = (
        [*case.probe_names, *(case.sources or ())],
        "probe" + " or device" * bool(case.sources),
    )
    if not names:
        return f"there is no probe {name[:60]!r}; name it, as in probes: {{name: [r, z]}}"
    near = likely(name, names)
    listed = f"{'they' if case.sources else 'the probes'} are {', '.join(names)}"
    return f"there is no {what} {name[:60]!r}; " + (f"did you mean {near[0]}?" if near else listed)


@only_with("optimize", "operating_points")
def _operating_points(case: Case) -> Faults:
    search = search_of(case)
    if (search.objective or "").startswith("effectiveness"):
        yield "optimize.objective", "this ratio is for one operating point; use max-heat"
    if search.method in ("rules", "golden-section"):
        yield "optimize.method", "for several operating points use hooke-jeeves or gradient"
    flows = {f"outside.crossflow.{key}" for key in ("velocity", "mass_flow", "volume_flow")}
    if search.vary.velocity and any(
        flows & each.keys() for each in required(case.operating_points).values()
    ):
        yield "optimize.vary.velocity", "cannot vary, since an operating point sets the air's flow"


@only_with("tolerances")
def _tolerances(case: Case) -> Faults:
    if solves_the_air(case):
        yield "tolerances", f"cannot be combined with {solved_air_in_words(case)}; sweep the input"
    if not case.optimize:
        return
    search, vary = case.optimize, case.optimize.vary
    moved = vary.position or (vary.tube_length and not is_searched_by_zones(case))
    for keys, clash, cause in (
        ("fins.pitch fins.per_length", moved, "the search places the fins one by one"),
        ("fins.tip_ratio fins.profile", vary.profile, "the search frees the profile"),
        (
            "fins.thickness",
            vary.profile and search.safe,
            "optimize.safe cannot take it for a free profile",
        ),
        (
            "outside.crossflow.mass_flow outside.crossflow.volume_flow",
            vary.velocity,
            "the search sets the air's velocity",
        ),
    ):
        for key in required(case.tolerances).keys() & keys.split() if clash else ():
            yield f"tolerances.{key}", f"cannot apply, since {cause}"
    if search.safe and search.method in ("rules", "golden-section"):
        yield "optimize.method", "to design for tolerances use hooke-jeeves or gradient"


CHECKS: tuple[Check, ...] = (
    _wall,
    _profile,
    _outer_diameter,
    _probes,
    _operating_points,
    _tolerances,
)
