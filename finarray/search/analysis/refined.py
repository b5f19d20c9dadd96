"""The check of a design: a solve to the case's tolerance, on meshes that are made for that design.

A search solves its candidates on one mesh, which is quick and keeps the objective smooth. Its start
and its answer are checked here, so that no design is delivered on that mesh's word alone.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from finarray.geometry.design import Design
from finarray.runtime.parallel import shared_out
from finarray.runtime.run import Run
from finarray.search.analysis.scenarios import solving_in
from finarray.search.checkpoint import Checkpoint, RefinedRequest
from finarray.search.criteria import Criteria
from finarray.search.quantities import SolvedFigures, Trial, Values, measure
from finarray.search.scenarios import Scenario
from finarray.solver.boundaries.film import LocalFlux
from finarray.solver.solve import solve_for_summary


@dataclass(frozen=True)
class CheckedDesign:
    """A design with its values, solved to the case's tolerance."""

    design: Design
    values: Values
    level: int  # of the coarser of the two meshes that agreed
    flux: LocalFlux | None  # into the air, where its flow is solved


class DesignChecker:
    """Checks each design once, and keeps the answers in the checkpoint. All ranks call it alike."""

    def __init__(self, criteria: Criteria, run: Run, checkpoint: Checkpoint) -> None:
        self._criteria, self._run, self._checkpoint = criteria, run, checkpoint
        self._model = criteria.model.changed(warm_up=None)
        self._checked: dict[Design, CheckedDesign] = {}

    def check(self, design: Design) -> CheckedDesign:
        """Return the design solved to the tolerance. Raises one of `NO_ANSWER` if it has none."""
        model = self._model.with_design(design)
        if model.design not in self._checked:
            wanted = tuple(quantity.name for quantity in self._criteria.solved)
            answer = self._answer(RefinedRequest(model, wanted))
            flux = LocalFlux(*np.array(answer["flux"])) if answer["flux"] else None
            checked = CheckedDesign(model.design, answer["values"], answer["level"], flux)
            self._checked[model.design] = checked
        return self._checked[model.design]

    def _answer(self, request: RefinedRequest) -> Any:
        name = self._checkpoint.name(request)
        answer = self._checkpoint.find(name, request)
        if answer is None:
            self._run.stop_if_asked()
            wanted, design = self._criteria.wanted, request.model.design
            jobs = [partial(self._solve, scenario, design) for scenario in wanted]
            values, levels, fluxes = zip(*shared_out(self._run.comm, jobs))
            answer = {
                "values": self._criteria.merged(values),
                "level": max(levels),
                "flux": fluxes[0],
            }
            self._checkpoint.add(name, answer)
        return answer

    def _solve(self, scenario: Scenario, design: Design) -> tuple[Values, int, Any]:
        """Return the values, level and flux of a design in one scenario, as plain data."""
        with solving_in(scenario, design) as made:
            model = scenario.model_of(design).changed(warm_up=None)
            solved = solve_for_summary(model, self._run.report_progress)
        floor = model.lowest_theta
        stream = solved.fluid.stream if solved.fluid else None
        figures = SolvedFigures(
            solved.heat, solved.peak_theta - floor, stream, [each - floor for each in solved.probes]
        )
        values = measure(Trial(scenario.model, made, figures), self._criteria.wanted[scenario])
        return values, solved.level - 1, solved.flux and [part.tolist() for part in solved.flux]
