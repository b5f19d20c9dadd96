"""A case solved to its tolerance and described as a `Solution`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from finarray.analytic import ellipse
from finarray.analytic.fins import annular_efficiency, straight_efficiency
from finarray.case import materials
from finarray.case.cautions import cautions
from finarray.case.derived import (
    base_of,
    fin_material,
    heat_is_given,
    required,
    solves_air,
    tolerance_of,
)
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.geometry.body import Body
from finarray.records import EstimateRecord, Fields, FinRecord, MeshRecord, Solution
from finarray.runtime.environment import versions
from finarray.runtime.parallel import alone, on_first
from finarray.runtime.run import Run
from finarray.solver import convection
from finarray.solver.meshing import layout_of, unknowns_of
from finarray.solver.refinement import Stage, Tell, refined
from finarray.solver.sampling import highest, sample

SPLIT_ABOVE = 60_000  # unknowns; a smaller problem is solved faster by one rank


def solve(case: Case, run: Run, *, bare: float | None = None, pictures: bool = True) -> Solution:
    """`bare` is `bare_heat(case)` if that is known already."""
    design = Design.of(case) if case.fins else Design.bare()

    def work(comm: Any) -> Solution:
        with refined(case, design, comm, run.tell) as stage:
            return _describe(stage, pictures)

    solution = (
        work(run.comm) if _is_split(case, design) else on_first(run.comm, lambda: work(alone()))
    )
    if bare is None:
        bare = on_first(run.comm, lambda: bare_heat(case, run.tell))
    if not bare:
        return solution
    height = np.ptp(design.edges(base_of(case).length))
    return solution.model_copy(
        update={"effectiveness": float(solution.heat_rate_W / (bare * height))}
    )


def _is_split(case: Case, design: Design) -> bool:
    if case.model == "thin-fin" or case.outside.mutual or solves_air(case):
        return False
    return bool(case.geometry) or unknowns_of(layout_of(case, design, 1)) > SPLIT_ABOVE


def bare_heat(case: Case, tell: Tell) -> float:
    """Watts for each metre of the tube with no fins, or 0 where effectiveness means nothing."""
    if not case.fins or heat_is_given(case):
        return 0.0
    key, span = "tube" if case.tube else "wall", base_of(case).length
    height = span or float(Design.of(case).thickness[0])
    round_fins = {
        "outline": None,
        "length": base_of(case).outer or height,
        "profile": "rectangular",
    }
    changes = {
        key: getattr(case, key).model_copy(update={"length": height}),
        "fins": case.fins.model_copy(update=round_fins | {"contact_resistance": 0.0}),
        "outside": case.outside.model_copy(update={"radiation": "surroundings"}),
        "transient": None,
        "model": "full",
    }
    if not solves_air(case):
        changes["mesh"] = case.mesh.model_copy(
            update={"tolerance": max(tolerance_of(case) / 10, 1e-6)}
        )
    with refined(case.model_copy(update=changes), Design.bare(), alone(), tell) as stage:
        heat = stage.balance.heat
        return heat / height if abs(heat) >= max(stage.balance.scale, 1e-12) else 0.0


def _describe(stage: Stage, pictures: bool) -> Solution:
    problem, balance = stage.problem, stage.balance
    case, space, air = problem.case, problem.space, problem.case.outside.temperature
    convected = float(balance.cells["convected"].sum())
    radiated = float(balance.cells["radiated"].sum())
    given_off = required(stage.air.flow).carried_off() + radiated if stage.air else balance.heat
    imbalance = abs(problem.heat_in() - given_off) / balance.scale if balance.scale > 1e-9 else 0.0
    lowest, peak = max(air - highest(space, -problem.theta), 0.0), air + stage.peak

    source, doubts = stage.air.describe() if stage.air else (None, [])
    if problem.correlated:
        h = balance.cells["film"].sum() / balance.cells["outer_area"].sum()
        source, doubts = convection.describe(case, problem.design, problem.rise, h)
    fields = None
    if pictures:
        flow = required(stage.air.flow).sample(air) if stage.air else None
        series = stage.history.series if stage.history else ()
        fields = Fields(sample(space, problem.theta + air), flow, series)
    size: Any = stage.air.flow if stage.air else None
    return Solution(
        heat_rate_W=balance.heat,
        convected_W=convected,
        radiated_W=radiated,
        efficiency=balance.efficiency,
        inside_mean_temperature_K=air + stage.mean,
        peak_temperature_K=peak,
        lowest_temperature_K=lowest,
        error_estimate=stage.error,
        energy_imbalance=imbalance,
        warnings=[
            *cautions(case),
            *doubts,
            *dict.fromkeys(_doubts(stage, imbalance, lowest, peak)),
        ],
        air=source,
        transient=stage.history.record if stage.history else None,
        mesh=MeshRecord(
            level=stage.level,
            cells=len(problem.grid.cells) + (size.cells if size else 0),
            unknowns=space.unknowns + (size.unknowns if size else 0),
            degree=problem.symbols.terms.degree,
            ranks=space.comm.size,
        ),
        case=case.to_dict(),
        versions=versions(),
        fields=fields,
        **(_fins(stage, problem.blocks.body) if problem.blocks else {}),
    )


def _fins(stage: Stage, body: Body) -> dict[str, Any]:
    case, design, balance = stage.problem.case, stage.problem.design, stage.balance
    air, nothing = case.outside.temperature, np.full(design.count, None)
    tips = body.taper(np.ones(design.count), design.length, design.tip_ratio)
    columns = {
        "length_m": nothing if body.elliptical else design.length,
        "major_radius_m": body.base.outer + design.length if body.elliptical else nothing,
        "minor_radius_m": body.base.outer + design.minor if body.elliptical else nothing,
        "thickness_m": design.thickness,
        "tip_thickness_m": design.thickness * tips,
        "position_m": design.position,
        "heat_rate_W": balance.by_fin(balance.by_cell),
        "root_temperature_K": air + balance.mean("root"),
        "tip_temperature_K": air + balance.mean("tip"),
        "h_W_m2K": balance.h,
    }
    volume, density = float(body.fin_volumes(design).sum()), fin_material(case).density
    rows = zip(*(column.tolist() for column in columns.values()))
    return {
        "fins": [FinRecord(**dict(zip(columns, row))) for row in rows],
        "fin_volume_m3": volume,
        "fin_mass_kg": volume * density if density else None,
        "wall_volume_m3": body.wall_volume(design) or None,
        "estimates": _estimates(stage, body),
    }


def _estimates(stage: Stage, body: Body) -> list[EstimateRecord]:
    """The hand methods that apply, with half the thickness added to a fin for a cooled tip."""
    case, design, balance = stage.problem.case, stage.problem.design, stage.balance
    solved = balance.efficiency
    if (
        not solved
        or body.profile != "rectangular"
        or case.outside.emissivity
        or balance.h.min() <= 0
    ):
        return []
    m = np.sqrt(2 * balance.h / (fin_material(case).typical_conductivity * design.thickness))
    extra, root = design.thickness / 2 * (case.outside.tip == "convecting"), body.base.outer
    length = design.length + extra
    methods: dict[str, Any]
    if body.elliptical:
        fins = list(zip(m, root + length, root + design.minor + extra))
        methods = {
            name: [f(m, root, *radii) for m, *radii in fins] for name, f in ellipse.METHODS.items()
        }
    elif case.wall:
        methods = {"textbook 1-D fin": straight_efficiency(m, length)}
    else:
        methods = {"textbook 1-D fin": annular_efficiency(m, root, root + length)}
    means = {name: np.average(each, weights=balance.ideal) for name, each in methods.items()}
    return [EstimateRecord(method=n, efficiency=e, error=e / solved - 1) for n, e in means.items()]


def _doubts(stage: Stage, imbalance: float, lowest: float, peak: float) -> Iterator[str]:
    problem = stage.problem
    case, tolerance = problem.case, tolerance_of(problem.case)
    if stage.error > tolerance:
        advice = "refine your mesh at its inner corners" if case.geometry else "no finer mesh fits"
        yield (
            f"The tolerance {tolerance:g} is missed: the error is about {stage.error:.1e}; "
            f"{advice}."
        )
    if imbalance > tolerance:
        yield f"Heat in and heat out differ by {imbalance:.1e} of the total."
    if case.model == "thin-fin":
        k = fin_material(case).typical_conductivity
        if (biot := problem.typical_film * problem.design.thickness.max() / (2 * k)) > 0.05:
            yield (
                f"A fin is too thick for model: thin-fin (h t / 2k is {biot:.2g}, above 0.05, "
                "where the heat is overstated by about 1 %); use model: full."
            )
    used = {problem.grid.regions[i] for i in np.unique(problem.grid.region)}
    span = f"the metal runs from {lowest:.0f} K to {peak:.0f} K"
    for metal in (problem.metals[name] for name in sorted(used)):
        if isinstance(table := metal.conductivity, tuple):
            if lowest < table[0][0] - 0.5 or peak > table[-1][0] + 0.5:
                yield (
                    f"A conductivity table covers {table[0][0]:.0f} K to {table[-1][0]:.0f} K, but "
                    f"{span}; its end values were held."
                )
        elif materials.METALS.get(metal.name or "", (0,))[0] == table and (
            peak > 550 or lowest < 200
        ):
            yield (
                f"The conductivity of {metal.name} is its value at "
                f"{materials.REFERENCE_TEMPERATURE:.0f} K, but {span}; consider giving a table."
            )
