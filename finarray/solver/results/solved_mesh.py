"""The solution on one mesh of a refinement, and its error as estimated from a coarser one.

Here theta is a temperature less that of the ambient air [K].
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from finarray.common import Array
from finarray.records.metal import ProbeRecord, TransientRecord
from finarray.solver.airflow.conjugate import Conjugate
from finarray.solver.boundaries.condensation import Condensation
from finarray.solver.fem.problem import Problem
from finarray.solver.results.balance import Balance
from finarray.solver.results.probes import Probes, probe_record
from finarray.solver.results.sampling import highest


class WarmUpHistory(NamedTuple):
    """A warm-up, as it was integrated in time on one mesh."""

    record: TransientRecord
    series: tuple[Array, ...]  # kelvin at the samples, for each time reported
    probes: Array  # theta, in a row for each time
    scale: Array  # what an error in each heat rate is relative to
    density: int  # steps for each e-fold of time
    lowest: float  # kelvin, over all steps
    peak: float
    warnings: tuple[str, ...]
    error: float = 0.0  # from the time steps

    def distance(self, other: "WarmUpHistory") -> float:
        """Return the greatest relative difference between the heat rates of two warm-ups."""
        change = np.subtract(self.record.heat_rate_W, other.record.heat_rate_W)
        return float(np.abs(change / self.scale).max())


@dataclass
class SolvedMesh:
    """A solved problem at one level of refinement, with the figures that its error needs."""

    problem: Problem
    level: int
    last: bool  # whether no finer mesh is allowed
    air: Conjugate | None = None
    history: WarmUpHistory | None = None
    error: float = math.inf
    failure: str | None = None  # why a finer solve, which was tried, gave no answer

    def __post_init__(self) -> None:
        # These outlive the problem, which is closed before the next mesh is built.
        problem = self.problem
        self.model = problem.model
        self.balance = Balance(problem)
        self.mean_theta = problem.assembly.inside_mean(problem.theta)
        self.peak_theta = highest(problem.space, problem.theta)
        self.probes = Probes(problem.model, problem.space).thetas(problem.theta)
        wet = (each for each in problem.boundaries if isinstance(each, Condensation))
        self.at_wet_line = sum(each.quadrature_error() for each in wet)  # watts
        self.probe_errors = np.full(len(self.probes), math.inf)

    def compare(self, coarser: "SolvedMesh") -> None:
        """Set this mesh's error estimates from the differences to the next coarser mesh."""
        self.error, self.probe_errors = self._distance(coarser), abs(self.probes - coarser.probes)

    def probe_records(self) -> list[ProbeRecord]:
        history = self.history.probes.T if self.history else np.empty((len(self.probes), 0))
        each = zip(self.model.probes, self.probes, self.probe_errors, history)
        return [probe_record(self.model, *figures) for figures in each]

    def _distance(self, other: "SolvedMesh") -> float:
        """Return the relative difference in the heat, or in the temperatures if heat is given."""
        if self.model.heat_is_given:
            changes = self.mean_theta - other.mean_theta, self.peak_theta - other.peak_theta
            size = max(abs(self.mean_theta), abs(self.peak_theta), 1e-6)
            steady = max(map(abs, changes)) / size
        else:
            steady = abs(self.balance.heat - other.balance.heat) / max(self.balance.scale, 1e-12)
        # The coarser mesh's error at the wet line may have hidden a part of that difference.
        steady += (self.at_wet_line + other.at_wet_line / 4) / max(self.balance.scale, 1e-12)
        if self.history and other.history:
            return max(steady, self.history.distance(other.history) + self.history.error)
        return steady
