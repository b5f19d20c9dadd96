"""Inputs that are allowed but look like a slip."""

from collections.abc import Iterator

from finarray.case.derived import base_of
from finarray.case.design import Design
from finarray.case.schema import Case


def cautions(case: Case) -> Iterator[str]:
    if case.fins:
        base, design = base_of(case), Design.of(case)
        search = case.optimize.vary if case.optimize else None
        sizes = [
            ("the wall's thickness" if case.wall else "the tube's outer radius", base.outer, 1.9),
            ("the length of the tube or wall", base.length or 0, 25),
            ("a fin's length", design.length.max(), 1.9),
            ("a fin's thickness", design.thickness.max(), 0.15),
            ("optimize.vary.length.max", search.length.max if search and search.length else 0, 4),
        ]
        for name, metres, usual in sizes:
            if metres > usual:
                yield f"Is a unit missing? {name} is {metres:g} m; a bare number is read as metres."
    inside = case.inside.temperature.extremes if case.inside.temperature else ()
    if case.outside.h != 0 and 0 < min((case.outside.temperature, *inside)) < 60:
        yield "A temperature is below 60 K beside a fluid. Was °C meant?"
