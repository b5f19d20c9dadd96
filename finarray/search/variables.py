"""The map between a design and the vector that a search moves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from finarray.case.derived import Array, Indices, base_of, search_of
from finarray.case.design import Design, clearances
from finarray.case.schema import Case


@dataclass(frozen=True)
class Variable:
    """One entry of `optimize.vary`, in the terms of `Design`."""

    key: str
    size: str
    low: float
    high: float
    step: float | None
    shared: bool
    origin: float  # the key's value where the size is zero
    scale: float
    place: slice

    # Lengths and thicknesses move by ratios, so that one step suits large and small alike. The
    # shift keeps a fin that is better gone from slowing down on its way to the bound.
    def to_search(self, value: Array) -> Array:
        return np.log(value / self.scale + 0.1) if self.by_ratio else value / self.scale

    def to_size(self, x: Array) -> Array:
        return self.scale * (np.exp(x) - 0.1 if self.by_ratio else x)

    def stretch(self, x: Array) -> Array:
        return self.scale * (np.exp(x) if self.by_ratio else np.ones_like(x))

    @property
    def by_ratio(self) -> bool:
        return self.size in ("length", "thickness")


class Variables:
    def __init__(self, case: Case, start: Design, held: frozenset[str] = frozenset()) -> None:
        """The keys in `held`, and all sizes that do not vary, stay as they are in `start`."""
        search, base, self.start = search_of(case), base_of(case), start
        self.items: list[Variable] = []
        end = 0
        for key, span in search.vary.ranges.items():
            if key == "count" or key in held:
                continue
            size, origin = ("length", base.outer) if key == "major_radius" else (key, 0.0)
            low, high = span.min - origin, span.max - origin
            shared = key != "position" and (search.equal if span.equal is None else span.equal)
            scale = {"tip_ratio": 1.0, "position": (base.length or 1) / start.count}.get(key)
            scale = scale or float(np.clip(getattr(start, size).mean(), low, high))
            place = slice(end, end := end + (1 if shared else start.count))
            self.items.append(
                Variable(key, size, low, high, span.step, shared, origin, scale, place)
            )
        self.lower = self._each(lambda v: v.to_search(np.full(_width(v), v.low)))
        self.upper = self._each(lambda v: v.to_search(np.full(_width(v), v.high)))
        self.sizes = {v.size: v.shared for v in self.items}

    def _each(self, part: Callable[[Variable], Array]) -> Array:
        return np.concatenate([np.empty(0), *map(part, self.items)])

    def vector(self, design: Design) -> Array:
        def part(v: Variable) -> Array:
            values = getattr(design, v.size)
            return v.to_search(values.mean(keepdims=True) if v.shared else values)

        x = self._each(part)  # a size at its bound must stay there, whatever the round-off
        return np.select(
            [x < self.lower + 1e-9, x > self.upper - 1e-9], [self.lower, self.upper], x
        )

    def design(self, x: Array) -> Design:
        sizes = {}
        for v in self.items:
            values = v.to_size(x[v.place])
            values[x[v.place] <= self.lower[v.place]] = v.low
            values[x[v.place] >= self.upper[v.place]] = v.high
            sizes[v.size] = values.repeat(self.start.count) if v.shared else values
        return self.start.changed(**sizes)

    def chain(self, x: Array, slopes: dict[str, Array]) -> Array:
        """A gradient in x, from derivatives by size."""
        return self._each(lambda v: slopes[v.size] * v.stretch(x[v.place]))

    def at_bounds(self, design: Design) -> list[tuple[Variable, str, Indices]]:
        """For each variable and each of "min" and "max", which fins are there."""
        found = []
        for v in self.items:
            for name, bound in (("min", v.low), ("max", v.high)):
                there = np.abs(getattr(design, v.size) - bound) <= 1e-4 * (
                    bound if v.by_ratio else v.scale
                )
                if there.any() and v.low < v.high:
                    found.append((v, name, np.flatnonzero(there)))
        return found


def _width(variable: Variable) -> int:
    return variable.place.stop - variable.place.start


def fitted(case: Case, design: Design) -> Design:
    """The design brought within the bounds, with room round every fin if the fins may move."""
    variables, span = Variables(case, design), base_of(case).length
    design = variables.design(variables.vector(design))
    by_size = {v.size: v for v in variables.items}
    if span is None:
        return design
    if (v := by_size.get("position")) and not _has_room(case, design):
        margin = span / design.count / 2
        ends = max(v.low, margin), min(v.high, span - margin)
        design = design.changed(position=np.linspace(*ends, design.count))
    if v := by_size.get("thickness"):
        for _ in range(200):
            if _has_room(case, design):
                break
            design = design.changed(thickness=np.maximum(0.95 * design.thickness, v.low))
    return design


def _has_room(case: Case, design: Design) -> bool:
    return bool(clearances(case, design).min() > 0.01 * design.thickness.min())
