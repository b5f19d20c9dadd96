"""A solved stage, described as a `Solution`."""

from typing import Any

from finarray.model.records import Fields, FinRecord, MeshRecord, Solution
from finarray.runtime.environment import versions
from finarray.solver.results.doubts import doubts
from finarray.solver.results.hand_methods import estimates
from finarray.solver.results.sampling import highest, sample
from finarray.solver.results.stage import Stage


def describe(stage: Stage, pictures: bool) -> Solution:
    """Collective. The solution's `case` is left empty, since the solver never sees one."""
    problem, balance, space = stage.problem, stage.balance, stage.problem.space
    ambient = stage.model.outside.temperature
    flow = stage.air.flow if stage.air else None
    radiated = float(balance.cells["radiated"].sum())
    given_off = flow.carried_off() + radiated if flow else balance.heat
    imbalance = abs(problem.heat_in() - given_off) / balance.scale if balance.scale > 1e-9 else 0.0
    lowest = max(ambient - highest(space, -problem.theta), 0.0)
    peak = ambient + stage.peak_theta

    parts: dict[str, Any] = _fins(stage) if problem.blocks else {}
    for boundary in problem.boundaries:
        parts |= boundary.results(balance.cells)
    if stage.air:
        parts["air"] = stage.air.record()
    if pictures:
        parts["fields"] = Fields(
            metal=sample(space, problem.theta + ambient),
            air=flow.sample(ambient) if flow else None,
            series=stage.history.series if stage.history else (),
        )
    return Solution(
        heat_rate_W=balance.heat,
        convected_W=float(balance.cells["convected"].sum()),
        radiated_W=radiated,
        efficiency=balance.efficiency,
        inside_mean_temperature_K=ambient + stage.mean_theta,
        peak_temperature_K=peak,
        lowest_temperature_K=lowest,
        error_estimate=stage.error,
        energy_imbalance=imbalance,
        warnings=list(dict.fromkeys(doubts(stage, imbalance, lowest, peak))),
        transient=stage.history.record if stage.history else None,
        mesh=MeshRecord(
            level=stage.level,
            cells=len(problem.grid.cells) + (flow.cells if flow else 0),
            unknowns=space.unknowns + (flow.unknowns if flow else 0),
            degree=problem.assembly.forms.recipe.degree,
            ranks=space.comm.size,
        ),
        case={},
        versions=versions(),
        **parts,
    )


def _fins(stage: Stage) -> dict[str, Any]:
    body, design, balance = stage.model.finned, stage.problem.design, stage.balance
    ambient, outline = stage.model.outside.temperature, body.outline
    columns = {
        **{f"{k}_m": outline.origin + getattr(design, size) for k, size in outline.sizes.items()},
        "thickness_m": design.thickness,
        "tip_thickness_m": body.tip_thicknesses(design),
        "position_m": design.position,
        "heat_rate_W": balance.by_fin(balance.by_cell),
        "root_temperature_K": ambient + balance.mean_theta("root"),
        "tip_temperature_K": ambient + balance.mean_theta("tip"),
        "h_W_m2K": balance.h,
    }
    rows = zip(*(column.tolist() for column in columns.values()))
    volume, density = float(body.fin_volumes(design).sum()), body.fin_metal.density
    return {
        "fins": [FinRecord(**dict(zip(columns, row))) for row in rows],
        "fin_volume_m3": volume,
        "fin_mass_kg": volume * density if density else None,
        "wall_volume_m3": body.wall_volume(design) or None,
        "estimates": estimates(stage.model, balance.h, balance.ideal, balance.efficiency),
    }
