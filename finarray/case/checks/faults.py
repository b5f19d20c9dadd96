"""What a check is, and the tools with which checks are written.

A check yields (dotted key, cause) for each fault. Where it does not apply it has to say so, by
`only_with` or by returning: on a sound case every check runs to its end. The checks also run on a
case that has faults, and there one stops where it needs a missing or refused value; see
`runner.run_checks`.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

from finarray.case.resolve.family import is_extruded
from finarray.case.schema import Case

type Faults = Iterator[tuple[str, str]]
type Check = Callable[[Case], Faults]


def only_with(*keys: str) -> Callable[[Check], Check]:
    """Return a decorator for a check that applies only if all of these dotted keys are given."""

    def decorate(check: Check) -> Check:
        @wraps(check)
        def guarded(case: Case) -> Faults:
            if all(_is_given(case, key) for key in keys):
                yield from check(case)

        return guarded

    return decorate


def only_extruded(check: Check) -> Check:
    """Decorate a check that applies only to an extrusion."""
    return wraps(check)(lambda case: check(case) if is_extruded(case) else iter(()))


def unless_extruded(check: Check) -> Check:
    """Decorate a check that applies to any part but an extrusion."""
    return wraps(check)(lambda case: iter(()) if is_extruded(case) else check(case))


def _is_given(section: Any, dotted: str) -> bool:
    for key in dotted.split("."):
        section = getattr(section, key)
        if section is None:
            return False
    return True


def one_of(section: Any, place: str, *keys: str, needed: bool = True) -> Faults:
    """Yield a fault if the section at `place` has several of these keys, or none while `needed`."""
    given = [key for key in keys if getattr(section, key) is not None]
    if len(given) > 1:
        yield f"{place}.{given[-1]}".lstrip("."), f"give only one of {' and '.join(given)}"
    elif needed and not given:
        yield place, f"needs {', '.join(keys[:-1])} or {keys[-1]}"
