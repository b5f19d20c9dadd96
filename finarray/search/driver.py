"""The whole of an optimisation: the search, the comparison with equal fins, and the final solve."""

from typing import NamedTuple

from finarray.common import required
from finarray.errors import ConvergenceError, InputError
from finarray.geometry.design import Design
from finarray.model.long_tube import MANY_FINS
from finarray.model.model import Model
from finarray.model.optimization import BANK_KEYS, WALL_KEYS
from finarray.runtime.parallel import on_first
from finarray.runtime.run import Run, Stopped
from finarray.search.checkpoint import Checkpoint
from finarray.search.corners import with_worst_corners
from finarray.search.diagnostics.report import Findings, with_search_record
from finarray.search.equal_fins import best_equal_fins, no_worse_than
from finarray.search.objectives import OBJECTIVES
from finarray.search.own_functions import with_scaled_functions
from finarray.search.plain_taper import best_plain_taper, with_profile_points
from finarray.search.rules import apply_rules
from finarray.search.scenarios import operating_points
from finarray.search.stages.compose import stages_for
from finarray.search.stages.context import Rival, Search, SearchResult
from finarray.search.stages.spacing import nearest_whole
from finarray.search.zoning import as_searched
from finarray.solver.operating_points import Solutions, solve_each
from finarray.solver.scales import typical_h
from finarray.solver.solve import bare_heat

_STOPPED = "Stopped early, with the best design so far. Run the same command to go on."


class Outcome(NamedTuple):
    """What a search delivers."""

    best: Model
    solutions: Solutions  # of that model. The one that governs has the record of the search.
    rivals: dict[str, Model]  # the best "equal" fins and the best plain "taper", where they exist


def optimize(
    model: Model,
    run: Run,
    checkpoint: Checkpoint,
    *,
    pictures: bool = True,
    near: Model | None = None,
) -> Outcome:
    """Return the best design for the model's objective and limits, with its solution.

    Every MPI rank makes the call, and gets the same answer. If the run is asked to stop, the best
    design so far is returned. The search sets out from the model's own sizes, or from those of
    `near`, which is the answer to a similar question.
    """
    search, bare = search_of_model(model, run, checkpoint)
    findings, model = Findings(search), search.model.changed(warm_up=model.warm_up)
    try:
        best = (
            _by_rules(findings, model)
            if findings.search.problem.method == "rules"
            else _by_search(findings, near)
        )
    except Stopped as stop:
        findings.stopped, search = str(stop) or _STOPPED, findings.search
        found = findings.result.best.design if findings.result else search.log.best or model.design
        best = model.with_design(nearest_whole(search, found))
    best = best.changed(optimization=findings.search.problem, warm_up=model.warm_up)
    solved = solve_each(
        _at_each_point(best), run, bare if _keeps_its_bare_heat(model) else None, pictures
    )
    rivals = {"equal": findings.equal, "taper": findings.taper}
    return Outcome(
        best,
        with_search_record(findings, best, solved),
        {
            key: each.search.model.with_design(each.checked.design)
            for key, each in rivals.items()
            if each
        },
    )


def search_of_model(model: Model, run: Run, checkpoint: Checkpoint) -> tuple[Search, float | None]:
    """Return a model's search, ready to begin, and the heat [W/m] of its tube without fins."""
    for each in (model, *(point.model for point in model.points)):
        typical_h(each)  # all ranks load the fluids' properties now, and none in mid-search
    bare = None if model.points else _bare_heat(model, run)
    model = as_searched(model)  # long tubes and banks are searched by zones of equal fins
    search = Search.begin(model, run, checkpoint, bare or 0.0, _label(model))
    return with_scaled_functions(search), bare


def _by_search(findings: Findings, near: Model | None) -> Model:
    """Return the model with the best design. What is found on the way is put into `findings`."""
    search, typed = findings.search, findings.search.model.design
    start = search.start_from(typed).design
    answered = not search.log.failures
    search = findings.search = with_worst_corners(search, search.fitted(start)) or search
    search.log.asks_to_stop = search.problem.own.asks_to_stop
    if answered:
        findings.start = Rival(search, search.check(typed))
        start = typed
    if near:
        start = _with_sizes_of(search, near)
    if taper := best_plain_taper(search, start):
        findings.taper = taper
        start = with_profile_points(taper.checked.design, search.problem.profile_points)

    while True:
        result = findings.result = _in_one_phase(search, stages_for(search.model)(search, start))
        if equal := best_equal_fins(search, result.best.design):
            findings.equal = Rival(search, equal)
            result = findings.result = no_worse_than(search, result, equal)
        start = result.best.design
        # With tolerances, this design may have worst cases that the start did not have.
        stricter = (
            None if search.merit(result.best).violation else with_worst_corners(search, start)
        )
        if not (stricter and stricter.merit(stricter.check(start)).violation):
            return search.model.with_design(start)
        stricter.log.go_on_from(search.log)
        search, findings.search, findings.result, findings.equal = stricter, stricter, None, None


def _by_rules(findings: Findings, model: Model) -> Model:
    """Return the model with its fins sized by Aboud's rules."""
    search = findings.search
    findings.start = Rival(search, search.check(model.design))
    with search.log.timed():
        return apply_rules(model, search.run, findings.notes)


def _with_sizes_of(search: Search, other: Model) -> Design:
    """Return the search's start, with all that varies as it is in another model of the part."""
    theirs = as_searched(other.changed(optimization=search.problem)).design
    start = search.model.design
    return start.changed(
        **{
            name: theirs[name]
            for name in search.space(search.model.part.relax_fin_count(start)).by_name
        }
    )


def _at_each_point(best: Model) -> dict[str, Model]:
    """Return the model that the solver takes for the best design at each point, by its name."""
    models = {}
    for point in operating_points(best):
        tolerances = point.model.tolerances
        models[point.point] = point.model_of(best.design).changed(
            tolerances=tolerances and tolerances.of_design(best)
        )
    return models


def _bare_heat(model: Model, run: Run) -> float | None:
    """Return the heat [W/m] of the tube without fins, or None if it has none and needs none."""
    needed = OBJECTIVES[required(model.optimization).objective].is_effectiveness
    try:
        bare = on_first(run.comm, lambda: bare_heat(model, run.report_progress))
    except ConvergenceError:
        if needed:
            raise
        return None  # the final solve says that it is missing
    if needed and not bare:
        raise InputError(
            "optimize.objective: the bare tube's net heat is zero, so there is no effectiveness"
        )
    return bare


def _keeps_its_bare_heat(model: Model) -> bool:
    """Return whether the bare tube's heat for each metre is the same for every candidate."""
    bank, ranges = model.outside.bank, required(model.optimization).ranges
    return ranges.keys().isdisjoint({"tube_length", *WALL_KEYS, *BANK_KEYS}) and not (
        bank and bank.fans.curve
    )


def _in_one_phase(search: Search, result: SearchResult) -> SearchResult:
    """Return the result or, if its fluid boils or freezes, the best candidate whose fluid does not.

    Between limits that conflict a search may end at such a design, which cannot be rated.
    """
    nearest = search.log.best
    if not (nearest and search.criteria.changes_phase(result.best.values)):
        return result
    return search.better(result, SearchResult(search.check(nearest_whole(search, nearest))))


def _label(model: Model) -> str:
    """Return the head of each line of progress. It tells of a long wait that may not be meant."""
    sizes = [each for key, each in required(model.optimization).ranges.items() if key != "count"]
    if model.design.count <= MANY_FINS or all(each.shared for each in sizes):
        return "search"
    return f"sizing {model.design.count:,} fins one by one (optimize.equal is quicker)"
