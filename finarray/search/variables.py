"""The map between a design and the vector x that an optimisation method moves."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from finarray.common import Array, Mask, required
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned.resizing import THICKEST_WALL, wall_share
from finarray.model.model import Model

# A size moves by ratios, so one step suits large and small alike: x = ln(size / scale + SHIFT).
# The shift keeps a fin that is better gone from slowing down on its way to its lower bound.
_SHIFT = 0.1
FORWARD_STEP = 1e-5  # of a one-sided difference, relative to the variable's `typical` size


@dataclass(frozen=True)
class SearchVariable:
    """One key under `optimize.vary`, with its bounds and its place in x.

    All its sizes are in the design's terms, which for a plate differ from those that are typed.
    """

    key: str
    declared: Variable
    low: float
    high: float
    step: float | None  # on which the part can be made
    shared: bool  # whether all fins have one value
    scale: float  # a typical value
    place: slice = field(compare=False)  # in x
    width: int  # how many entries of x it has

    @property
    def name(self) -> str:
        """The name of the design's array that it sets."""
        return self.declared.name

    @property
    def by_ratio(self) -> bool:
        """Whether x holds its logarithm."""
        return self.declared.scale is None

    def to_x(self, values: Array) -> Array:
        return np.log(values / self.scale + _SHIFT) if self.by_ratio else values / self.scale

    def from_x(self, x: Array) -> Array:
        return self.scale * (np.exp(x) - _SHIFT if self.by_ratio else x)

    def from_x_derivative(self, x: Array) -> Array:
        return self.scale * (np.exp(x) if self.by_ratio else np.ones_like(x))

    def is_at(self, design: Design, *bounds: float) -> Mask:
        """Return, for each listed fin, whether this size is at one of these values."""
        values, ends = design[self.name][:, None], np.array(bounds)
        return (np.abs(values - ends) <= 1e-4 * (ends if self.by_ratio else self.scale)).any(axis=1)

    def in_steps(self, design: Design) -> Array:
        """Return how many manufacturing steps make up each of the design's values."""
        return (design[self.name] + self.declared.origin) / required(self.step)

    def of_steps(self, steps: Array) -> Array:
        """Return the design's values for these numbers of manufacturing steps."""
        return (steps * required(self.step)).round(12) - self.declared.origin

    def typical(self, design: Design, entry: int) -> float:
        """Return the size against which to choose a finite difference's step for this entry."""
        return self.declared.scale or float(design[self.name][entry])

    def nudged(self, design: Design, entry: int, amount: float) -> Design:
        """Return the design with one entry made larger. A shared entry moves all the fins."""
        values = design[self.name].copy()
        values[slice(None) if self.shared else entry] += amount
        return design.changed(**{self.name: values})


class DesignSpace:
    """The continuous variables of one search. Iterate over it for them.

    Args:
        model: Its `optimization` says what varies.
        start: All that does not vary stays as it is here.
        held: Keys under `optimize.vary` that stay as they are too.
    """

    def __init__(self, model: Model, start: Design, held: frozenset[str] = frozenset()) -> None:
        self.start, declared = start, model.variables(start)
        self._variables: dict[str, SearchVariable] = {}
        end = 0
        for key, allowed in required(model.optimization).ranges.items():
            if key in held or key not in declared:  # as a whole number is, or a pitch that is fixed
                continue
            variable, values = declared[key], start[declared[key].name]
            low, high = variable.from_typed(allowed.low), variable.from_typed(allowed.high)
            shared = allowed.shared and (variable.per_fin or len(values) == 1)
            place = slice(end, end + (1 if shared else len(values)))
            end = place.stop
            self._variables[variable.name] = SearchVariable(
                key=key,
                declared=variable,
                low=low,
                high=high,
                step=allowed.step and allowed.step / variable.factor,
                shared=shared,
                scale=variable.scale or float(np.clip(values.mean(), low, high)),
                place=place,
                width=place.stop - place.start,
            )
        self.lower = self._joined(lambda v: v.to_x(np.full(v.width, v.low)))
        self.upper = self._joined(lambda v: v.to_x(np.full(v.width, v.high)))

    def __iter__(self) -> Iterator[SearchVariable]:
        return iter(self._variables.values())

    def __len__(self) -> int:
        return len(self._variables)

    @property
    def by_name(self) -> Mapping[str, SearchVariable]:
        """The variables, by the name of the design's array that each sets."""
        return self._variables

    def _joined(self, part: Callable[[SearchVariable], Array]) -> Array:
        return np.concatenate([np.empty(0), *map(part, self)])

    def vector(self, design: Design) -> Array:
        """Return the x of a design, brought within the bounds. A shared size takes its mean."""

        def part(v: SearchVariable) -> Array:
            return v.to_x(design[v.name].mean(keepdims=True) if v.shared else design[v.name])

        x = self._joined(part)  # a size at its bound must stay there, whatever the round-off
        return np.select(
            [x < self.lower + 1e-9, x > self.upper - 1e-9], [self.lower, self.upper], x
        )

    def design(self, x: Array) -> Design:
        """Return the design at x."""
        arrays = {}
        for v in self:
            values = v.from_x(x[v.place])
            values[x[v.place] <= self.lower[v.place]] = v.low
            values[x[v.place] >= self.upper[v.place]] = v.high
            arrays[v.name] = values.repeat(len(self.start[v.name])) if v.shared else values
        return self.start.changed(**arrays)

    def chain(self, x: Array, by_name: Mapping[str, Array]) -> Array:
        """Return a gradient in x, from the derivatives by each of the design's arrays."""
        return self._joined(lambda v: by_name[v.name] * v.from_x_derivative(x[v.place]))


def fitted(model: Model, design: Design, held: frozenset[str] = frozenset()) -> Design:
    """Return the design within the bounds and, as far as its variables allow, free of overlaps."""
    space = DesignSpace(model, design, held)
    design = _with_a_bore(model, space, space.design(space.vector(design)))
    if model.part.base.length is None or not design.count:
        return design
    length = space.by_name.get("tube_length") if "position" in design else None
    if length and not _has_room(model, design.changed(thickness=_thinnest(space, design))):
        design = design.changed(tube_length=np.array([length.high]))
    span = model.part.span(design)
    position, thickness, pitch = map(space.by_name.get, ("position", "thickness", "pitch"))
    if position and not _has_room(model, design):
        margin = span / design.count / 2
        ends = max(position.low, margin), min(position.high, span - margin)
        design = design.changed(position=np.linspace(*ends, design.count))
    if thickness:
        for _ in range(200):
            if _has_room(model, design):
                break
            design = design.changed(thickness=np.maximum(0.95 * design.thickness, thickness.low))
    if pitch and not _has_room(model, design):
        roomy = 2 * model.part.bulge * design.thickness.max()
        design = design.changed(pitch=np.array([min(roomy, pitch.high)]))
    return design


def _thinnest(space: DesignSpace, design: Design) -> Array:
    """Return the least thickness [m] that each listed fin may have."""
    thickness = space.by_name.get("thickness")
    return np.full(design.count, thickness.low) if thickness else design.thickness


def _with_a_bore(model: Model, space: DesignSpace, design: Design) -> Design:
    """Return the design with a thinner wall or a wider tube, if its wall would close the bore."""
    for name, end in (("wall_thickness", "low"), ("tube_radius", "high")):
        if name in space.by_name and wall_share(model.part.base, design) > THICKEST_WALL:
            design = design.changed(**{name: np.array([getattr(space.by_name[name], end)])})
    return design


def _has_room(model: Model, design: Design) -> bool:
    return bool(model.part.clearances(design).min() > 0.01 * design.thickness.min())
