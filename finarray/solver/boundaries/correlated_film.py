"""Convection from the outer surfaces, with h from a correlation."""

from collections.abc import Iterable
from typing import Any, cast

from finarray.common import Array, required
from finarray.correlations.air_side import AirSide
from finarray.model.design import Design
from finarray.model.inside import GivenTemperature
from finarray.model.model import Model
from finarray.model.outside import Correlated
from finarray.solver.boundaries.film import Film
from finarray.solver.fem.assembly import Assembly
from finarray.solver.fem.boundary import Adjoint, Derivatives
from finarray.solver.scales import typical_excess


class CorrelatedFilm(Film):
    """In still air h depends on the excess: the mean theta of the tube's inside surface."""

    def __init__(self, model: Model, assembly: Assembly) -> None:
        super().__init__(model, assembly)
        self._air = AirSide(model, cast(Correlated, model.outside.convection))
        self.lags = self._air.correlation.follows_temperature
        self._imposed = isinstance(model.inside, GivenTemperature)
        self._excess = typical_excess(model)  # for which h was last set

    def _h_by_cell(self, design: Design, excess: float) -> Array:
        gaps = required(self._assembly.blocks).gaps[self._assembly.space.cell]
        return self._air.h_by_gap(design, excess)[gaps].mean(axis=1)

    def follow_mean(self, mean: float) -> None:
        self._excess = mean
        self._assembly[self._symbols.h][:] = self._h_by_cell(self._assembly.design, mean)
        self._assembly.matrix_changed()

    def follow_design(self) -> None:
        self.follow_mean(self._excess)

    def derivatives(self, adjoint: Adjoint) -> Derivatives:
        by_h, excess = self._assembly.vector("lagrangian_by", self._symbols.h), self._excess

        def of_design(design: Design, excess: float = excess) -> float:
            return float(by_h @ self._h_by_cell(design, excess))

        if not self.lags or self._imposed:
            return Derivatives(of_design=of_design)
        design, step = self._assembly.design, 1e-4 * excess
        change = of_design(design, excess + step) - of_design(design, excess - step)
        return Derivatives(of_design=of_design, by_inside_mean=change / (2 * step))

    def results(self, sums: dict[str, Array]) -> dict[str, Any]:
        mean_h = sums["h"].sum() / sums["outer_area"].sum()
        return {"air": self._air.record(self._assembly.design, self._excess, mean_h)}

    def doubts(self) -> Iterable[str]:
        return self._air.doubts(self._assembly.design, self._excess)
