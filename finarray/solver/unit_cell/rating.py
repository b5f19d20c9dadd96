"""A solved long tube's figures, fin by fin, with the field of a short piece to look at."""

from typing import Any

import numpy as np

from finarray.common import Array
from finarray.conditions.outside import Correlated
from finarray.physics.outside import air_report
from finarray.physics.outside.air_side import air_side_of
from finarray.records.metal import MeshRecord
from finarray.runtime.run import ReportProgress
from finarray.solver.exchanger.rating import stream_record, stream_warnings
from finarray.solver.results import warnings
from finarray.solver.results.rating import FinFigures, Rating
from finarray.solver.unit_cell import local_solution
from finarray.solver.unit_cell.end_corrections import added_watts
from finarray.solver.unit_cell.refinement import SolvedTube


def rating_of_long_tube(
    solved: SolvedTube, report_progress: ReportProgress, pictures: bool
) -> Rating:
    """Return the rating of a solved long tube. It holds a field to draw only if `pictures`."""
    tube, state, axial = solved.tube, solved.state, solved.state.axial
    model, conditions, figures = tube.model, axial.conditions, state.figures
    cells = axial.cells
    added = added_watts(tube, state, solved.corrections)
    fins, counts = _fins(solved, added.by_fin), np.bincount(tube.zone_of_each_fin)
    areas = np.array([response.outer_area for response in axial.responses]) * counts * tube.pitch
    area_by_point = axial.weights * np.array([r.outer_area for r in axial.responses])[axial.zone]
    radiated = float(axial.weights @ figures.radiated)
    if not conditions.in_a_bank:
        radiated += added.radiated
    elif model.outside.mutual:  # a bank's air was solved with all of the ends' heat passing it by
        radiated += float(state.at_ends.sum())

    parts, cautions = _of_the_fluids(solved, areas)
    body, ambient = model.body, model.outside.temperature
    metals = [body.fin_metal, *([body.wall_metal] if body.wall_volume(model.design) else [])]
    cautions += warnings.conductivity_warnings(
        metals, ambient + solved.lowest_theta, ambient + solved.peak_theta
    )
    error, shown = solved.error, local_solution.shown(solved, fins.heat)
    if model.warm_up:
        shown = shown[:1]
        error += local_solution.add_warm_up(solved, shown[0], report_progress, parts, cautions)
    else:
        parts["probes"] = local_solution.probes_of(solved)
        if pictures:
            parts["fields"] = local_solution.fields(solved, shown)
    return Rating(
        model=model,
        heat=state.heat,
        radiated=radiated,
        scale=state.scale,
        imbalance=abs(_heat_in(solved) - state.heat),
        error=error,
        failure=solved.failure,
        mean_theta=state.mean(state.wall),
        peak_theta=solved.peak_theta,
        lowest_theta=solved.lowest_theta,
        outer_area=areas.sum() + 2 * tube.margin * body.base.circumference(body.base.outer),
        outer_theta=float(np.average(figures.outer_theta, weights=area_by_point)),
        fins=fins,
        fluid=state.fluid_side if conditions.profile else None,
        wall=(cells.by_group(axial.z)[0], cells.route.shares @ cells.by_group(state.wall)),
        air=state.warmed_air,
        condensate=state.condensate,
        mesh=MeshRecord(
            level=solved.level,
            cells=sum(response.cells for response in axial.responses),
            unknowns=sum(response.unknowns for response in axial.responses),
            degree=axial.responses[0].degree,
            ranks=1,
            fins_shown=(shown[0] + 1, shown[-1] + 1),
        ),
        warnings=cautions,
        parts=parts,
    )


def _heat_in(solved: SolvedTube) -> float:
    """Return the watts that enter the bore, found apart from those given off as a check on them."""
    state, axial, conditions = solved.state, solved.state.axial, solved.state.axial.conditions
    if state.stream:
        return state.stream.heat_given
    if conditions.imposed:  # what the unit cell's bore takes in, where it is held
        return float(axial.weights @ state.figures.heat_in + state.at_ends.sum())
    return float(
        axial.areas @ (conditions.flux + conditions.conductance * (state.fluid - state.wall))
    )


def _fins(solved: SolvedTube, added: Array) -> FinFigures:
    """Return the figures of every fin.

    `added` are each fin's watts from the end corrections, which leave its efficiency alone.
    """
    tube, state = solved.tube, solved.state
    position, zone = tube.model.design.position, tube.zone_of_each_fin
    at_fins = state.figures_at(position)
    heat, ideal = at_fins.fin_heat * tube.pitch, at_fins.ideal * tube.pitch
    ideal += np.divide(added * ideal, heat, out=np.zeros_like(heat), where=heat != 0)
    heat += added
    h, fouled_h = np.array([[r.fin_h, r.fouled_h] for r in state.axial.responses])[zone].T
    return FinFigures(heat, ideal, at_fins.root_theta, at_fins.tip_theta, h, fouled_h)


def _of_the_fluids(solved: SolvedTube, areas: Array) -> tuple[dict[str, Any], list[str]]:
    """Return the result's `air` and `stream`, and their warnings. `areas` are the zones' [m²]."""
    model, state, axial = solved.tube.model, solved.state, solved.state.axial
    parts: dict[str, Any] = {}
    cautions: list[str] = []
    mean = state.mean(state.wall)
    if state.stream:
        parts["stream"] = stream_record(state.stream)
        cautions += stream_warnings(state.stream)
    if isinstance(model.outside.convection, Correlated):
        air = air_side_of(model)
        mean_h = np.average([response.mean_h for response in axial.responses], weights=areas)
        parts["air"] = air_report.record(air, mean, float(mean_h))
        cautions += air_report.warnings(air, mean)
    return parts, cautions
