"""The sets of conditions under which a search judges each candidate.

The main job has one: the case as it was typed. Each operating point is another. Under
`optimize.safe`, a limit is judged in a scenario of its own, in which the correlations and the
inputs that have tolerances are at their unfavourable ends.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from finarray.common import required
from finarray.errors import InputError
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import FIN_SHAPE, count_at
from finarray.model.model import Model, Tolerance
from finarray.model.optimization import Corner
from finarray.solver.uncertainty import biased

# Which end of its range of uncertainty the h inside takes, and which the h outside:
# -1 for the low end, 0 for the correlation's own value, and 1 for the high end.
type Biases = tuple[int, int]
UNBIASED = 0, 0


@dataclass(frozen=True)
class Shift:
    """How a part as it is made differs from its design.

    Each of the named arrays grows by a share of itself, and by an amount in its own unit.
    """

    shares: Mapping[str, float] = field(default_factory=dict)
    amounts: Mapping[str, float] = field(default_factory=dict)

    def __add__(self, other: "Shift") -> "Shift":
        def added(ours: Mapping[str, float], theirs: Mapping[str, float]) -> dict[str, float]:
            return {name: ours.get(name, 0.0) + theirs.get(name, 0.0) for name in {*ours, *theirs}}

        return Shift(added(self.shares, other.shares), added(self.amounts, other.amounts))

    def scale(self, name: str) -> float:
        """Return the derivative of a shifted array by the design's own."""
        return 1 + self.shares.get(name, 0.0)

    def __call__(self, design: Design) -> Design:
        """Return the design as it is made."""
        names = [name for name in self.amounts if name in design]
        if not names:
            return design
        made = design.changed(**{n: self.scale(n) * design[n] + self.amounts[n] for n in names})
        made = made.changed(tip_ratio=made.tip_ratio.clip(0, 1))
        if "fin_count" in made and made.count and {"pitch", "tube_length"} & set(names):
            count = count_at(float(made.pitch[0]), float(made.tube_length[0]))
            return made.changed(fin_count=np.array([float(count)]))
        return made


@dataclass(frozen=True, eq=False)
class Scenario:
    """One set of conditions for a search's candidates.

    Attributes:
        model: The search's model under these conditions. Its own design is only the start.
        point: The name of the operating point, or "" if the case has none.
        label: What is added to a quantity's name, to tell its value here from those elsewhere.
        shift: From a candidate's design to the one that is solved here.
        biases, corner: The ends of the correlations' ranges and of the tolerances that it takes.
    """

    model: Model
    point: str = ""
    label: str = ""
    shift: Shift = Shift()
    biases: Biases = UNBIASED
    corner: Corner = ()

    @property
    def is_unfavourable(self) -> bool:
        return self.biases != UNBIASED or bool(self.corner)

    def model_of(self, design: Design) -> Model:
        """Return the model that the solver takes for a candidate in this scenario."""
        return self.model.with_design(self.shift(design)).as_built()

    def at_worst(self, biases: Biases, corner: Corner) -> "Scenario":
        """Return this operating point with its h and its inputs at these ends of their ranges."""
        model, shift, label = self.model, self.shift, self.label
        if corner:
            model = _under_conditions_of(model, required(model.tolerances).shifted(corner))
            shift += shift_to(self.model, corner)
            # The velocity that the tolerances' share applies to is this point's own.
            moved = shift.shares.get("velocity", 0.0) * self.shift.amounts.get("velocity", 0.0)
            shift += Shift(amounts={"velocity": moved})
        if biased(model, *biases) is model:
            biases = UNBIASED
        if not corner and biases == UNBIASED:
            return self
        # With one point and no tolerances, no quantity is wanted in two scenarios.
        label += f" {biases} {corner}" * bool(label or corner)
        return Scenario(biased(model, *biases), self.point, label, shift, biases, corner)


def operating_points(model: Model) -> list[Scenario]:
    """Return a scenario for each of a search's operating points, or one for the case itself."""
    found = []
    for point in model.points:
        own = _under_conditions_of(model, point.model)
        faster = _sizes(point.model).get("velocity", 0.0) - _sizes(model.points[0].model).get(
            "velocity", 0.0
        )
        held = "velocity" not in required(model.optimization).ranges
        shift = Shift(amounts={"velocity": faster} if faster and held else {})
        found.append(Scenario(own, point.name, f" at {point.name}", shift))
    return found or [Scenario(model)]


def _under_conditions_of(model: Model, other: Model) -> Model:
    """Return another model of the same part with this search's design, variables and geometry."""
    problem = replace(required(model.optimization), limits=required(other.optimization).limits)
    part = replace(type(model.part).like(other.part), profile=model.part.profile)
    return other.changed(geometry=part, design=model.design, optimization=problem, points=())


def shift_to(model: Model, corner: Corner) -> Shift:
    """Return how a design of this search changes if its inputs are at these ends."""
    tolerances, shift = required(model.tolerances), Shift()
    nominal = tolerances.shifted((0,) * len(corner))
    for index, (tolerance, end) in enumerate(zip(tolerances.inputs, corner)):
        if end:
            moved = tolerances.shifted(tolerances.alone(index, end))
            if moved.design.count != nominal.design.count and "position" in model.design:
                raise InputError(
                    f"tolerances.{tolerance.key}: changes the number of fins, which optimize.safe "
                    "allows only for equal fins; set optimize.zones: 1"
                )
            shift += _shift_between(_sizes(nominal), _sizes(moved), tolerance, end)
    return shift


def _shift_between(
    nominal: Mapping[str, float], moved: Mapping[str, float], tolerance: Tolerance, end: int
) -> Shift:
    """Return the shift that takes a case's typed sizes to those at one end of a tolerance."""
    shares, amounts = {}, {}
    for name, size in nominal.items():
        change = moved[name] - size
        if abs(change) <= 1e-12 * abs(size):
            continue
        shares[name] = end * (tolerance.share or 0.0) * (change * end > 0)
        if name in ("position", "spaced_for"):  # the fins spread out as their tube grows
            shares[name] = change / size
        amounts[name] = change - shares[name] * size
    return Shift(shares, amounts)


def _sizes(model: Model) -> dict[str, float]:
    """Return a case's typical value of each array that a search's design may hold."""
    base, design, bank = model.part.base, model.design, model.outside.bank
    sizes = model.part.base_sizes()
    if design.count:
        sizes |= {name: float(design[name].mean()) for name in FIN_SHAPE}
    if base.length and design.count:
        sizes["position"] = float(design.position.mean())
        sizes["pitch"] = model.pitch or base.length / design.count
    return sizes | ({"velocity": bank.velocity} if bank else {})
