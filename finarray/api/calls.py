"""The functions that programs call. DOLFINx is loaded only once a case has been accepted.

Calls from several threads take turns, since gmsh and PETSc each keep one state for the process.
"""

import logging
from collections.abc import Sequence
from functools import partial
from typing import Any

from finarray.api.own_functions import Callback, Function, Limit, with_own_parts
from finarray.case.load import Case, Source, load_case
from finarray.case.whole_model import whole_model
from finarray.errors import InputError, warn_the_caller
from finarray.geometry.meshing.session import turn
from finarray.output.result import Result
from finarray.output.text.search_wording import failure
from finarray.records.solution import Solution
from finarray.runtime.parallel import world
from finarray.runtime.run import Run
from finarray.runtime.threads import one_thread

_LOG = logging.getLogger("finarray")


def case_with(source: Source, section: str) -> Case:
    """Load a case, and raise `InputError` if it lacks this section."""
    case = load_case(source)
    if getattr(case, section) is None:
        place = "the case" if isinstance(source, Case | dict) else source
        raise InputError(f"{place}: {section}: is missing, and this command needs it")
    return case


def run_on(comm: Any) -> Run:
    """Return a run on these ranks, by default the world, whose first rank logs the progress."""
    comm = world() if comm is None else comm
    if not hasattr(comm, "allgather"):
        raise InputError(f"comm has to be an mpi4py communicator, not {comm!r:.60}")
    return Run(comm) if comm.rank else Run(comm, report_progress=partial(_LOG.info, "%s"))


def result_of(solution: Solution) -> Result:
    """Return the solution as a `Result`, and issue its warnings at the caller's line."""
    for warning in solution.warnings:
        warn_the_caller(warning)
    return Result(**dict(solution))


@turn()
def solve(case: Source, *, comm: Any = None) -> Result:
    """Solve a case to its tolerance, and return the result.

    Args:
        case: A `Case`, a dict with the keys of a case file, or a file's path.
        comm: An mpi4py communicator, by default the world. All its ranks have to make the call.

    Raises:
        InputError: If the case has a fault.
        ConvergenceError: If no solution is found.
    """
    checked = load_case(case)
    from finarray.tasks import single

    with one_thread():
        return result_of(single.solve(checked, run_on(comm)))


@turn()
def optimize(
    case: Source,
    *,
    objective: Function | None = None,
    limits: Sequence[Limit] = (),
    callback: Callback | None = None,
    comm: Any = None,
) -> Result:
    """Search for the best design, as the case's `optimize` section asks, and return its result.

    Read `result.optimization.status` before you use the design.

    Args:
        case: A `Case`, a dict with the keys of a case file, or a file's path.
        objective: Your own function of a `Candidate`, to be made small in place of the case's
            objective. It may have any sign and size, and needs no gradient.
        limits: Your own limits, beside the case's.
        callback: Is given each `Candidate` once it has been solved. It stops the search by
            returning True, and the best design so far is then returned.
        comm: An mpi4py communicator, by default the world. All its ranks have to make the call,
            and your functions are called on all of them.

    Raises:
        InputError: If the case has a fault.
        FinarrayError: If one of your functions raises an error, or returns no finite number.
    """
    checked, run = case_with(case, "optimize"), run_on(comm)
    checked, own = with_own_parts(checked, objective, limits, callback, run.comm)
    from finarray.tasks import single

    with one_thread():
        found = result_of(single.optimize(checked, run, own=own))
    if broken := failure(found):
        warn_the_caller(broken.replace("What follows", "The result"))
    return found


@turn()
def sweep(case: Source, *, comm: Any = None) -> list[dict[str, Any]]:
    """Run every combination in the case's `sweep` section, and return the rows of sweep.csv."""
    checked, run = case_with(case, "sweep"), run_on(comm)
    from finarray.tasks import sweep, sweep_table

    with one_thread():
        rows = sweep.sweep(checked, run)
    for warning in sweep_table.warnings_of(rows, checked):
        warn_the_caller(warning)
    return rows


@turn()
def taylor_test(case: Source, *, comm: Any = None) -> dict[str, float]:
    """Return the order of the Taylor remainder for each size under `optimize.vary`.

    It is 2 if the gradient is exact.
    """
    checked = case_with(case, "optimize")
    from finarray.search.diagnostics import taylor
    from finarray.tasks.checkpoint import CaseCheckpoint

    with one_thread():
        run = run_on(comm)
        return taylor.taylor_orders(whole_model(checked), run, CaseCheckpoint(checked, run.journal))


@turn()
def optimum_boundary(
    *,
    m_c: float | None = None,
    m_r: float | None = None,
    R_w: float,
    taper: float,
    V: float,
    beta: float = 1.0,
    theta_s: float = 0.5,
) -> float | None:
    """Return the edge of the range in which a trapezoidal fin of fixed volume has an optimum.

    The fin is annular, with root radius r. Give one of `m_c` and `m_r`. The dimensionless groups
    are those of Chung, Zhou, Wang and Yeh (2011).

    Args:
        m_c: The convection number, h r/k.
        m_r: The radiation number, sigma eps T_f^3 r/k.
        R_w: The wall's resistance times k/r.
        taper: The thickness at the tip over that at the root.
        V: The fin's volume over pi r^3.
        beta: The tip's h over the faces'.
        theta_s: The ambient's absolute temperature over the fluid's.

    Returns:
        The largest value of the other number that still has an optimum, or None if none has.

    >>> round(optimum_boundary(m_c=0.2, R_w=0.2, taper=0.5, V=0.3), 3)
    0.062
    """
    from finarray.tasks import chung

    with one_thread():
        return chung.optimum_boundary(
            m_c, m_r, R_w=R_w, taper=taper, beta=beta, theta_s=theta_s, V=V
        )
