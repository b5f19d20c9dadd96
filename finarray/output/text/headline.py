"""The cards at the top of a report: the answer, how sure it is, and what limits the design."""

from typing import NamedTuple

from finarray.case.schema import Case
from finarray.common import required
from finarray.output.text import device_wording, search_wording, summary_lines
from finarray.records.solution import Solution

type Lines = list[tuple[str, str]]

# The names of the summary's lines that go on the first card, in this order.
_ANSWERS = (
    "Duty",
    "Heat rate",
    "Overdesign",
    "Peak temperature",
    "Sensible and latent",
    "Water condensed",
    "Outlet temperature",
    "Outlet state",
    "Steady after",
    "Fins",
    "Base",
    "Orientation",
    "Radiation",
)


class Headline(NamedTuple):
    """The summary's lines, sorted onto cards."""

    cards: dict[str, Lines]  # by title
    rest: Lines  # the summary's lines that are on no card
    failure: str | None  # the warning that a search's design breaks its limits


def headline_of(solution: Solution, case: Case) -> Headline:
    """Sort the lines of a result's summary onto the cards, and keep the rest in their order."""
    lines = dict(summary_lines.headlines(solution, case))
    if not required(solution.setup).heat_is_given:
        wanted = [name for name in _ANSWERS if name != "Peak temperature"]
    else:
        wanted = ["Peak temperature", *(name for name in _ANSWERS if name != "Peak temperature")]
    places = "Temperature at ", device_wording.JUNCTION, "Other junctions"
    of_a_place = [name for start in places for name in lines if name.startswith(start)]
    wanted[:0] = [
        *of_a_place,
        "Thermal resistance",
        "Hottest metal",
        "Hottest point",
        "Coldest point",
    ]
    wanted += ["Governing point", "Unequal fins gain", "Best plain taper"]
    if solution.optimization:
        wanted += search_wording.objective_figure(solution.optimization)
        wanted += ["Total mass", "Tube", "Bank"]
    (name, text), *others = [(name, lines.pop(name)) for name in wanted if name in lines]
    value, _, uncertainty = text.partition("; ")
    sure = [("Warning", lines.pop("Warning"))] if "Warning" in lines else []
    if "Left out" in lines:
        sure.append(("Left out", lines.pop("Left out")))
    elif uncertainty:
        sure.append(("Likely range", uncertainty))
    elif case.outside.h == 0:
        sure.append(("Range", "the answer is as sure as the emissivity that was given"))
    elif not solution.air:
        sure.append(("Range", "h was given, so the answer is as sure as that h"))
    if "Tolerances" in lines:
        sure.append(("Tolerances", lines.pop("Tolerances")))
    sure.append(("Numerical error", lines.pop("Numerical error")))
    failed = search_wording.failure(solution)
    cards = {
        "The nearest design" if failed else "The answer": [(name, value), *others],
        "How sure it is": sure,
    }
    limits = _limits(solution, lines)
    return Headline(
        cards | ({"What limits it": limits} if limits else {}), list(lines.items()), failed
    )


def _limits(solution: Solution, lines: dict[str, str]) -> Lines:
    """Return the lines for the card "What limits it", and remove them from `lines`."""
    search, found = solution.optimization, []
    if search:
        held = [
            f"Limit {key}" for key, limit in search.limits.items() if limit.active or not limit.met
        ]
        names = ["Search"] * (search.status != "converged") + [*held, "At a bound"]
        found = [(name, lines.pop(name)) for name in names if name in lines]
    if solution.sources:
        found.append(("Largest resistance", device_wording.largest_part(solution)))
    elif len(solution.resistances) > 1:
        largest = max(solution.resistances, key=lambda step: step.share)
        found.append(("Largest resistance", f"{largest.name}, {largest.share:.0%} of the total"))
    elif "Fin efficiency" in lines:
        found.append(("Fin efficiency", lines.pop("Fin efficiency")))
    return found
