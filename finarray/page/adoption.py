"""Put a search's design into the form, in the keys and the units that the user typed."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from finarray.case import units
from finarray.case.resolve.part import base_of
from finarray.common import required
from finarray.output.result import Result
from finarray.page.draft import Draft, as_text, leaves
from finarray.page.field_units import kind_of, unit_names
from finarray.page.form import fields

type Rounding = Callable[[float], int]

EXACT = 11  # significant digits, which are enough to reproduce the search's figures
_TYPED_DIGITS = 7  # a size with no more than these was not computed: it is a bound, or a step


def changes(result: Result, digits: int, rounding: Rounding = round) -> Draft:
    """Return the new text of each field that the design alters; empty for one that has to go.

    Args:
        result: Of a search.
        digits: How many significant digits the sizes keep.
        rounding: `round`, `math.floor` or `math.ceil`.
    """
    before, after = (dict(leaves(data, "")) for data in (result.case, required(result.design)))
    _keep_the_users_keys(before, after, result)
    system, found = result.solved_case.units or "si", {}
    for key in before | after:
        if key.split(".")[0] in ("optimize", "sweep", "operating_points") or _same(
            before.get(key), after.get(key)
        ):
            continue
        found[key] = as_text(_written(key, after.get(key, ""), system, digits, rounding))
    rivals = (rival for key, text in found.items() if text for rival in fields()[key].replaces)
    return dict.fromkeys(rivals, "") | found


def applied(draft: Draft, changed: Draft) -> Draft:
    """Return the draft with these changes made. A field whose new text is empty is removed."""
    return {key: text for key, text in (draft | changed).items() if text}


def _keep_the_users_keys(before: dict[str, Any], after: dict[str, Any], result: Result) -> None:
    """Restate the design in `after` with the keys that the user typed in `before`.

    A design gives its fins' `length`, and often their `count`, where the user may have typed a
    height, an outer diameter or a pitch.
    """
    if not result.fins:
        return
    base = base_of(result.solved_case)
    if "fins.length" in after and "fins.height" in before:
        after["fins.height"] = after.pop("fins.length")
    elif "fins.length" in after and "fins.outer_diameter" in before:
        after["fins.outer_diameter"] = (
            2 * (base.outer + np.array(after.pop("fins.length")))
        ).tolist()
    spacing = next((key for key in ("fins.pitch", "fins.per_length") if key in before), None)
    stacked = not required(result.setup).extruded  # an extrusion's design keeps its count
    if stacked and spacing and base.length and "fins.positions" not in after:
        pitch = after.pop("fins.pitch", None) or base.length / after.pop("fins.count")
        after[spacing] = pitch if spacing == "fins.pitch" else 1 / pitch


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9)
    return bool(old == new)


# Rounded so that the tube still holds its last fin.
_ROUNDING: dict[str, Rounding] = {
    "fins.pitch": math.floor,
    **dict.fromkeys(("fins.per_length", "tube.length", "wall.length"), math.ceil),
}


def _written(key: str, value: Any, system: str, digits: int, rounding: Rounding) -> Any:
    """Return a value in SI as text with the field's unit.

    A size at a bound, or on a step, is written exactly, in the other system's unit if need be.
    """
    if isinstance(value, list):
        return [_written(key, each, system, digits, rounding) for each in value]
    if isinstance(value, dict):  # probes by name, which have to stay on the surface that they mark
        return {name: _written(key, each, system, EXACT, round) for name, each in value.items()}
    if not isinstance(value, float):
        return value
    kind, names = kind_of(key), unit_names(key)
    in_units = {
        unit: value / units.conversion(unit, kind)[0] if kind else value
        for unit in (names.get(each, "") for each in (system, "si", "us"))
    }
    for unit, number in in_units.items():
        if math.isclose(float(f"{number:.{_TYPED_DIGITS}g}"), number, rel_tol=1e-13):
            return f"{number:.{_TYPED_DIGITS}g} {unit}".strip()
    unit, number = next(iter(in_units.items()))
    if key == "fins.positions":  # they are large beside the gaps between them
        digits, rounding = digits + 2, round
    step = 10.0 ** (math.floor(math.log10(abs(number))) + 1 - digits)
    number = _ROUNDING.get(key, rounding)(round(number / step, 3)) * step
    return f"{float(f'{number:.{digits}g}'):.15g} {unit}".strip()
