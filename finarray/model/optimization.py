"""The `optimize` section of a case: the objective, what may vary, and the limits."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# Groups of keys under `optimize.vary`.
SPACING_KEYS = ("pitch", "tube_length")
LAYOUT_KEYS = ("rows", "tubes_per_row", "passes", "circuits")
BANK_KEYS = (*LAYOUT_KEYS, "velocity")
WHOLE_PART_KEYS = (*SPACING_KEYS, *BANK_KEYS)  # those that are searched by zones of equal fins
WALL_KEYS = ("tube_diameter", "wall_thickness")
BASE_KEYS = ("base_thickness", "base_width", "base_length")  # of an extrusion's flat base
INTEGER_KEYS = ("count", *LAYOUT_KEYS)
CUSTOM = "custom"  # the objective that is a Python function of the user's

type Corner = tuple[int, ...]  # for each input that has a tolerance: its low end (-1), or high (1)


@dataclass(frozen=True)
class Range:
    """The values that one key under `optimize.vary` may take, in SI units."""

    low: float
    high: float
    step: float | None = None  # the design delivered is a whole multiple of this
    shared: bool = False  # whether all fins have one value

    @property
    def multiples(self) -> range:
        """The integers n for which n × step lies in the range. Without a step, it is taken as 1."""
        step = self.step or 1
        return range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)

    @property
    def reachable(self) -> tuple[float, float]:
        """The least and the greatest value in the range that are multiples of the step, if any."""
        if not self.step:
            return self.low, self.high
        return self.multiples[0] * self.step, self.multiples[-1] * self.step


@dataclass(frozen=True)
class Prices:
    """The prices for the objective min-cost, in any one currency."""

    fin_metal: float  # for a kilogram
    tube: float  # for a metre
    fan_power: float  # for a watt, over all the hours of running


@dataclass(frozen=True, eq=False)
class OwnFunction:
    """A user's function of a candidate, and the scale on which a search takes its value.

    A search works with the logarithms of positive quantities. The value f may have any sign, so
    asinh((f - origin) / scale) stands for such a logarithm.
    """

    call: Callable[[Any], float]
    origin: float = 0.0  # of a limit, its bound
    scale: float = 1.0

    def as_logarithm(self, value: float) -> float:
        return math.asinh((value - self.origin) / self.scale)

    def of_logarithm(self, logarithm: float) -> float:
        return self.origin + self.scale * math.sinh(logarithm)


class OwnLimit(NamedTuple):
    """One bound on a user's function."""

    function: OwnFunction
    sign: int  # 1 if its value may be at most its origin, and -1 if it has to be at least that


class OwnParts(NamedTuple):
    """The Python functions that a program adds to a case's search."""

    objective: OwnFunction | None = None
    limits: Mapping[str, OwnLimit] = {}  # by their keys in the result
    asks_to_stop: Callable[[Any], bool] | None = None  # is given each candidate


@dataclass(frozen=True)
class OptimizationProblem:
    """The objective, variables, limits and options of a search, in SI units."""

    objective: str
    method: str
    ranges: Mapping[str, Range]  # by key under `optimize.vary`
    limits: Mapping[str, float]  # by key under `optimize.limits`
    local: bool  # keep the optimum nearest the start
    rules: tuple[str, ...]  # those that `method: rules` applies
    regenerate: bool  # whether gmsh builds each candidate's mesh, or one mesh is moved
    zones: int | None = None  # the fins of each of so many equal parts of the tube are alike
    within_range: bool = False  # whether the air side's correlations must stay in their ranges
    prices: Prices | None = None
    safe: bool = False  # whether limits hold at the unfavourable ends of ranges and tolerances
    by_zones: bool = False  # whether what varies needs fins that are equal within each zone
    at: str | None = None  # the probe or device whose temperature the objective is
    profile_points: int = 0  # of a free profile. The range of "thickness" is then that profile's.
    # Under `safe`, by operating point and limit, the corners of the tolerances at which it holds.
    corners: Mapping[tuple[str, str], tuple[Corner, ...]] = field(default_factory=dict)
    own: OwnParts = OwnParts()

    @property
    def has_discrete_variables(self) -> bool:
        """Whether anything that varies is a count or has a step."""
        return any(each.step or key in INTEGER_KEYS for key, each in self.ranges.items())
