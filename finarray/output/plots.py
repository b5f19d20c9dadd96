"""Charts and drawings, by matplotlib."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import tri
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finarray.case import units
from finarray.case.resolve import design_of, resolve
from finarray.case.schema import Case
from finarray.common import required
from finarray.model.records import Solution
from finarray.runtime import files

COLOURS = "plasma"
_METAL, _MM = "#9aa7b4", 1e3


def figure(
    width: float = 9, height: float = 4, columns: int = 1, rows: int = 1
) -> tuple[Figure, Any]:
    made = Figure((width, height), dpi=130, layout="constrained")
    return made, made.subplots(rows, columns)


def save(made: Figure, path: Path) -> None:
    with files.replacing(path) as scratch:
        made.savefig(scratch, format="png", dpi=made.dpi)


def temperature_bar(made: Figure, mappable: Any, axes: Any) -> None:
    bar = made.colorbar(mappable, ax=axes, orientation="horizontal", aspect=45, shrink=0.8)
    bar.set_label("Temperature, K")
    celsius = bar.ax.secondary_xaxis(
        "top", (lambda k: np.subtract(k, 273.15), lambda c: np.add(c, 273.15))
    )
    for scale in (bar.ax, celsius):
        scale.ticklabel_format(axis="x", useOffset=False)
    celsius.set_xlabel("°C")


def shown_fins(solution: Solution, most: int = 24) -> slice:
    """A long array is drawn only round the fin that gives off most."""
    count = len(solution.fins)
    hottest = int(np.argmax([abs(fin.heat_rate_W) for fin in solution.fins] or [0]))
    first = min(max(hottest - most // 2, 0), max(count - most, 0))
    return slice(first, min(first + most, count))


def shown_heights(solution: Solution) -> tuple[float, float, str]:
    """The part of the axis that is drawn, and what to say of it in a title."""
    fins, part = solution.fins, shown_fins(solution)
    if part.stop - part.start == len(fins):
        return -np.inf, np.inf, ""
    z = [fin.position_m for fin in fins[part]]
    half = (z[-1] - z[0]) / (len(z) - 1) / 2
    return z[0] - half, z[-1] + half, f", fins {part.start + 1} to {part.stop} of {len(fins)}"


def section(solution: Solution, case: Case) -> Figure:
    model = resolve(case)
    body, design = model.finned, model.design
    base, outline = body.base, body.silhouette(design) * _MM
    low, high, which = shown_heights(solution)
    low, high = max(low * _MM, outline[0, 1]), min(high * _MM, outline[-1, 1])
    inner = (base.outer if base.inner is None else base.inner) * _MM
    depth = outline[:, 0].max() - inner
    true_scale = 0.5 < (high - low) / depth < 8
    made, axes = figure(height=float(np.clip(1.4 + 10 * depth / (high - low), 3, 5)))
    ends = [[inner, outline[-1, 1]], [inner, outline[0, 1]]]
    axes.fill(*np.vstack([outline, ends]).T[::-1], facecolor=_METAL, edgecolor="k", linewidth=0.8)
    part = shown_fins(solution)
    for z, length, thickness in zip(
        *(v[part] * _MM for v in (design.position, design.length, design.thickness))
    ):
        crowded = part.stop - part.start > 10
        label = f"{length:.4g} × {thickness:.3g}"
        axes.annotate(
            label,
            (z, base.outer * _MM + length),
            (0, 4),
            textcoords="offset points",
            ha="center",
            va="bottom",
            fontsize=8,
            rotation=90 * crowded,
        )
    margin = (high - low) * (0.02 if design.count > 1 else 1)
    axes.set(
        xlim=(low - margin, high + margin),
        ylim=(inner - 0.05 * depth, inner + depth * (1.6 if crowded else 1.2)),
    )
    axes.set(
        xlabel="Along the axis, mm",
        ylabel="From the back of the wall, mm" if case.wall else "Radius, mm",
    )
    plane = " on the major axis" * bool(body.plate) + ", not to scale" * (not true_scale)
    heading = f"Section{plane}{which}. Fins: length × root thickness, in mm"
    sizes = {
        "thickness" if case.wall else "outer radius": base.outer,
        "inner radius": base.inner,
        "length": base.length,
        "width": base.width,
    }
    listed = ", ".join(f"{name} {size * _MM:.5g}" for name, size in sizes.items() if size)
    axes.set_title(f"{heading}\n{'Wall' if case.wall else 'Tube'}: {listed}", fontsize=11)
    axes.set_aspect("equal" if true_scale else "auto")
    return made


def lengths(solution: Solution, case: Case) -> Figure:
    made, panels = figure(height=3.2, columns=3)
    design, number = design_of(case), np.arange(len(solution.fins)) + 1
    series = {
        "Length, mm": design.length * _MM,
        "Root thickness, mm": design.thickness * _MM,
        "Heat rate, W": [fin.heat_rate_W for fin in solution.fins],
    }
    for axes, (name, values) in zip(panels, series.items()):
        axes.bar(number, values, width=0.8 if len(number) < 50 else 1)
        axes.set(xlabel="Fin", ylabel=name)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    return made


def convergence(solution: Solution, case: Case) -> Figure:
    search = required(solution.optimization)
    values = np.array(search.history)
    made, axes = figure(height=3.4)
    numbers = np.arange(len(values)) + 1
    axes.plot(numbers, values, ".", markersize=4, label="candidates")
    axes.axhline(search.value, color="C1", label="final design, checked on a finer mesh")
    low, high = np.percentile([*values, *[search.value] * (len(values) // 10 + 1)], [3, 97])
    pad = 0.3 * (high - low) or 1e-3 * abs(high)
    shown = np.clip(values, low - pad, high + pad)
    if (off := shown != values).any():
        axes.plot(numbers[off], shown[off], "x", color="grey", clip_on=False, label="off the scale")
    unit = {"max-heat": ", W", "min-mass": ", kg", "min-temperature": ", K"}.get(
        search.objective, ""
    )
    axes.set(xlabel="Candidate", ylabel=search.objective + unit, ylim=(low - pad, high + pad))
    axes.set_title("Search" + " (candidates may break the limits)" * bool(search.limits))
    axes.legend()
    return made


def transient(solution: Solution, case: Case) -> Figure:
    record = required(solution.transient)
    made, (left, right) = figure(height=3.6, columns=2)
    left.plot(record.time_s, record.heat_rate_W, "o-", label="at the times asked for")
    left.axhline(solution.heat_rate_W, color="grey", linestyle="--", label="steady")
    left.set(xlabel="Time, s", ylabel="Heat given off, W")
    left.legend(loc="center right")
    every = max(len(record.time_s) // 7, 1)
    for time, heat in list(zip(record.time_s, record.heat_per_length_W_m))[::every]:
        right.plot(
            np.multiply(record.distance_m, _MM), np.divide(heat, _MM), ".-", label=f"{time:g} s"
        )
    right.set(xlabel="From the root, mm", ylabel="Heat from the busiest fin's faces, W/mm")
    made.legend(*right.get_legend_handles_labels(), loc="outside right upper")
    right.set_visible(bool(record.distance_m))
    return made


def air(solution: Solution, case: Case) -> Figure:
    sampled = required(required(solution.fields).air)
    (r, z), velocity = sampled.points.T * _MM, sampled.values["velocity_m_s"]
    mesh = tri.Triangulation(
        r, z, sampled.cells[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    )
    made, panels = figure(8, 8, columns=2)
    kelvin = sampled.values["temperature_K"]
    temperature_bar(
        made, panels[0].tripcolor(mesh, kelvin, shading="gouraud", cmap=COLOURS), panels[0]
    )
    speed = panels[1].tripcolor(mesh, np.hypot(*velocity.T[:2]), shading="gouraud", cmap="Blues")
    made.colorbar(
        speed, ax=panels[1], orientation="horizontal", aspect=45, shrink=0.8, label="Air speed, m/s"
    )
    reach, height = np.ptp(metal := required(solution.fields).metal.points * _MM, axis=0)
    across = r.min(), min(r.max(), metal[:, 0].max() + max(0.3 * height, reach))
    upward = max(z.min(), -0.2 * height), min(z.max(), 1.35 * height)
    grid = np.meshgrid(np.linspace(*across, 250), np.linspace(*upward, 700))
    flow = [tri.LinearTriInterpolator(mesh, velocity[:, i])(*grid) for i in (0, 1)]
    panels[1].streamplot(*grid, *flow, density=(1.6, 3), color="k", linewidth=0.4, arrowsize=0.6)
    for axes, title in zip(panels, ("Air temperature", "Streamlines")):
        axes.set(title=title, xlabel="mm", ylabel="Height, mm", aspect="equal", facecolor=_METAL)
        axes.set(xlim=across, ylim=upward)
    return made


def charts_for(solution: Solution) -> dict[str, Callable[[Solution, Case], Figure]]:
    wanted = {
        section: solution.fins,
        lengths: len(solution.fins) > 1,
        convergence: solution.optimization and solution.optimization.history,
        transient: solution.transient,
        air: solution.fields and solution.fields.air,
    }
    return {f"{chart.__name__}.png": chart for chart, applies in wanted.items() if applies}


def _as_numbers(values: list[Any]) -> tuple[list[Any], str]:
    """Swept values as SI numbers with their unit, or failing that as labels."""
    for kind in (kind for kind in vars(units).values() if isinstance(kind, units.Kind)):
        try:
            return [
                units.to_si(v, kind) for v in values
            ], "" if kind is units.NUMBER else f", {kind.si.replace('**', '^')}"
        except ValueError:
            continue
    return [str(value) for value in values], ""


def sweep(rows: list[dict[str, Any]], keys: list[str]) -> Figure:
    """The results against the key with most values, one line for each choice of the others."""
    across = max(keys, key=lambda key: len({str(row[key]) for row in rows}))
    x, unit = _as_numbers([row[across] for row in rows])
    lines: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        lines.setdefault(", ".join(f"{k} {row[k]}" for k in keys if k != across), []).append(index)
    names = {
        "heat_rate_W": "Heat rate, W",
        "objective": "Objective",
        "efficiency": "Fin efficiency",
        "peak_temperature_K": "Peak temperature, K",
        "mean_length_m": "Mean fin length, m",
    }
    table = {key: np.array([row[key] for row in rows], dtype=float) for key in names}
    same = np.allclose(table["objective"], table["heat_rate_W"])
    moving = [
        k
        for k, v in table.items()
        if len(set(v[~np.isnan(v)].round(3))) > 1 and not (same and k == "objective")
    ]
    made, panels = figure(10, 3.6 + 0.12 * min(len(lines), 12), columns=min(len(moving), 3) or 1)
    for axes, key in zip(np.atleast_1d(panels), moving or ["heat_rate_W"]):
        for label, members in lines.items():
            members = members if isinstance(x[0], str) else sorted(members, key=x.__getitem__)
            along = [_literal(x[i]) if isinstance(x[i], str) else x[i] for i in members]
            axes.plot(
                along,
                table[key][members],
                "o" if isinstance(x[0], str) else "o-",
                label=_literal(label),
            )
        axes.set(xlabel=_literal(across) + unit, ylabel=names[key])
    if 1 < len(lines) <= 12:
        made.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return made


def _literal(text: str) -> str:
    """matplotlib reads text between dollar signs as mathematics."""
    return text.replace("$", r"\$")
