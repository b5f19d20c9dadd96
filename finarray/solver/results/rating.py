"""The raw figures of a solved body, whether it was meshed whole or solved as a long tube.

Here theta is a temperature less that of the ambient air [K]. Heats are in watts, for one tube.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from finarray.common import Array
from finarray.conditions.outside import Correlated
from finarray.model.model import Model
from finarray.physics.outside.air_side import air_side_of
from finarray.records.fields import Fields
from finarray.records.metal import MeshRecord
from finarray.solver.boundaries.condensation import Condensation
from finarray.solver.exchanger.metal import Condensate
from finarray.solver.fem.boundary import FluidSide, WarmedAir
from finarray.solver.results.balance import Balance
from finarray.solver.results.sampling import highest, sample
from finarray.solver.results.solved_mesh import SolvedMesh


class FinFigures(NamedTuple):
    """The heat [W], mean thetas [K] and mean h [W/(m² K)] of the fins, an entry for each."""

    heat: Array
    ideal: Array  # its heat if it were wholly at its root's temperature
    root_theta: Array
    tip_theta: Array
    h: Array
    fouled_h: Array  # h with the fouling resistance in series

    @classmethod
    def of(cls, balance: Balance) -> "FinFigures":
        heat = balance.by_fin(balance.by_cell)
        root, tip = balance.mean_theta("root"), balance.mean_theta("tip")
        return cls(heat, balance.ideal, root, tip, balance.h, balance.fouled_h)


@dataclass(frozen=True, kw_only=True)
class Rating:
    """What a solve found, from which `describe` makes the result."""

    model: Model
    heat: float
    radiated: float
    scale: float  # the heat [W] to which errors are relative
    imbalance: float  # between the heat in and the heat out [W]
    error: float  # the relative numerical error, as estimated
    failure: str | None  # why a finer solve, which was tried, gave no answer
    mean_theta: float  # of the inside surface
    peak_theta: float
    lowest_theta: float
    outer_area: float
    outer_theta: float  # the mean over that area
    fins: FinFigures
    fluid: FluidSide | None  # None where the heat is given
    wall: tuple[Array, Array]  # rising heights, and the inside surface's theta at them
    air: WarmedAir | None  # None except in a bank
    condensate: Condensate | None  # None unless the surface may be wet
    mesh: MeshRecord
    warnings: list[str]
    parts: dict[str, Any] = field(default_factory=dict)  # further keys of the result

    @property
    def all_radiated(self) -> float:
        """The radiated heat [W], with a bank's radiation to its gas, which is part of its h."""
        convection, air = self.model.outside.convection, self.parts.get("air")
        if not (isinstance(convection, Correlated) and convection.emissivity and air):
            return self.radiated
        h = air_side_of(self.model).air.estimate.radiation
        return float(self.heat * h / (air.h_W_m2K + h))

    @property
    def air_theta(self) -> float:
        """The mean theta [K] of the air round the metal. It is zero except in a bank."""
        return self.air.state.mean_theta if self.air else 0.0


def rating_of(solved: SolvedMesh, warnings: list[str], pictures: bool) -> Rating:
    """Return the figures of a solved mesh, with its fields if `pictures` is set.

    Every MPI rank has to make the call.
    """
    problem, balance, space = solved.problem, solved.balance, solved.problem.space
    sums, flow = balance.cells, solved.air.flow if solved.air else None
    radiated = float(sums["radiated"].sum())
    given_off = flow.carried_off() + radiated if flow else balance.heat
    parts: dict[str, Any] = {"transient": solved.history.record if solved.history else None}
    parts |= {"probes": solved.probe_records(), "geometry": problem.grid.reading}
    for boundary in problem.boundaries:
        parts |= boundary.results(sums)
    if solved.air:
        parts["air"] = solved.air.record()
    if pictures:
        parts["fields"] = fields_of(solved)
    area, theta = (
        sums[name].reshape(problem.grid.tubes, -1).sum(axis=0)
        for name in ("inside_area", "inside_theta")
    )
    bore = np.flatnonzero(area > 0)
    heights = problem.grid.points[problem.grid.cells[bore], -1].mean(axis=1)
    bore, heights = bore[np.argsort(heights)], np.sort(heights)
    return Rating(
        model=solved.model,
        heat=balance.heat,
        radiated=radiated,
        scale=balance.scale,
        imbalance=abs(problem.heat_in() - given_off),
        error=solved.error,
        failure=solved.failure,
        mean_theta=solved.mean_theta,
        peak_theta=solved.peak_theta,
        lowest_theta=-highest(space, -problem.theta),
        outer_area=float(sums["outer_area"].sum()),
        outer_theta=float(sums["outer_theta"].sum() / sums["outer_area"].sum()),
        fins=FinFigures.of(balance),
        fluid=problem.inside.fluid_side(),
        wall=(heights, theta[bore] / area[bore]),
        air=next(filter(None, (b.warmed_air(sums) for b in problem.boundaries)), None),
        condensate=next(filter(None, (b.condensate() for b in problem.boundaries)), None),
        mesh=MeshRecord(
            level=solved.level,
            cells=len(problem.grid.cells) + (flow.cells if flow else 0),
            unknowns=space.unknowns + (flow.unknowns if flow else 0),
            degree=problem.assembly.forms.spec.degree,
            ranks=space.comm.size,
        ),
        warnings=warnings,
        parts=parts,
    )


def fields_of(solved: SolvedMesh) -> Fields:
    """Return the temperatures of the metal and any solved air, sampled for files and pictures."""
    ambient, flow = solved.model.outside.temperature, solved.air.flow if solved.air else None
    wet = [each for each in solved.problem.boundaries if isinstance(each, Condensation)]
    return Fields(
        dew_point=wet[0].dew_point if wet else None,
        metal=sample(solved.problem.space, solved.problem.theta + ambient),
        air=flow.sample(ambient) if flow else None,
        series=solved.history.series if solved.history else (),
    )
