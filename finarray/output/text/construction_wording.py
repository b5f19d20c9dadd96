"""The hardware of a result in words: its fins, its tube, its bank or the user's own mesh."""

import re

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import US, Display, display_for, figure
from finarray.output.text.phrases import (
    Lines,
    counted,
    value_range,
)
from finarray.output.text.summary_tables import pitch_of
from finarray.records.setup import LayoutRecord
from finarray.records.solution import Solution


def what_to_build(solution: Solution, case: Case) -> str:
    """Return the fins' number, kind and sizes, as in "3 annular fins, 20 mm long, 1 mm thick"."""
    fins, size, kind = solution.fins, display_for(case).size, required(solution.setup).fin_kind
    if not kind:
        return "your own mesh" if solution.geometry else "none"

    def size_named(placeholder: re.Match[str]) -> str:
        key = placeholder[1]
        if key in kind.type_sizes_m:
            return value_range([kind.type_sizes_m[key]], size)
        return value_range([getattr(fin, key) for fin in fins], size)

    sizes = re.sub(r"\{(\w+)\}", size_named, kind.sizes_in_words)
    thick = (
        f"{value_range([fin.thickness_m for fin in fins], size)} thick"
        + " at the root" * kind.tapered
    )
    return f"{counted(len(fins), kind.name, kind.name + 's')}, {sizes}, {thick}"


def tube_sizes(solution: Solution, units: Display) -> str:
    """Return the tube's sizes and the fins' pitch, by which to check a gauge or a nominal size."""
    base, size, pitch = required(required(solution.setup).base), units.size, pitch_of(solution.fins)
    parts = [f"{value_range([base.length_m], units.length)} long"] if base.length_m else []
    parts.append(f"{value_range([2 * base.outer_radius_m], size)} across")
    if base.heated_end and not base.inner_radius_m:
        parts.append("solid")
    elif base.wall_thickness_m:
        parts.append(f"wall {value_range([base.wall_thickness_m], size)}")
    if base.sleeve_m:
        parts.append(f"sleeve {value_range([base.sleeve_m], size)}")
    if pitch and not required(solution.setup).extruded:
        density = f"{size.size / pitch:.4g} fpi" if units is US else f"{1 / pitch:.4g} per m"
        parts.append(f"pitch {value_range([pitch], size)} ({density})")
    return ", ".join(parts)


def base_sizes(solution: Solution, units: Display) -> str:
    """Return the sizes of an extrusion's flat base."""
    base = required(required(solution.setup).base)
    sizes = {"wide": base.width_m, "long": base.length_m, "thick": base.wall_thickness_m}
    return ", ".join(
        f"{value_range([size or 0], units.size)} {word}" for word, size in sizes.items()
    )


def gaps(solution: Solution, units: Display) -> str:
    """Return an extrusion's gaps and the ratio by which an extruder judges it. Empty if none."""
    setup = required(solution.setup)
    if not (setup.gaps_m and setup.height_over_gap):
        return ""
    widths = value_range(list(setup.gaps_m), units.size)
    return f"{widths} at the root; height over gap up to {figure(setup.height_over_gap, 3)}"


def rows_of_tubes(layout: LayoutRecord) -> str:
    """Return the size of a bank, as in "4 rows of 12 tubes"."""
    counts = layout.tubes_in_rows
    tubes = counted(counts[0], "tube", "tubes")
    if len(set(counts)) > 1:
        tubes = f"{min(counts):,} to {max(counts):,} tubes, {sum(counts):,} in all"
    return f"{counted(len(counts), 'row', 'rows')} of {tubes}"


def route(layout: LayoutRecord, in_full: bool = False) -> str:
    """Return how a bank's tubes are joined, as in "2 passes in parallel flow".

    Counterflow is the default, and is named only if `in_full` is set.
    """
    rows, tubes = len(layout.tubes_in_rows), sum(layout.tubes_in_rows)
    number = layout.circuits or layout.passes
    text = counted(number, *(("circuit", "circuits") if layout.circuits else ("pass", "passes")))
    fewest, more = divmod(tubes, number)
    if more:
        text += f" of {fewest:,} or {fewest + 1:,} tubes"
    in_series = rows > 1 and (number < tubes if layout.circuits else number > 1)
    way = " in counterflow" * (in_full and in_series)
    return text + (" in parallel flow" if layout.parallel_flow else way)


def own_mesh_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield the summary's lines on how the user's own mesh was read, if the case has one."""
    read, typed, size = solution.geometry, case.geometry, units.size
    if not (read and typed):
        return
    how = {
        "revolved": f"a section, revolved about {read.axis}",
        "flat": f"a flat section, {value_range([typed.width or 0], size)} wide",
        "solid": "a solid",
    }
    yield "Mesh read as", how[read.kind] + f", times {typed.copies:g}" * (typed.copies != 1)
    extents = zip("xyz", read.lowest_m, read.highest_m)
    yield "Its size", "; ".join(f"{axis} {value_range(ends, size)}" for axis, *ends in extents)
    yield "Its cells", ", ".join(f"{count:,} × {kind}" for kind, count in read.cells.items())
