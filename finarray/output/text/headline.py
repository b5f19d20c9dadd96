"""The top of a report or of the page: what was asked, what to build, and what limits the design."""

import re
from typing import NamedTuple

import numpy as np

from finarray.case.labels import limit_label
from finarray.case.schema import Case
from finarray.common import required
from finarray.display import display_for
from finarray.output.text import device_wording, search_wording, summary_lines
from finarray.records.solution import Solution

type Lines = list[tuple[str, str]]

_MOST_FIGURES = 4
# Names of the summary's lines, each list in the order in which they are shown.
_OF_A_PLACE = "Temperature at ", device_wording.JUNCTION
_OF_A_SINK = "Thermal resistance", "Hottest point", "Coldest point"
_OF_THE_HEAT = "Duty", "Heat rate", "Overdesign", "Outlet temperature", "Water condensed"
_BESIDE = (
    "Governing point",
    "Other junctions",
    "Steady after",
    "Sensible and latent",
    "Fins",
    "Base",
    "Orientation",
    "Radiation",
    "Tolerances",
    "Left out",
    "Unequal fins gain",
    "Best plain taper",
)


class KeyFigure(NamedTuple):
    """One figure of the answer, such as a duty, with its range or its margin as the `aside`."""

    name: str
    value: str
    aside: str


class Headline(NamedTuple):
    """A result's summary, sorted by how soon a reader wants each line."""

    figures: list[KeyFigure]  # what was asked comes first
    beside: Lines  # what to build, and what limits it
    rest: Lines
    failure: str | None  # the warning that a search's design breaks its limits


def headline_of(solution: Solution, case: Case) -> Headline:
    """Return the key figures of a result, and the other lines of its summary in two groups."""
    lines = dict(summary_lines.headlines(solution, case))
    search = solution.optimization
    wanted = [*(search_wording.objective_figure(search) if search else ())]
    wanted += [name for start in _OF_A_PLACE for name in lines if name.startswith(start)]
    wanted += _OF_A_SINK
    if not required(solution.setup).heat_is_given:
        wanted += _OF_THE_HEAT
    elif not solution.thermal_resistance_K_W:
        wanted += ["Peak temperature", "Lowest temperature"]
    figures = _mass_sought(solution, case)
    for name in [name for name in wanted if name in lines][: _MOST_FIGURES - len(figures)]:
        at = f", at {solution.governing_point}" * bool(solution.governing_point)
        figures.append(_split(name, lines.pop(name))._replace(name=name + at))
    if not (solution.heat_rate_range_W or solution.air or solution.range_leaves_out):
        lines["Range"] = "the answer is as sure as the {} that was given".format(
            "emissivity" if case.outside.h == 0 else "h"
        )
    names = [*wanted, *_BESIDE, *(("Tube", "Bank") if search else ())]
    beside = [(name, lines.pop(name)) for name in names if name in lines]
    beside += _limits(solution, lines)
    lines.pop("Warning", None)  # a note of the search says the same at length
    lines["Numerical error"] = lines.pop("Numerical error")
    rest = [(_with_the_limit_named(name), text) for name, text in lines.items()]
    return Headline(figures, beside, rest, search_wording.failure(solution, limit_label))


def _split(name: str, text: str) -> KeyFigure:
    """Return a line such as "98 °C (12 K below its limit); 91 to 104 °C" as a key figure."""
    value, *asides = re.split(r" \((?=[^)]*\)(?:;|$))|\)(?:; |$)|; |: ", text, maxsplit=1)
    aside = re.sub(r"^([^(]*)\)", r"\1", "".join(asides))
    return KeyFigure(name, value, aside or "of the fluid inside" * (name == "Outlet temperature"))


def _mass_sought(solution: Solution, case: Case) -> list[KeyFigure]:
    """Return the mass as a key figure, if a search has made it as small as it can."""
    search, mass = solution.optimization, display_for(case).mass
    if not (search and search.objective == "min-mass"):
        return []
    is_whole = np.isclose(search.value, solution.total_mass_kg or 0)
    name = "Total mass" if is_whole else "Fin metal" + " on each tube" * (solution.tubes > 1)
    start = ""
    if search.start:
        start = f"{mass.text(search.start.value)} at the start"
        start += ", which breaks a limit" * (not search.start.meets_limits)
    return [KeyFigure(name, mass.text(search.value), start)]


def _with_the_limit_named(name: str) -> str:
    key = name.removeprefix("Limit ")
    return name if key == name else f"Limit on {limit_label(key)}"


def _limits(solution: Solution, lines: dict[str, str]) -> Lines:
    """Return the lines that say what holds the design back, and remove them from `lines`."""
    search, found = solution.optimization, []
    if search:
        held = [
            f"Limit {key}" for key, limit in search.limits.items() if limit.active or not limit.met
        ]
        names = ["Search"] * (search.status != "converged") + [*held, "At a bound"]
        found = [(_with_the_limit_named(name), lines.pop(name)) for name in names if name in lines]
    if solution.sources:
        found.append(("Largest resistance", device_wording.largest_part(solution)))
    elif len(solution.resistances) > 1:
        largest = max(solution.resistances, key=lambda step: step.share)
        found.append(("Largest resistance", f"{largest.name}, {largest.share:.0%} of the total"))
    elif "Fin efficiency" in lines:
        found.append(("Fin efficiency", lines.pop("Fin efficiency")))
    return found
