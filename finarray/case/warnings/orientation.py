"""Warnings for a part that stands otherwise than its user may think, or than a formula assumes."""

from collections.abc import Iterator

from finarray.case.resolve.crossflow import is_named_steam
from finarray.case.resolve.open_air import is_upright, solves_the_air
from finarray.case.schema import Case
from finarray.caveats import Gravity, graded, unrated


def orientation_warnings(case: Case) -> Iterator[str]:
    """Yield the warnings that a vertical tube or wall draws."""
    if not is_upright(case):
        return
    if case.wall and case.fins and solves_the_air(case):
        yield graded(
            "The fins lie like shelves on this wall, so the air cannot rise between them. Fins "
            "that stand upright, as on most heat sinks, cool far better: for those, give a base.",
            Gravity.SLIP,
        )
    inside = case.inside
    if (is_named_steam(inside.fluid) or inside.quality is not None) and not inside.h:
        yield unrated(
            "The tube is vertical, but h for boiling or condensing inside it is that of a "
            "horizontal one. Give inside.h if you know it.",
            "how a vertical tube drains",
        )
