"""A user's own objective, limits and callback: checked, and called alike on every MPI rank.

The ranks of a search have to take the same steps, or they would wait for each other for ever. So
each calls the function, and all go on with the first one's value, or all raise the first error.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

import numpy as np

from finarray import limits
from finarray.case.load import Case
from finarray.case.resolve.search import search_of
from finarray.errors import FinarrayError, InputError
from finarray.model.optimization import CUSTOM, OwnFunction, OwnLimit, OwnParts
from finarray.runtime.parallel import on_every_rank
from finarray.search.candidate import Candidate
from finarray.search.limits import AT_LEAST, AT_MOST, is_built_in

type Function = Callable[[Candidate], float]
type Callback = Callable[[Candidate], object]


@dataclass(frozen=True)
class Limit:
    """A limit of your own, for `optimize` and `Problem`: bounds on a function of a `Candidate`.

    Attributes:
        function: Returns a number for a candidate.
        min: The least value that it may have.
        max: The greatest value that it may have. Give either, or both.
        name: Its key in `result.optimization.limits`, by default the function's name. If it has
            both bounds, they are listed as "name.min" and "name.max".
    """

    function: Callable[[Candidate], float]
    _: KW_ONLY
    min: float | None = None
    max: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _require_callable(self.function, "Limit: its function")
        bounds = [each for each in (self.min, self.max) if each is not None]
        if not bounds or any(_as_number(each) is None for each in bounds):
            raise InputError("Limit: give min or max, as a finite number without a unit")
        if bounds[0] > bounds[-1]:
            raise InputError(f"Limit: min {self.min} is above max {self.max}")
        if self.name is not None and not (isinstance(self.name, str) and self.name.strip()):
            raise InputError("Limit: its name has to be text")


def with_own_parts(
    case: Case,
    objective: Function | None,
    own_limits: Sequence[Limit],
    callback: Callback | None,
    comm: Any,
) -> tuple[Case, OwnParts]:
    """Return the case as it is searched, and the user's functions as a search takes them."""
    for name, given in (("objective", objective), ("callback", callback)):
        if given is not None:
            _require_callable(given, name)
    if search_of(case).method == "rules" and (objective or own_limits or callback):
        raise InputError("optimize.method: rules tries no candidates, so it calls no function")
    if objective and search_of(case).objective != CUSTOM:
        case = case.replace({"optimize.objective": CUSTOM, "optimize.at": None})
    return case, OwnParts(
        objective and OwnFunction(_shared(objective, f"The objective {_name(objective)}", comm)),
        _by_key(own_limits, comm),
        callback and _watcher(callback, comm),
    )


def _require_callable(given: object, what: str) -> None:
    if not callable(given):
        advice = " Name a built-in one under optimize.objective." * (what == "objective")
        raise InputError(f"{what} has to be a function of a Candidate, not {given!r:.60}.{advice}")


def _name(function: Callable[..., object]) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def _by_key(given: Sequence[Limit], comm: Any) -> dict[str, OwnLimit]:
    """Return each bound of the user's limits, by its key in the result."""
    if not (isinstance(given, Sequence) and all(isinstance(each, Limit) for each in given)):
        raise InputError("limits has to be a list, as in [finarray.Limit(function, max=1.5)]")
    if len(given) > limits.OWN_LIMITS:
        raise InputError(f"limits: more than the limit of {limits.OWN_LIMITS} functions")
    found: dict[str, OwnLimit] = {}
    for number, limit in enumerate(given, 1):
        name = limit.name or _name(limit.function).replace("<lambda>", f"limit_{number}")
        call = _shared(limit.function, f"The limit {name}", comm)
        ends = [("min", AT_LEAST, limit.min), ("max", AT_MOST, limit.max)]
        bounds = [(end, sign, bound) for end, sign, bound in ends if bound is not None]
        for end, sign, bound in bounds:
            key = name if len(bounds) == 1 else f"{name}.{end}"
            if key in found or is_built_in(key):
                raise InputError(f"limits: the name {key} is taken; give this Limit another name")
            found[key] = OwnLimit(OwnFunction(call, origin=float(bound)), sign)
    return found


def _as_number(value: object) -> float | None:
    """Return a finite number, or an array that holds just one, as a float. Otherwise None."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    is_a_number = isinstance(value, Real) and not isinstance(value, bool)
    return float(value) if is_a_number and math.isfinite(value) else None  # type: ignore[arg-type]


def _called(function: Callable[[Candidate], object], candidate: Candidate, who: str) -> object:
    """Return the function's value. Its error is raised as one that no search passes over."""
    try:
        return function(candidate)
    except (Exception, SystemExit) as error:
        raise FinarrayError(
            f"{who} raised {type(error).__name__}: {error}. It was given {candidate!r}"
        ) from error


def _shared(function: Function, who: str, comm: Any) -> Function:
    def checked(candidate: Candidate) -> float:
        value = _called(function, candidate, who)
        if (number := _as_number(value)) is None:
            raise FinarrayError(
                f"{who} returned {value!r:.60}, and not a finite number. To bar a design, use a "
                f"Limit. It was given {candidate!r}"
            )
        return number

    return lambda candidate: on_every_rank(comm, lambda: checked(candidate))[0]


def _watcher(callback: Callback, comm: Any) -> Callable[[Candidate], bool]:
    """Return a function that calls the callback, and says whether any rank's asks to stop."""

    def asks_to_stop(candidate: Candidate) -> bool:
        try:
            answer = callback(candidate)
        except StopIteration:  # as SciPy's callbacks do
            return True
        return answer is True or answer is np.True_

    who = f"The callback {_name(callback)}"
    return lambda each: any(on_every_rank(comm, lambda: _called(asks_to_stop, each, who)))
