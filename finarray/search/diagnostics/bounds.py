"""Which variables of a design have reached their bounds, in words."""

from collections.abc import Iterator

import numpy as np

from finarray.common import Indices, required
from finarray.geometry.design import Design
from finarray.geometry.stacked.zones import ZonedFins
from finarray.model.bank_layout import BankLayout, apply_bank_layout
from finarray.model.model import Model
from finarray.model.optimization import Range
from finarray.search.correlation_ranges import RangeEnd
from finarray.search.criteria import Criteria
from finarray.search.variables import DesignSpace


def all_at_bounds(model: Model, design: Design) -> bool:
    """Return whether everything that varies is at one of its bounds."""
    if any(value not in allowed.reachable for _, value, allowed in _whole_numbers(model, design)):
        return False
    return all(v.is_at(design, v.low, v.high).all() for v in DesignSpace(model, design))


def at_bounds(model: Model) -> Iterator[str]:
    """Yield a phrase, such as "length of fins 1–3 at its max", for each bound that is reached."""
    design, ranges = model.part.relax_fin_count(model.design), required(model.optimization).ranges
    for variable in DesignSpace(model, design):
        for end, bound in _ends(ranges[variable.key]):
            there = np.flatnonzero(variable.is_at(design, variable.declared.from_typed(bound)))
            if variable.key == "profile":  # a share of 1 is only a stretch of even thickness
                if len(there) and end == "min":
                    start = (there[0] + 1) / variable.width
                    yield "profile at its min " + (
                        f"from {start:.0%} of the length" if start < 1 else "at the tip"
                    )
            elif len(there) and "taper" in design and variable.key == "thickness":
                yield f"profile at its {end} at the root"
            elif len(there):
                whose = f" of {_fins(model, there)}" if variable.declared.per_fin else ""
                yield f"{variable.key}{whose} at its {end}"
    for key, value, allowed in _whole_numbers(model, model.design):
        yield from (f"{key} at its {end}" for end, bound in _ends(allowed) if bound == value)


def at_ends_of_ranges(criteria: Criteria) -> Iterator[str]:
    """Yield a phrase for each end of a correlation's range that holds the design back."""
    formulas: dict[
        tuple[str, bool, str], list[str]
    ] = {}  # those that share an end are named together
    for end, limit in criteria.range_ends.items():
        if abs(criteria.violation(limit, criteria.model.design, {})) < 1e-3:
            formulas.setdefault((end.input, end.upper, end.point), []).append(end.formula)
    return (str(RangeEnd(" and ".join(names), *end)) for end, names in formulas.items())


def _ends(allowed: Range) -> list[tuple[str, float]]:
    """Return the keys and values of a range's two ends, or nothing if they are one value."""
    least, most = allowed.reachable
    return [("min", least), ("max", most)] if least < most else []


def _whole_numbers(model: Model, design: Design) -> Iterator[tuple[str, int, Range]]:
    """Yield the key, the value and the range of each whole number that varies."""
    ranges, bank = (
        required(model.optimization).ranges,
        apply_bank_layout(model.outside, design).bank,
    )
    values = {"count": model.part.fin_count(design)} | (BankLayout.of(bank).numbers if bank else {})
    return ((key, value, ranges[key]) for key, value in values.items() if key in ranges)


def _fins(model: Model, indices: Indices) -> str:
    """Return the name of some of the listed fins, such as "fins 1–3, 7" or "zone 2"."""
    if len(indices) == model.design.count:
        return "all fins" if model.fin_count > 1 else "the fin"
    runs = np.split(indices + 1, np.flatnonzero(np.diff(indices) > 1) + 1)
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    noun = "zone" if isinstance(model.geometry, ZonedFins) else "fin"
    return f"{noun}{'s' * (len(indices) > 1)} {listed}"
