"""Checks of the fins' type and of its correlations. Each yields (dotted key, cause)."""

import numpy as np

from finarray.case.checks.faults import Check, Faults, only_with, unless_extruded
from finarray.case.resolve.crossflow import (
    correlated,
    correlations_for,
    deepest_bank,
    radiates_to_the_gas,
)
from finarray.case.resolve.open_air import (
    has_a_correlation,
    solved_air_in_words,
    solves_the_air,
)
from finarray.case.resolve.part import base_of, design_of, fin_type_of, fins_of, kind_of, outline_of
from finarray.case.resolve.typical_sizes import TYPICAL
from finarray.case.schema import Case
from finarray.common import required
from finarray.geometry.stacked.fin_types import FIN_TYPES
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.physics.outside.catalogue import FRICTIONS, friction_for

_PLACE = "outside.crossflow"


def _surface_in_words(case: Case) -> str:
    outline, kind = outline_of(case), kind_of(case)
    noun = outline.noun if isinstance(outline, Plate) else "fin" if case.fins else "tube"
    return f"{noun}s" if kind in noun else f"{kind} {noun}s"


def why_no_pressure_drop(case: Case) -> str | None:
    """Return why the air's pressure drop across the bank cannot be computed, or None if it can."""
    if friction_for(kind_of(case), correlated(case, kind_of(case))):
        return None
    return f"finarray has no source for that of {_surface_in_words(case)}; give crossflow.curves"


@only_with("fins")
def _keys_of_the_type(case: Case) -> Faults:
    fins = fins_of(case)
    for name, kind in FIN_TYPES.items():
        for key in kind.size_keys():
            if name == fins.type and getattr(fins, key) is None and name not in TYPICAL:
                yield f"fins.{key}", f"is missing, and {name} fins need it"
            elif name != fins.type and getattr(fins, key) is not None:
                yield f"fins.{key}", f"needs fins.type: {name}"


@unless_extruded
@only_with("fins")
def _type(case: Case) -> Faults:
    fins, kind = fins_of(case), FIN_TYPES[fins_of(case).type or "plain"]
    if not kind.outline:
        return
    if outline_of(case).name != kind.outline:
        needed = "fins.outline: sheet" if kind.outline == "sheet" else "round fins on a tube"
        yield "fins.type", f"{kind.name} needs {needed}"
        return
    root, outside = base_of(case).outer, case.outside
    faults = list(fin_type_of(case).faults(root, design_of(case).length))
    yield from ((f"fins.{key}", cause) for key, cause in faults)
    if kind.outline != "round":
        return
    lengths = case.optimize.vary.ranges.get("length") if case.optimize else None
    for end in ("min", "max") if lengths and not faults else ():
        for key, cause in fin_type_of(case).faults(root, np.array([getattr(lengths, end)])):
            yield f"optimize.vary.length.{end}", f"there fins.{key} {cause}"
    for clash, name in (
        (fins.profile != "rectangular", "a tapered profile"),
        (case.optimize and case.optimize.method == "rules", "method: rules"),
        (solves_the_air(case), solved_air_in_words(case)),
        (
            outside.mutual and not radiates_to_the_gas(case),
            "radiation between the fins; set outside.radiation: surroundings",
        ),
    ):
        if clash:
            yield "fins.type", f"{kind.name} fins cannot be combined with {name}"


@unless_extruded
def _correlation(case: Case) -> Faults:
    """Refuse fins and air that no correlation covers, and say what to give instead."""
    typed = case.outside.crossflow
    if not case.tube or not has_a_correlation(case):
        return
    fins, suited = _surface_in_words(case), correlations_for(case, kind_of(case))
    if not typed and not suited:
        key = "outside.still_air" if case.outside.still_air else "outside.wind"
        yield key, f"finarray has no correlation for {fins}; give outside.h"
    elif not typed or typed.h or typed.curves:
        return
    elif not suited:
        yield _PLACE, f"finarray has no correlation for {fins}; give crossflow.h or curves"
    elif typed.correlation not in (None, *suited) and case.fins:
        where = "" if typed.staggered else " in line"
        yield f"{_PLACE}.correlation", f"was not fitted to {fins}{where}; use {' or '.join(suited)}"


@only_with("outside.crossflow")
def _friction(case: Case) -> Faults:
    typed, bank = required(case.outside.crossflow), deepest_bank(case)
    key, chosen = f"{_PLACE}.pressure_drop_correlation", typed.pressure_drop_correlation
    if chosen and bank.f:
        yield key, "give only one of it and curves that hold f"
    elif chosen and kind_of(case) not in ("round", "serrated"):
        yield key, f"is for round fins, and not for {_surface_in_words(case)}"
    elif chosen and FRICTIONS[chosen].staggered_only and not bank.staggered and bank.rows > 1:
        yield key, f"{chosen} is for staggered tubes; use genic"
    if typed.curves and not bank.pitch_parallel:
        yield f"{_PLACE}.curves", "needs both of the bank's pitches, for its hydraulic diameter"
    if typed.fan_curve and bank.pitch_normal and (cause := why_no_pressure_drop(case)):
        yield f"{_PLACE}.fan_curve", f"needs the air's pressure drop, but {cause}"


CHECKS: tuple[Check, ...] = (_keys_of_the_type, _type, _correlation, _friction)
