"""How a part stands, and the method that then rates it in still air."""

from typing import Literal

from finarray.case.resolve.family import is_extruded
from finarray.case.schema import Case


def is_upright(case: Case) -> bool:
    """Return whether the tube's axis, or the wall, is vertical."""
    outside = case.outside
    if outside.orientation:
        return outside.orientation == "vertical"
    return outside.still_air == "flow" or (case.wall is not None and _is_still(case))


def still_air_method(case: Case) -> Literal["correlation", "flow"] | None:
    """Return how the case's still air is rated, or None if the air moves or h is given."""
    named = case.outside.still_air
    if is_extruded(case):
        return "correlation" if _is_still(case) else None
    if named in ("correlation", "flow"):
        return "flow" if named == "flow" else "correlation"
    if not _is_still(case):
        return None
    return "flow" if is_upright(case) else "correlation"


def solves_the_air(case: Case) -> bool:
    """Return whether h comes from a solved flow of still air."""
    return still_air_method(case) == "flow"


def has_a_correlation(case: Case) -> bool:
    """Return whether the air moves, or is still and rated by a correlation."""
    return case.outside.h_is_computed and not solves_the_air(case)


def solved_air_in_words(case: Case) -> str:
    """Return the name by which a message calls the solved flow, as the case has asked for it."""
    if case.outside.still_air == "flow":
        return "outside.still_air: flow"
    return f"still air round a vertical {'wall' if case.wall else 'tube'}"


def _is_still(case: Case) -> bool:
    return bool(case.outside.still_air) or case.outside.wind == 0
