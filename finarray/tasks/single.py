"""Solves or optimises one case. Under MPI, every rank has to make the call."""

from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING

from finarray import caveats, measures
from finarray.case.interpretation import interpretation_of
from finarray.case.resolve import resolve
from finarray.case.schema import Case
from finarray.case.warnings.slips import warnings_of
from finarray.case.whole_model import cases_at_points, whole_model
from finarray.case.write_back import with_design_of
from finarray.common import required
from finarray.geometry.meshing import session
from finarray.model.model import Model
from finarray.model.optimization import OwnParts
from finarray.records.solution import Solution
from finarray.runtime.run import Run
from finarray.solver.operating_points import Solutions, solve_each
from finarray.solver.solve import Interrupted
from finarray.tasks.operating_points import side_by_side

if TYPE_CHECKING:
    from finarray.search.driver import Outcome


@session.turn()
def solve(case: Case, run: Run, *, pictures: bool = True) -> Solution:
    """Return the solution of a case as it is given, at each of its operating points."""
    with measures.shown_in(case):
        cases = cases_at_points(case)
        try:
            solved = solve_each(
                {name: whole_model(each) for name, each in cases.items()}, run, None, pictures
            )
        except Interrupted as late:
            if case.operating_points:  # the other points have no answer
                raise KeyboardInterrupt from None
            late.solution = _in_plain_text(_with_case_and_warnings(case, late.solution))
            raise
        return _as_one(case, cases, solved)


@session.turn()
def optimize(
    case: Case,
    run: Run,
    *,
    pictures: bool = True,
    near: Case | None = None,
    own: OwnParts = OwnParts(),  # noqa: B008
) -> Solution:
    """Return the solution of the best design.

    `near` is a similar design, to set out from. `own` holds a program's own functions.
    """
    from finarray.search import driver
    from finarray.tasks.checkpoint import CaseCheckpoint

    with measures.shown_in(case):
        cases, checkpoint = cases_at_points(case), CaseCheckpoint(case, run.journal)
        found = driver.optimize(
            whole_model(case, cases).with_own_parts(own),
            run,
            checkpoint,
            pictures=pictures,
            near=resolve(near) if near else None,
        )
        solved = _as_one(case, cases, found.solutions, found)
        rivals = {
            key: getattr(solved.optimization, key).model_copy(
                update={"design": _with_design(case, each, ()).to_dict()}
            )
            for key, each in found.rivals.items()
        }
        search = required(solved.optimization).model_copy(update=rivals)
        design = _design(case, found)
        interpretation = interpretation_of(_design(cases[found.solutions.governing], found))
        return solved.model_copy(
            update={"design": design.to_dict(), "optimization": search, **interpretation}
        )


def solve_design(case: Case, model: Model, run: Run) -> Solution:
    """Return the solution of one design that a search of this case could try."""
    solved = solve(with_design_of(case, model), run)
    kept = [each.temperature_K is not None for each in solved.probes]
    design = _with_design(case, model, kept).to_dict()
    return solved.model_copy(update=_own_keys(case) | {"design": design})


def _with_design(case: Case, model: Model, kept: Sequence[bool]) -> Case:
    """Return the case with a model's design. Of probes that have no names, only `kept` ones stay.

    Those do not move with the metal, and a case with a probe outside it would not load.
    """
    design = with_design_of(case, model)
    if case.probe_names:
        return design
    return design.model_copy(update={"probes": tuple(compress(case.probe_points, kept)) or None})


def _design(case: Case, found: "Outcome") -> Case:
    """Return the case with a search's best design, and with the probes that lie in its metal."""
    probes = found.solutions.by_point[found.solutions.governing].probes
    return _with_design(case, found.best, [each.temperature_K is not None for each in probes])


def _as_one(
    case: Case, cases: dict[str, Case], solved: Solutions, found: "Outcome | None" = None
) -> Solution:
    """Return one result for the whole case, from the `cases` and solutions at its points."""
    by_point = {
        name: _with_case_and_warnings(cases[name], each) for name, each in solved.by_point.items()
    }
    if not case.operating_points:
        return _in_plain_text(by_point[""])
    for name, each in by_point.items() if found else ():
        by_point[name] = each.model_copy(
            update={"case": _design(cases[name], required(found)).to_dict()}
        )
    return side_by_side(case, Solutions(by_point, solved.governing)).model_copy(
        update=_own_keys(case)
    )


def _in_plain_text(solved: Solution) -> Solution:
    """Return the solution with warnings that no longer carry their gravity."""
    return solved.model_copy(update={"warnings": list(map(str, solved.warnings))})


def _own_keys(case: Case) -> dict[str, object]:
    """Return a result's keys for the case itself: in SI, and as it was typed."""
    data, typed = case.to_dict(), case._as_typed
    text = typed.data if typed.read_as == data else None  # a program may have changed the case
    return {"case": data, "typed": text}


def _with_case_and_warnings(case: Case, solved: Solution) -> Solution:
    """Return the solution with its case, and with all of its warnings in order."""
    warnings = caveats.gravest_first([*warnings_of(case), *solved.warnings])
    said = {
        "warnings": warnings,
        "range_leaves_out": caveats.left_out_of_the_range(warnings),
        **interpretation_of(case),
    }
    return solved.model_copy(update=_own_keys(case) | said)
