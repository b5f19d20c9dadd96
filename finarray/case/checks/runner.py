"""Runs the checks that involve more than one key, so that no bug can switch one off unnoticed."""

from typing import Any

from pydantic import ValidationError

from finarray import measures
from finarray.case.checks import (
    air,
    extrusion,
    flows,
    general,
    heated_end,
    moisture,
    routes,
    search,
    sources,
    streams,
    surfaces,
    tube_search,
    whole_part,
)
from finarray.case.checks.faults import Check
from finarray.case.schema import Case, Section
from finarray.common import MissingValue

CHECKS = [
    check
    for topic in (
        general,
        extrusion,
        sources,
        flows,
        air,
        moisture,
        surfaces,
        routes,
        streams,
        heated_end,
        search,
        tube_search,
        whole_part,
    )
    for check in topic.CHECKS
]


def run_checks(case: Case, already_refused: bool, *more: Check) -> list[tuple[str, str]]:
    """Return the dotted key and the cause of each fault that the checks find.

    A check may stop early only for want of a value, and only in a case that is refused. If nothing
    refuses the case, that want is a bug and is raised. Any other exception is always raised.

    Args:
        case: The case, or what `salvage` could keep of it.
        already_refused: Whether a fault was found while its keys and values were read.
        more: Checks to run after `CHECKS`.
    """
    faults: list[tuple[str, str]] = []
    stopped: list[Exception] = []
    with measures.shown_in(case):
        for check in (*CHECKS, *more):
            try:
                for fault in check(case):
                    faults.append(fault)
            except (MissingValue, AttributeError) as error:
                if isinstance(error, AttributeError) and not _is_of_a_refused_key(error):
                    raise
                stopped.append(error)
    if stopped and not (faults or already_refused):
        raise stopped[0]
    return faults


def salvage(model: type[Section], data: dict[str, Any]) -> Any:
    """Return a section with the sound values of `data`. It lacks the others as attributes."""
    values, broken = {}, []
    for key in model.model_fields:
        if key not in data:
            continue
        try:
            values[key] = model.read_alone(key, data[key])
        except ValidationError:
            section = model.subsection(key)
            if section and isinstance(data[key], dict):
                values[key] = salvage(section, data[key])
            else:
                broken.append(key)
    salvaged = model.model_construct(set(data), **values)
    for key in broken:
        salvaged.__dict__.pop(key, None)
    return salvaged


def _is_of_a_refused_key(error: AttributeError) -> bool:
    """Return whether the missing attribute is a key that `salvage` left out, and not a typo."""
    return isinstance(error.obj, Section) and error.name in type(error.obj).model_fields
