"""A solved extrusion as a `Rating`, with its devices' records and its own warnings."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from finarray import measures
from finarray.caveats import Gravity, graded, missing_heat, unrated
from finarray.common import required
from finarray.conditions.inside import Steam
from finarray.geometry.extruded.view_factors import exchange_of
from finarray.records.fields import Fields
from finarray.records.metal import MeshRecord, SourceRecord
from finarray.solver.exchanger.rating import stream_record, stream_warnings
from finarray.solver.extruded.fields import Sampler
from finarray.solver.extruded.refinement import Solved
from finarray.solver.extruded.state import State
from finarray.solver.results.probes import probe_record
from finarray.solver.results.rating import Rating
from finarray.solver.results.warnings import conductivity_warnings


def rating_of_extrusion(solved: Solved, pictures: bool) -> Rating:
    """Return the figures of a solved extrusion, with its fields if `pictures` is set."""
    state, history = solved.state, solved.history
    model, placed, stream = state.model, state.placed, solved.fluid and solved.fluid.stream
    over_time = history.probes.T if history else np.empty((len(state.probes), 0))
    probes = zip(model.probes, state.probes, solved.probe_errors, over_time)
    parts: dict[str, Any] = {
        "transient": history and history.record,
        "probes": [probe_record(model, *each) for each in probes],
        "sources": list(_source_records(solved)),
        "stream": stream and stream_record(stream),
    }
    if air := state.surface.air:
        cooled = np.where(state.h > 0, state.cooled_areas, 0.0)
        mean_h = float(np.average(state.h, weights=cooled))
        parts |= air.results(state.strip_thetas, mean_h, state.heat - state.radiated)
    if pictures:
        sampler, ambient = Sampler(placed), model.outside.temperature
        times = history.record.time_s if history else ()
        series = tuple(sampler.values(required(history).theta_at(t)) + ambient for t in times)
        parts["fields"] = Fields(sampler.field(state.theta + ambient), series=series)
    ends = 2 * state.surface.end_areas.sum() * (not model.outside.duct)
    return Rating(
        model=model,
        heat=state.heat,
        radiated=state.radiated,
        scale=state.scale,
        imbalance=abs(solved.heat_in - state.heat),
        error=solved.error,
        failure=solved.failure,
        mean_theta=state.inside.mean(state.theta),
        peak_theta=state.peak_theta,
        lowest_theta=float(state.theta.min()),
        outer_area=float(state.cooled_areas.sum() + ends),
        outer_theta=_cooled_theta(state),
        fins=state.fins,
        fluid=solved.fluid,
        wall=(placed.along.nodes, state.inside.wall(state.theta)),
        air=None,
        condensate=None,
        mesh=MeshRecord(
            level=solved.level,
            cells=len(placed.mesh.grid.cells) * len(placed.along.widths),
            unknowns=state.theta.size,
            degree=placed.mesh.layout.degree,
            ranks=1,
        ),
        warnings=list(_warnings(solved, parts["sources"])),
        parts=parts,
    )


def _cooled_theta(state: State) -> float:
    """Return the mean theta [K] of the strips that are cooled."""
    return float(np.average(state.strip_thetas, weights=state.cooled_areas))


def _source_records(solved: Solved) -> Iterator[SourceRecord]:
    state, ambient, cooled = (
        solved.state,
        solved.state.model.outside.temperature,
        _cooled_theta(solved.state),
    )
    if not state.devices:
        return
    roots, weights = state.fins.root_theta, np.abs(state.fins.heat)
    at_roots = float(np.average(roots, weights=weights)) if weights.any() else cooled
    for number, source in enumerate(state.devices.sources):
        junction, inside = float(state.junctions[number]), source.power * source.resistance
        most = source.max_temperature
        yield SourceRecord(
            name=source.name,
            power_W=source.power,
            junction_temperature_K=ambient + junction,
            max_temperature_K=most,
            margin_K=None if most is None else most - ambient - junction,
            mean_temperature_K=ambient + junction - inside,
            peak_temperature_K=ambient + state.footprint_peaks[number],
            junction_rise_K=inside,
            spreading_rise_K=junction - inside - at_roots,
            fins_rise_K=at_roots - cooled,
            air_rise_K=cooled,
            error_K=solved.junction_errors[number],
            history_K=(ambient + solved.history.junctions[:, number]).tolist()
            if solved.history
            else [],
        )


def _warnings(solved: Solved, sources: list[SourceRecord]) -> Iterator[str]:
    state, model, part = solved.state, solved.state.model, solved.state.placed.part
    outside, extremes = model.outside, [float(state.theta.min()), state.peak_theta]
    for source in sources:
        if (source.margin_K or 0) < -1e-3:
            over = measures.difference(-required(source.margin_K), 3)
            yield graded(
                f"The junction of {source.name} is {over} above its max_temperature.",
                Gravity.VERDICT,
            )
    if state.surface.air:
        yield from state.surface.air.warnings(state.strip_thetas)
    if solved.fluid and solved.fluid.stream:
        yield from stream_warnings(solved.fluid.stream)
        if model.warm_up and not isinstance(model.inside, Steam):
            yield "In a warm-up the stream is taken to store no heat, and to pass through at once."
    if outside.humidity and outside.humidity.dew_point > outside.temperature + extremes[0]:
        dew = measures.temperature(outside.humidity.dew_point)
        yield unrated(
            f"Some metal is below the air's dew point of {dew}, but an extrusion is rated dry.",
            "the water that condenses",
        )
    yield from _self_view_warning(state)
    extremes += solved.history.extremes if solved.history else ()
    lowest, peak = max(outside.temperature + min(extremes), 0), outside.temperature + max(extremes)
    yield from conductivity_warnings(dict.fromkeys([part.fin_metal, part.wall_metal]), lowest, peak)


def _self_view_warning(state: State) -> Iterator[str]:
    """Warn if the radiation that the fins would catch from each other is left out, and matters."""
    if state.model.outside.mutual or not (state.radiated and state.placed.design.count):
        return
    exchange = exchange_of(state.surface.strips)
    escaping = float(exchange.sky.sum() / exchange.area.sum())
    share = (1 - escaping) * abs(state.radiated) / state.scale
    if share > 1e-3:
        yield missing_heat(
            "outside.radiation: surroundings overstates the radiation. The fins see each other, so "
            f"only {escaping:.0%} of it would get out. The rest is about {min(share, 1):.1%} of "
            "the heat. Use outside.radiation: mutual.",
            1 - share,
        )
