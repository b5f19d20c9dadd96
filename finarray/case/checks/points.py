"""Checks across a case's operating points, each of which is sound by itself."""

from collections.abc import Iterator, Sequence

from finarray.case.readers.yaml_file import Fault
from finarray.case.resolve.crossflow import is_a_bank
from finarray.case.resolve.open_air import solved_air_in_words, solves_the_air
from finarray.case.schema import Case
from finarray.common import fold


def _footprints(case: Case) -> list[object]:
    return [
        (name, each.size, each.diameter, each.at) for name, each in (case.sources or {}).items()
    ]


def point_faults(case: Case, at_points: Sequence[Case]) -> Iterator[Fault]:
    """Yield the place and the cause of each fault, given the case at each of its points."""
    for name, there in zip(case.operating_points or (), at_points):
        place = "operating_points", fold(name)
        if is_a_bank(there) != is_a_bank(case):
            yield place, "takes away the bank's crossflow, but the part is the same at every point"
        elif _footprints(there) != _footprints(case):
            yield place, "changes the devices' names, sizes or places, which are the part's own"
        elif there.optimize and solves_the_air(there):
            yield (
                place,
                f"a search over several points cannot take {solved_air_in_words(there)}; use "
                "still_air: true",
            )
