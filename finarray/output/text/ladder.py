"""Where a search's gain came from: from its start, by the best simpler design, to its own."""

import numpy as np

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, figure, rounded
from finarray.output.text.phrases import Lines, Table
from finarray.records.search import ComparisonRecord, OptimizationRecord
from finarray.records.solution import Solution
from finarray.search.objectives import OBJECTIVES, Objective


def table(solution: Solution, units: Display) -> Table | None:
    """Return the start, the best equal fins or plain taper, and the design; None without a search.

    The last column has each one's objective against that of the row above.
    """
    search = solution.optimization
    if not search:
        return None
    steps: list[tuple[str, Solution | ComparisonRecord, int, float]] = [
        (name + " (breaks a limit)" * (not other.meets_limits), other, other.count, other.value)
        for name, other in (
            ("start", search.start),
            ("best equal fins", search.equal)
            if search.equal
            else ("best plain taper", search.taper),
        )
        if other
    ]
    steps.append(("this design", solution, len(solution.fins), search.value))
    several = bool(solution.bank and solution.bank.tubes > 1)
    whole = not several and _wall_differs(solution)
    each = " per tube" * several
    metal = units.mass if solution.fin_mass_kg or whole else units.volume

    def used(design: Solution | ComparisonRecord) -> float:
        return (design.total_mass_kg if whole else design.fin_mass_kg or design.fin_volume_m3) or 0

    heat, metal = units.heat.fitted(solution.heat_rate_W), metal.fitted(used(solution))
    # A safe search knows its other designs' heat in their worst case only.
    safe = solution.case.get("optimize", {}).get("safe")
    has_heat = not (required(solution.setup).heat_is_given or safe)
    head = [
        "Design",
        f"Fins{each}",
        *[f"Heat {heat.name}{each}"] * has_heat,
        f"{'All' if whole else 'Fin'} metal {metal.name}{each}",
    ]
    objective = OBJECTIVES[search.objective]
    unit = units.for_si(objective.unit).fitted(search.value)
    in_other_columns = {"kg": used(solution)}
    in_other_columns |= {"W": abs(solution.heat_rate_W)} if has_heat else {}
    has_column = not np.isclose(search.value, in_other_columns.get(objective.unit, np.nan))
    head += [f"{_objective_head(solution, search, several)} {unit.name}".strip()] * has_column
    rows = []
    for (name, design, count, value), before in zip(steps, [None, *(step[-1] for step in steps)]):
        cells = [
            name,
            f"{count:,}",
            *[rounded(heat.of(abs(design.heat_rate_W)), 4)] * has_heat,
            rounded(metal.of(used(design)), 3),
        ]
        cells += [
            f"{unit.of(value):.1f}" if objective.unit == "K" else rounded(unit.of(value), 4)
        ] * has_column
        rows.append([*cells, "" if before is None else _change(before, value, objective, units)])
    return Table([*head, "Against the row above"], rows)


def _wall_differs(solution: Solution) -> bool:
    """Return whether the designs have other tubes, so that their fins' mass would mislead."""
    search = solution.optimization
    rivals = (search.start, search.equal, search.taper) if search else ()
    masses = [(solution.total_mass_kg, solution.fin_mass_kg)]
    masses += [(each.total_mass_kg, each.fin_mass_kg) for each in rivals if each]
    walls = [total - (fins or 0) for total, fins in masses if total]
    return bool(walls) and bool(np.ptp(walls) > 1e-6 * max(walls))


def _objective_head(solution: Solution, search: OptimizationRecord, several_tubes: bool) -> str:
    """Return the head of the objective's column: its label, unless that is long or ambiguous.

    The columns beside it hold the heat and the mass of the fins of one tube.
    """
    label, whole_mass = (
        OBJECTIVES[search.objective].label,
        "Whole bank" if several_tubes else "With wall",
    )
    short = {"Mass": whole_mass, "Peak temperature": "Peak"}
    if solution.sources:
        short = {"Mass": "All metal", "Peak temperature": "Hottest junction"}
    short["Heat rate"] = "Duty" if several_tubes else "Heat"
    head = search.at or short.get(label, label)
    points = solution.operating_points
    if len(points) < 2 or label == "Mass":
        return head
    return f"{head}, {'worst' if points[0].weight is None else 'mean'}"


def _change(before: float, value: float, objective: Objective, units: Display) -> str:
    if objective.is_own:
        return f"{value - before:+z.4g}"
    if objective.unit == "K":  # a ratio of temperatures would mean nothing
        return f"{units.difference.of(value - before):+z.2f} {units.difference.name}"
    return f"{value / before - 1:+z.1%}"


def lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield the summary's lines for what unequal fins and a free profile gain, where they do."""
    search = solution.optimization
    if not search:
        return
    objective = OBJECTIVES[search.objective]
    if search.gain_over_equal is not None:
        of = f"the {objective.label.lower()}" if objective.unit else "the objective"
        of = "the temperature's rise" if objective.unit == "K" else of
        yield (
            "Unequal fins gain",
            f"{search.gain_over_equal:z.1%} of {of}, over the best equal fins",
        )
    if search.taper and case.fins and isinstance(case.fins.profile, tuple):
        root, size = solution.fins[0].thickness_m, units.size
        steps = ", ".join(figure(size.of(root * ratio), 3) for ratio in case.fins.profile)
        yield "Profile", f"{steps} {size.name} thick, at equal steps from root to tip"
        unit = units.for_si(objective.unit)
        against = _change(search.taper.value, search.value, objective, units)
        theirs = unit.text(search.taper.value, 4).strip()
        missed = ", but it breaks a limit" * (not search.taper.meets_limits)
        yield (
            "Best plain taper",
            f"{theirs}{missed}; this profile against it: {against}",
        )
