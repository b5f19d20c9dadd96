"""Which family of parts a case describes."""

from finarray.case.schema import Case


def is_extruded(case: Case) -> bool:
    """Return whether the fins run along a flat base or a tube, or devices heat a bare one."""
    along_a_tube = case.fins.direction == "longitudinal" if case.fins else case.sources
    return bool(case.base or (case.tube and along_a_tube))
