"""Writes the design that a search has found back into the case that asked for it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from finarray.case import schema
from finarray.case.operating_points import for_a_rating
from finarray.case.resolve.crossflow import crossflow_of
from finarray.case.resolve.part import base_of, support_of
from finarray.case.schema import Case, Section
from finarray.common import Array, required
from finarray.conditions.outside import Crossflow
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.flat import from_edge_to_edge
from finarray.geometry.finned.sizes import centred, count_at, evenly_spaced, fills
from finarray.geometry.stacked.zones import ZonedFins
from finarray.model.model import Model
from finarray.model.optimization import LAYOUT_KEYS


def with_design_of(case: Case, model: Model) -> Case:
    """Return the case with the model's fins, tube and bank, and with no search or sweep."""
    model = model.resized()
    changes: dict[str, Any] = {"optimize": None, "sweep": None}
    changes["tube" if case.tube else "wall" if case.wall else "base"] = _base_with_sizes_of(
        case, model
    )
    if case.fins:
        keys = _size_keys(model) | _position_keys(model, model.span)
        changes["fins"] = case.fins.model_copy(
            update=keys | _keys_with_tolerances(case, model, keys)
        )
    if model.outside.bank:
        crossflow = required(case.outside.crossflow).model_copy(
            update=_bank_keys(case, model.outside.bank)
        )
        changes["outside"] = case.outside.model_copy(update={"crossflow": crossflow})
    if case.probe_names:
        moved = (tuple(round(each, 12) for each in point) for point in model.as_built().probes)
        changes["probes"] = dict(zip(case.probe_names, moved))
    if case.operating_points:
        changes["operating_points"] = for_a_rating(case.operating_points)
    return case.model_copy(update=changes)


def _base_with_sizes_of(case: Case, model: Model) -> Section:
    """Return the case's tube or wall with the model's sizes, under the keys that were typed."""
    typed, base, start = support_of(case), model.part.base, base_of(case)
    if case.base:
        return typed.model_copy(
            update={"width": base.length, "length": base.width, "thickness": base.outer}
        )
    keys: dict[str, Any] = {"length": model.span} if typed.length else {}
    if (base.inner, base.outer) == (start.inner, start.outer):
        return typed.model_copy(update=keys)
    if case.wall:
        return typed.model_copy(update=keys | {"thickness": base.wall_thickness})
    outer, inner = base.wall_outer, base.inner or 0.0
    sizes = {"outer_radius": outer, "outer_diameter": 2 * outer, "wall_thickness": outer - inner}
    sizes |= {"inner_radius": inner, "inner_diameter": 2 * inner}
    given = [key for key in sizes if getattr(typed, key)] or ["outer_diameter", "wall_thickness"]
    return typed.model_copy(
        update=keys | {key: round(sizes[key], 15) for key in given} | {"pipe": None}
    )


def _bank_keys(case: Case, bank: Crossflow) -> dict[str, Any]:
    """Return the keys under `outside.crossflow` that a search may have changed."""
    keys: dict[str, Any] = {"rows": bank.rows}
    if case.optimize and case.optimize.vary.velocity:
        keys |= {"velocity": bank.velocity, "mass_flow": None, "volume_flow": None}
    typed, found = asdict(crossflow_of(case).routing), asdict(bank.routing)
    keys |= {key: found[key] for key in LAYOUT_KEYS[1:] if found[key] != typed[key]}
    if len(keys.get("tubes_per_row", ())) == 1:
        (keys["tubes_per_row"],) = keys["tubes_per_row"]
    return keys


def _keys_with_tolerances(case: Case, model: Model, keys: dict[str, Any]) -> dict[str, Any]:
    """Return the changes that restate the fins' `keys` by those that have a tolerance."""
    restated: dict[str, Any] = {}
    wanted = {key.removeprefix("fins.") for key in case.tolerances or ()}
    if "outer_diameter" in wanted:
        diameters = _short(model.part.outer_sizes(model.design))
        restated |= {"length": None, "outer_diameter": diameters}
    if wanted & {"pitch", "per_length"} and not keys["positions"]:
        pitch = keys["pitch"] or model.span / keys["count"]
        if model.is_extruded and model.fin_count > 1:
            pitch = float(np.diff(model.design.position)[0])
        restated |= {"count": None, "pitch": None}
        restated |= {"pitch": pitch} if "pitch" in wanted else {"per_length": 1 / pitch}
    return restated


def _short(values: Array) -> Any:
    """Return one value for fins that are all alike, and otherwise one for each."""
    return float(values[0]) if np.ptp(values) == 0 else tuple(values.tolist())


def _size_keys(model: Model) -> dict[str, Any]:
    body, design = model.part, model.design
    reaches = {key: _short(values) for key, values in body.reaches(design).items()}
    keys = {"thickness": _short(design.thickness), "height": None, "outer_diameter": None}
    keys |= {"outline": schema.Outline(**reaches)} if model.has_plates and reaches else reaches
    keys["tip_ratio"] = (
        _short(design.tip_ratio) if body.profile in ("trapezoidal", "parabolic") else None
    )
    return keys | {"profile": body.profile}


def _position_keys(model: Model, span: float) -> dict[str, Any]:
    """Return the simplest keys that place the model's fins: a count, a pitch or positions."""
    design, pitch = model.design, model.pitch
    keys: dict[str, Any] = dict.fromkeys(("count", "pitch", "per_length", "positions", "zones"))
    count = model.fin_count
    if isinstance(model.geometry, ZonedFins):
        pitch = float(design.pitch[0])
        keys["zones"] = design.count if design.count > 1 else None
        return keys | ({"count": count} if fills(count, pitch, span) else {"pitch": pitch})
    even = evenly_spaced(count, model.part.base.length)
    if isinstance(model.geometry, Extrusion):
        even = (
            design.position
            if model.geometry.is_round
            else from_edge_to_edge(design.thickness, span)
        )
    if np.allclose(design.position, even, 1e-14, 0):
        return keys | {"count": count}
    room = span - design.thickness.max() + (pitch or 0) if model.is_extruded else span
    at_pitch = pitch and count == count_at(pitch, room)
    if pitch and at_pitch and np.array_equal(design.position, centred(count, pitch, span)):
        return keys | {"pitch": pitch}
    return keys | {"count": count, "positions": tuple(design.position.tolist())}
