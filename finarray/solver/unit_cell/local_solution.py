"""What a solved long tube is like close up: its field, its probes and its warm-up.

Each takes a short piece, meshed under the conditions that the axial model has found at its place.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from finarray.common import Array, required
from finarray.geometry.finned.points import Point
from finarray.geometry.stacked.probes import polar, why_not_in
from finarray.model.long_tube import LongTube
from finarray.model.model import Model
from finarray.physics.properties.psychrometrics import with_ratio
from finarray.records.fields import Fields
from finarray.records.metal import ProbeRecord
from finarray.runtime.parallel import alone
from finarray.runtime.run import ReportProgress
from finarray.solver.boundaries.condensation import Condensation
from finarray.solver.boundaries.film import Film
from finarray.solver.fem.problem import Problem
from finarray.solver.refinement import refined
from finarray.solver.results import warnings
from finarray.solver.results.probes import Probes, probe_record
from finarray.solver.results.rating import fields_of
from finarray.solver.results.sampling import sample
from finarray.solver.setup import mesh_of, problem_on
from finarray.solver.unit_cell.cells import piece_of
from finarray.solver.unit_cell.reduced import films_of, reduced
from finarray.solver.unit_cell.refinement import SolvedTube


def shown(solved: SolvedTube, heat: Array) -> list[int]:
    """Return the numbers of the fins to draw: a few of one zone, round the one with most `heat`."""
    zone, count = solved.tube.zone_of_each_fin, 3 if solved.tube.model.body.plate else 6
    busiest = int(np.argmax(np.abs(heat) >= np.abs(heat).max() * (1 - 1e-9)))
    members = np.flatnonzero(zone == zone[busiest])
    first = np.clip(busiest - count // 2, members[0], members[-1] + 1 - count)
    return list(range(first, first + count))


def _along(solved: SolvedTube, values: Array, heights: Array) -> float:
    """Return the mean of the axial model's values at these heights [m], on the mean tube."""
    return float(solved.state.axial.cells.mean_at(heights, values).mean())


def _piece_at(solved: SolvedTube, zones: list[int], heights: Array, endless: bool = True) -> Model:
    """Return a piece with a fin of each listed zone, under the tube's fluids at these heights."""
    state = solved.state
    film = None if state.conductance is None else _along(solved, state.conductance, heights)
    inside = state.axial.conditions.uniform(_along(solved, state.fluid, heights), film)
    piece = piece_of(solved.tube, zones, inside, endless=endless)
    if not state.axial.is_wet:
        return piece
    humidity = required(solved.tube.model.outside.humidity)
    ratio = _along(solved, state.axial.ratio(state.felt), heights)
    return piece.changed(outside=replace(piece.outside, humidity=with_ratio(humidity, ratio)))


def _level(solved: SolvedTube) -> int:
    return min(solved.level, 1) if solved.tube.model.body.plate else solved.level


@contextmanager
def _solved_piece(solved: SolvedTube, piece: Model, heights: Array) -> Iterator[Problem]:
    """Yield the piece solved on its mesh, in the air that the tube has at these heights [m]."""
    with problem_on(piece, mesh_of(piece, _level(solved)), alone()) as problem:
        air = _along(solved, solved.state.felt.theta, heights)
        problem.boundary(Film).warm_air(air)
        if piece.may_condense:
            problem.boundary(Condensation).air[:] = air
        problem.solve(held_mean=solved.mean)
        yield problem


def _in_place(unit_cell: Fields, tube: LongTube, fins: list[int]) -> Fields:
    """Return the fields of one pitch, repeated where these fins stand on the tube."""
    metal, count = unit_cell.metal, len(fins)
    points = np.tile(metal.points, (count, 1))
    points[:, -1] += (tube.model.design.position[fins] - tube.pitch / 2).repeat(len(metal.points))
    firsts = len(metal.points) * np.arange(count)[:, None, None]
    cells = (metal.cells + firsts).reshape(-1, metal.cells.shape[1])
    values = {name: np.tile(each, count) for name, each in metal.values.items()}
    return replace(unit_cell, metal=replace(metal, points=points, cells=cells, values=values))


def fields(solved: SolvedTube, fins: list[int]) -> Fields:
    """Return the temperature field of these neighbouring fins, for the pictures."""
    tube = solved.tube
    zone, heights = tube.zone_of_each_fin[fins[0]], tube.model.design.position[fins]
    piece, ambient, room = (
        _piece_at(solved, [zone], heights),
        tube.model.outside.temperature,
        2 * len(fins),
    )
    films = films_of(piece, solved.mean)
    if films and not piece.may_condense:
        anchor = films._replace(bore=solved.state.axial.conditions.conductance)
        cell = reduced(piece, _level(solved), anchor, solved.state.axial.is_wet)
        weights = cell.solve(films.fouled(piece.outside.fouling))
        air = ambient + _along(solved, solved.state.felt.theta, heights)
        sampled = cell.sampled(weights, required(piece.inside.profile).start, air, room)
    else:
        with _solved_piece(solved, piece, heights) as problem:
            sampled = sample(problem.space, problem.theta + ambient, room)
    dew_point = piece.outside.humidity.dew_point if piece.outside.humidity else None
    return _in_place(Fields(sampled, dew_point=dew_point), tube, fins)


