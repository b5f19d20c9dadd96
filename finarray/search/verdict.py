"""What a finished search means, in the user's terms."""

from collections.abc import Iterator

import numpy as np

from finarray.case.checks import mm
from finarray.case.derived import (
    Array,
    Indices,
    fin_material,
    given_h,
    required,
    search_of,
    tolerance_of,
)
from finarray.case.design import Design, clearances
from finarray.records import LIMIT_UNITS, ComparisonRecord, LimitRecord, Solution, Status
from finarray.search.fixed_count import SLACK
from finarray.search.goals import Goals, State
from finarray.search.variables import Variables


def limit_records(
    goals: Goals, solution: Solution, design: Design, value: float, multipliers: Array | None
) -> dict[str, LimitRecord]:
    reached = {
        "fin_volume": solution.fin_volume_m3,
        "fin_mass": solution.fin_mass_kg,
        "total_length": design.length.sum(),
        "peak_temperature": solution.peak_temperature_K,
        "heat_rate": abs(solution.heat_rate_W),
    }
    excess = goals.constraints(design, goals.state_of(solution))
    pulls = np.zeros(len(excess)) if multipliers is None else multipliers
    # The cost is the logarithm of this, or of its inverse.
    size = value - goals.coldest if goals.objective == "min-temperature" else value
    size *= 1 if goals.objective.startswith("min") else -1
    given, records = search_of(goals.case).limits.given, {}

    def add(key: str, got: float, over: float, pull: float, scale: float) -> None:
        worth = None if multipliers is None else -size * pull / scale + 0.0
        records[key] = LimitRecord(
            limit=given[key],
            value=got,
            met=over <= 2 * SLACK,
            active=pull > 0 or abs(over) < tolerance_of(goals.case),
            worth=worth,
        )

    for limit, over, pull in zip(goals.limits, excess, pulls):
        scale = limit.bound if limit.key == "peak_temperature" else given[limit.key]
        add(limit.key, required(reached[limit.key]), over, pull, limit.sign * scale)
    if "gap" in given and design.count > 1:
        gap = clearances(goals.case, design)[1:-1].min()
        between = pulls[len(goals.limits) :][slice(1, -1) if goals.crowding else slice(None)]
        add("gap", gap, np.log(given["gap"] / gap), between.sum(), -given["gap"])
        if search_of(goals.case).vary.position:  # it then acts as a bound, which has no multiplier
            records["gap"] = records["gap"].model_copy(update={"worth": None})
    return records


def watts_per_kg(goals: Goals, limits: dict[str, LimitRecord]) -> float | None:
    """The heat that one more kilogram of fin would bring."""
    worth = {key: record.worth for key, record in limits.items() if record.worth}
    density = fin_material(goals.case).density
    if goals.objective == "min-mass" and "heat_rate" in worth:
        return 1 / worth["heat_rate"]
    if goals.objective == "max-heat" and density and worth.keys() & {"fin_mass", "fin_volume"}:
        return worth.get("fin_mass", 0) + worth.get("fin_volume", 0) / density
    return None


def comparison(goals: Goals, design: Design, state: State, bare: float) -> ComparisonRecord:
    volume, density = float(goals.body.fin_volumes(design).sum()), fin_material(goals.case).density
    return ComparisonRecord(
        value=goals.value(design, state, bare),
        heat_rate_W=state["heat"],
        fin_volume_m3=volume,
        fin_mass_kg=volume * density if density else None,
        peak_temperature_K=state["rise"] + goals.coldest,
        count=design.count,
        meets_limits=goals.constraints(design, state).max(initial=0) <= 2 * SLACK,
    )


def _fins(numbers: Indices, count: int) -> str:
    if len(numbers) == count:
        return "all fins" if count > 1 else "the fin"
    runs = np.split(numbers + 1, np.flatnonzero(np.diff(numbers) > 1) + 1)
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"fin{'s' * (len(numbers) > 1)} {listed}"


def at_bounds(goals: Goals, design: Design) -> list[str]:
    found = Variables(goals.case, design).at_bounds(design)
    names = [f"{v.key} of {_fins(fins, design.count)} at its {end}" for v, end, fins in found]
    if (count := search_of(goals.case).vary.count) and count.min < count.max:
        names += [
            f"count at its {end}" for end in ("min", "max") if getattr(count, end) == design.count
        ]
    return names


def judge(
    goals: Goals, design: Design, limits: dict[str, LimitRecord], interior: bool | None
) -> tuple[Status, list[str]]:
    """The status, and the sentences that explain it."""
    search = search_of(goals.case)
    if broken := {key: record for key, record in limits.items() if not record.met}:
        nearest = "; ".join(
            f"{key} {r.value:.5g} {LIMIT_UNITS[key]} against {r.limit:.5g} "
            f"({abs(r.value / r.limit - 1):.1%} off)"
            for key, r in broken.items()
        )
        return "infeasible", [f"No design found meets the limits. The nearest has {nearest}."]
    if search.method == "rules":
        return "converged", []
    limited = any(record.active for key, record in limits.items() if key != "gap")
    if goals.objective == "effectiveness-per-length" and search.vary.length and not limited:
        cause = (
            "Effectiveness per length has no optimum: the bare tube still gives off heat, so the "
            "ratio grows without bound as the fins vanish. Use effectiveness-per-radius, or "
            "max-heat under a limit."
        )
        shrunk = np.isclose(design.length, search.vary.length.min, rtol=1e-3).any()
        if shrunk or not (search.local or interior):
            return "no-interior-optimum", [cause]
        return "converged", [f"This is only a local hump. {cause}"]
    variables = Variables(goals.case, design)
    pinned = sum(1 if v.shared else len(fins) for v, _, fins in variables.at_bounds(design))
    cornered = not limited and 0 < len(variables.lower) == pinned and not search.vary.count
    ratio = "bare" in goals.powers  # which needs no limit to have an optimum
    if interior is False or (cornered and ratio):
        return "no-interior-optimum", [
            "There is no optimum between the bounds: the objective only improves toward one of "
            "them. The design shown lies there."
        ]
    lengthens = "length" in variables.sizes and not interior and given_h(goals.case) is not None
    if cornered or (lengthens and not ratio and not goals.limits):
        cause = "No limit is reached" if goals.limits else f"Nothing limits {goals.objective}"
        advice = "Tighten" if goals.limits else "Set"
        return "no-interior-optimum", [
            f"{cause}, so only the bounds decide. {advice} optimize.limits, or widen the bounds."
        ]
    return "converged", []


def doubts(goals: Goals, design: Design) -> Iterator[str]:
    if goals.gap and design.count > 1 and not search_of(goals.case).limits.gap:
        gap = clearances(goals.case, design)[1:-1].min()
        if gap < 1.05 * goals.gap:
            yield f"Fins nearly touch ({mm(gap)} apart). Set optimize.limits.gap."
    vary = search_of(goals.case).vary
    if (vary.count or vary.position) and given_h(goals.case):
        yield (
            "Count or spacing was searched under a constant h, which always favours crowding: real "
            "h falls in a narrow gap. Use outside.crossflow or still_air, or set limits.gap."
        )