def _nearest_fin(tube: LongTube, point: Point) -> int:
    return int(np.abs(tube.model.design.position - point[-1]).argmin())


def _in_its_pitch(tube: LongTube, point: Point) -> Point:
    """Return where a point of the tube lies in the unit cell of its nearest fin."""
    off = point[-1] - tube.model.design.position[_nearest_fin(tube, point)]
    return *point[:-1], float(np.clip(off + tube.pitch / 2, 0, tube.pitch))


def _in_metal(model: Model, point: Point) -> bool:
    return not why_not_in(model.body, model.design, point)


def probes_of(solved: SolvedTube) -> list[ProbeRecord]:
    """Return the temperature at each of the model's probes. One outside the metal has NaN."""
    model = solved.tube.model
    found = (_probe(solved, p) if _in_metal(model, p) else (np.nan, np.nan) for p in model.probes)
    return [probe_record(model, p, *each, np.empty(0)) for p, each in zip(model.probes, found)]


def _probe(solved: SolvedTube, point: Point) -> tuple[float, float]:
    """Return a point's temperature above the entering air's, and the error in that [K].

    The piece feels no heat from along the wall. So its temperatures are scaled until its bore has
    that of the axial model, and all of that correction counts as error.
    """
    tube, state, model = solved.tube, solved.state, solved.tube.model
    fin, (r, _, z), span = _nearest_fin(tube, point), polar(point), tube.edges[-1]
    height = np.array([model.design.position[fin] if r > model.body.base.outer else z])
    zones, stretch, local = [tube.zone_of_each_fin[fin]], height, _in_its_pitch(tube, point)
    at_end = fin in (0, model.design.count - 1)
    if at_end:  # half of a piece with two true ends stands for this end
        zones *= 2
        stretch = (np.arange(8) + 0.5) / 8 * (tube.pitch + tube.margin)
        stretch, local = (span - stretch, (*point[:-1], span - z)) if fin else (stretch, point)
    piece = _piece_at(solved, zones, height, endless=not at_end).changed(probes=(local,))
    with _solved_piece(solved, piece, height) as problem:
        probe = Probes(problem.model, problem.space)
        (theta,), bore = probe.thetas(problem.theta), problem.assembly.inside_mean(problem.theta)
    air = _along(solved, state.felt.theta, height)
    share = np.clip((theta - air) / (bore - air or np.inf), 0, 1)
    shift = _along(solved, state.wall, stretch) - bore
    here = _along(solved, state.wall, height) - bore
    return theta + share * shift, max(abs(shift), abs(here)) + solved.error * abs(theta)


def add_warm_up(
    solved: SolvedTube,
    fin: int,
    report_progress: ReportProgress,
    parts: dict[str, Any],
    cautions: list[str],
) -> float:
    """March one pitch in time, and return the relative error of that.

    Its history, probes and fields are put into `parts`, and its warnings are added to `cautions`.
    """
    tube, conditions = solved.tube, solved.state.axial.conditions
    model = tube.model
    inside = model.inside if conditions.profile else conditions.uniform(0.0)
    if model.outside.bank:  # all rows, with the air warming
        piece = tube.piece([0], inside, endless=True)
    else:
        piece = piece_of(tube, [0], inside, endless=True)
        piece = piece.changed(outside=replace(piece.outside, humidity=model.outside.humidity))
    piece = piece.changed(
        warm_up=model.warm_up,
        tolerance=max(model.tolerance - solved.error, model.tolerance / 4),
        probes=tuple(_in_its_pitch(tube, point) for point in model.probes),
    )
    with refined(piece, alone(), report_progress) as stage:
        assert stage.history
        record, cells = stage.history.record, conditions.span / tube.pitch
        heat = [cells * watts for watts in record.heat_rate_W]
        parts["transient"] = record.model_copy(update={"heat_rate_W": heat})
        parts["fields"] = _in_place(fields_of(stage), tube, [fin])
        parts["probes"] = [
            steady.model_copy(update={"history_K": marched.history_K})
            for steady, marched in zip(probes_of(solved), stage.probe_records())
        ]
        kinds = {warning.partition(":")[0] for warning in cautions}
        cautions += [
            warning
            for warning in warnings.mesh_warnings(stage)
            if warning.partition(":")[0] not in kinds
        ]
        return stage.error
