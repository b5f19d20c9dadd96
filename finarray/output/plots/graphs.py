"""A result's line and bar charts, and the helpers that all matplotlib figures share."""

from pathlib import Path
from typing import IO, Any

import numpy as np
from matplotlib import tri
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from finarray.case.resolve.crossflow import crossflow_of
from finarray.case.resolve.extrusion import duct_of
from finarray.case.resolve.part import design_of, outline_of
from finarray.case.schema import Case
from finarray.common import Array, required
from finarray.display import Display, display_for
from finarray.output.text.air_wording import orientation
from finarray.output.text.phrases import blown_air, gas_name, outside_name
from finarray.records.setup import SetupRecord
from finarray.records.solution import Solution
from finarray.runtime import files
from finarray.search.objectives import objective_of

COLOURS, DPI = "plasma", 130
METAL = "#9aa7b4"
_MOST_CURVES = 8  # of thermal impedance; impedance.csv has them all


def figure(
    width: float = 9, height: float = 4, columns: int = 1, rows: int = 1
) -> tuple[Figure, Any]:
    """Return a figure of this size [inches], and its axes: one, or an array of them."""
    made = Figure((width, height), dpi=DPI, layout="constrained")
    return made, made.subplots(rows, columns)


def say_how_it_stands(made: Figure, setup: SetupRecord, turned: bool = False) -> None:
    """Write the part's orientation under a picture of it. Nothing is written if h is given.

    `turned` says that the picture has the tube's axis at a right angle to how it stands.
    """
    text = orientation(setup).capitalize()
    if not text:
        return
    if turned:
        # Moving air may come from any side, so nothing says which edge of a fin is up.
        may_be_any = setup.air_motion != "still" and setup.orientation == "horizontal"
        text += ". The section is turned by 90°" + ": its top is to the right →" * (not may_be_any)
    made.supxlabel(text, fontsize=10, fontweight="bold")


def write_png(made: Figure, file: Path | IO[bytes]) -> None:
    # `savefig` would lay the figure out twice, and compress it harder than pays.
    FigureCanvasAgg(made).print_png(file, pil_kwargs={"compress_level": 3})


def save(made: Figure, path: Path) -> None:
    with files.replacing(path) as scratch:
        write_png(made, scratch)


def temperature_bar(made: Figure, mappable: Any, axes: Any, units: Display) -> None:
    """Add a colour bar for values in `units.temperature`."""
    style: Any = {"aspect": 45, "shrink": 0.8, "ticks": MaxNLocator(7)}
    bar = made.colorbar(mappable, ax=axes, orientation="horizontal", **style)
    bar.set_label(f"Temperature, {units.temperature.name}")
    bar.ax.ticklabel_format(axis="x", useOffset=False)


def varying(solution: Solution, case: Case) -> dict[str, Array]:
    """Return the sizes and heat rates that differ from fin to fin, in display units, by label."""
    design, units = design_of(case), display_for(case)
    heat = np.array([fin.heat_rate_W for fin in solution.fins])
    extruded = required(solution.setup).extruded
    sizes = ({"height": design.length} if extruded else outline_of(case).typed(design)).items()
    series = {
        **{
            f"{k.replace('_', ' ').capitalize()}, {units.size.name}": units.size.of(v)
            for k, v in sizes
        },
        f"Root thickness, {units.size.name}": units.size.of(design.thickness),
        f"Heat rate, {units.heat.name}": units.heat_like(solution.heat_rate_W).of(heat),
    }
    return {name: v for name, v in series.items() if np.ptp(v) > 5e-3 * np.abs(v).max()}


def lengths(solution: Solution, case: Case) -> Figure:
    """Chart each size, and the heat rate, that differs from fin to fin."""
    series, number = varying(solution, case), np.arange(len(solution.fins)) + 1
    made, panels = figure(height=3.2, columns=len(series))
    for axes, (name, values) in zip(np.atleast_1d(panels), series.items()):
        if len(number) < 50:
            axes.bar(number, values)
        else:
            axes.plot(number, values)
            axes.axhline(0, color="k", linewidth=0.5)
        axes.set(xlabel="Fin", ylabel=name)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    return made


def along(solution: Solution, case: Case) -> Figure:
    """Chart the temperatures of the fluid, the wall and the fin tips along the tube or route."""
    record, units = required(solution.along_route or solution.along), display_for(case)
    degrees = units.temperature
    length = units.length if record.position_m[-1] >= 1 else units.size
    made, axes = figure(height=3.6)
    curves = {"wall, inside": (record.position_m, record.wall_temperature_K)}
    if case.inside.h or case.inside.fluid or case.inside.fouling:
        curves = {"fluid": (record.position_m, record.fluid_temperature_K)} | curves
    if len(solution.fins) > 1 and not (solution.along_route or required(solution.setup).extruded):
        z = [fin.position_m for fin in solution.fins]
        curves["fin tips"] = z, [fin.tip_temperature_K for fin in solution.fins]
    for label, (z, kelvin) in curves.items():
        axes.plot(length.of(np.array(z)), degrees.of(np.array(kelvin)), label=label)
    label = outside_name(case) + " entering" * bool(solution.bank)
    axes.axhline(degrees.of(case.outside.temperature), color="grey", linestyle="--", label=label)
    where = "From the inlet" if case.inside.fluid else "Along the axis"
    if solution.along_route and case.tube and case.tube.length:
        turns = np.arange(case.tube.length, record.position_m[-1] * (1 - 1e-9), case.tube.length)
        for turn in turns[: 40 * (len(turns) <= 40)]:
            axes.axvline(length.of(turn), color="k", linewidth=0.5, linestyle=":")
        axes.set_title(f"The stream along its route, {len(turns) + 1:,} tubes long")
    elif solution.bank and len(solution.bank.rows) > 1:
        axes.set_title("The mean of all rows")
    axes.set(xlabel=f"{where}, {length.name}", ylabel=f"Temperature, {degrees.name}")
    axes.margins(x=0)
    axes.grid(alpha=0.3)
    made.legend(loc="outside right upper")
    return made


def bank(solution: Solution, case: Case) -> Figure:
    """Chart each row's duty, and the temperatures of both fluids after it."""
    rows, units = required(solution.bank).rows, display_for(case)
    degrees, number = units.temperature, np.arange(len(rows)) + 1
    gas = gas_name(case)
    made, (left, right) = figure(height=3.6, columns=2)
    heat = units.heat_like(solution.heat_rate_W).fitted(rows[0].duty_W)
    left.bar(number, [heat.of(row.duty_W) for row in rows])
    left.set_ylabel(f"Duty, {heat.name}")
    air = [case.outside.temperature, *(row.outlet_temperature_K for row in rows)]
    right.plot(np.append(0, number) + 0.5, degrees.of(np.array(air)), "o-", label=gas)
    if rows[0].stream_outlet_temperature_K and solution.stream:
        leaving = np.array([row.stream_outlet_temperature_K for row in rows])
        right.plot(number, degrees.of(leaving), "s", label="stream leaving")
        inlet = degrees.of(solution.stream.inlet_temperature_K)
        right.axhline(inlet, color="C1", linestyle="--", label="stream at its inlet")
    right.set_ylabel(f"Temperature, {degrees.name}")
    right.grid(alpha=0.3)
    for axes in (left, right):
        axes.set_xlabel(f"Row, in the order that the {gas} meets them")
        axes.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    made.legend(loc="outside upper right", ncols=3)
    return made


def fan(solution: Solution, case: Case) -> Figure:
    """Chart the fans' curve and the system's pressure drop, and the point where they meet."""
    record, units = required(required(blown_air(solution)).fan), display_for(case)
    fans = (duct_of(case) if solution.duct else crossflow_of(case)).fans
    flow, pressure = units.gas_flow, units.air_pressure
    made, axes = figure(height=3.8)
    volume, given = np.array(fans.curve).T
    label = "the fan" if fans.count == 1 else f"{fans.count} fans side by side"
    axes.plot(flow.of(fans.count * volume), pressure.of(given), ".-", label=label)
    x = flow.of(np.append(0, record.system_flow_m3_s))
    drop = pressure.of(np.append(0, record.system_pressure_Pa))
    axes.plot(x, drop, label="the fins in their duct" if solution.duct else "the bank")
    if np.ptp(record.system_band):
        low, high = np.outer(record.system_band, drop)
        axes.fill_between(x, low, high, color="C1", alpha=0.2, label="its likely range")
    point = record.volume_flow_m3_s, required(required(solution.air).pressure_drop_Pa)
    axes.plot(flow.of(point[0]), pressure.of(point[1]), "ko", label="operating point")
    axes.set(
        title=f"Operating point: {flow.text(point[0], 3)} at {pressure.text(point[1], 3)}",
        xlabel=f"Volume flow at the inlet, {flow.name}",
        ylabel=f"Static pressure, {pressure.name}",
        xlim=(0, 1.03 * x[-1]),
        ylim=(0, 1.15 * pressure.of(given.max())),
    )
    axes.grid(alpha=0.3)
    made.legend(loc="outside right upper")
    return made


def convergence(solution: Solution, case: Case) -> Figure:
    """Chart the objective of each candidate of a search, and that of the final design."""
    search = required(solution.optimization)
    objective = objective_of(search.objective, search.at, bool(solution.sources))
    unit = display_for(case).for_si(objective.unit).fitted(search.value)
    values, final = unit.of(np.array(search.history)), unit.of(search.value)
    made, axes = figure(height=3.4)
    numbers = np.arange(len(values)) + 1
    axes.plot(numbers, values, ".", markersize=4, label="candidates")
    axes.axhline(final, color="C1", label="final design, checked on a finer mesh")
    low, high = np.percentile([*values, *[final] * (len(values) // 10 + 1)], [3, 97])
    pad = 0.3 * (high - low) or 1e-3 * abs(high)
    shown = np.clip(values, low - pad, high + pad)
    off = shown != values
    if off.any():
        axes.plot(numbers[off], shown[off], "x", color="grey", clip_on=False, label="off the scale")
    label = f"{objective.label}, {unit.name}".strip(", ")
    axes.set(xlabel="Candidate", ylabel=literal(label), ylim=(low - pad, high + pad))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_title("Search" + " (candidates may break the limits)" * bool(search.limits))
    axes.legend()
    return made


def transient(solution: Solution, case: Case) -> Figure:
    """Chart a warm-up: the heat rate over time, and along the fin that gives off most."""
    record, units = required(solution.transient), display_for(case)
    heat, size = units.heat_like(solution.heat_rate_W), units.size
    made, panels = figure(height=3.6, columns=1 + bool(record.distance_m))
    left, right = np.atleast_1d(panels)[[0, -1]]
    left.plot(
        record.time_s, heat.of(np.array(record.heat_rate_W)), "o-", label="at the times asked for"
    )
    left.axhline(heat.of(solution.heat_rate_W), color="grey", linestyle="--", label="steady")
    left.set(
        xlabel="Time, s", ylabel=f"Heat {'taken in' if heat.size < 0 else 'given off'}, {heat.name}"
    )
    left.legend(loc="center right")
    if not record.distance_m:
        return made
    every, distance = max(len(record.time_s) // 7, 1), size.of(np.array(record.distance_m))
    for time, per_metre in list(zip(record.time_s, record.heat_per_length_W_m))[::every]:
        right.plot(distance, heat.of(np.array(per_metre)) * size.size, ".-", label=f"{time:g} s")
    right.set_xlabel(f"From the root, {size.name}")
    right.set_ylabel(f"At the busiest fin's faces, {heat.name} per {size.name}")
    made.legend(*right.get_legend_handles_labels(), loc="outside right upper")
    return made


def impedance(solution: Solution, case: Case) -> Figure:
    """Chart the thermal impedance against time, with both scales logarithmic."""
    record, unit = required(solution.transient), display_for(case).thermal_resistance
    made, axes = figure(height=3.8)
    greatest = sorted(record.impedance_K_W.items(), key=lambda each: -each[1][-1])[:_MOST_CURVES]
    lines = [axes.loglog(record.impedance_time_s, unit.of(np.array(z)))[0] for _, z in greatest]
    together = ", with all devices switched on together" * (len(solution.sources) > 1)
    axes.set(
        title=f"Thermal impedance{' from junction' * bool(solution.sources)} to air{together}",
        xlabel="Time, s",
        ylabel=f"Rise over power, {unit.name}",
    )
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    axes.yaxis.set_minor_formatter("")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.margins(x=0)
    axes.grid(alpha=0.3, which="both")
    made.legend(lines, [literal(name) for name, _ in greatest], loc="outside right upper")
    return made


def air(solution: Solution, case: Case) -> Figure:
    """Draw the temperature and the streamlines of the solved air round a vertical tube."""
    sampled = required(required(solution.fields).air)
    units = display_for(case)
    (r, z), velocity = (
        units.size.of(sampled.points.T),
        units.speed.of(sampled.values["velocity_m_s"]),
    )
    mesh = tri.Triangulation(
        r, z, sampled.cells[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    )
    made, panels = figure(8, 8, columns=2)
    degrees = units.temperature.of(sampled.values["temperature_K"])
    colours = panels[0].tripcolor(mesh, degrees, shading="gouraud", cmap=COLOURS)
    temperature_bar(made, colours, panels[0], units)
    speed = panels[1].tripcolor(mesh, np.hypot(*velocity.T[:2]), shading="gouraud", cmap="Blues")
    made.colorbar(
        speed,
        ax=panels[1],
        orientation="horizontal",
        aspect=45,
        shrink=0.8,
        label=f"Air speed, {units.speed.name}",
    )
    metal = units.size.of(required(solution.fields).metal.points)
    reach, height = np.ptp(metal, axis=0)
    across = r.min(), min(r.max(), metal[:, 0].max() + max(0.3 * height, reach))
    upward = max(z.min(), -0.2 * height), min(z.max(), 1.35 * height)
    grid = np.meshgrid(np.linspace(*across, 250), np.linspace(*upward, 700))
    flow = [tri.LinearTriInterpolator(mesh, velocity[:, i])(*grid) for i in (0, 1)]
    panels[1].streamplot(*grid, *flow, density=(1.6, 3), color="k", linewidth=0.4, arrowsize=0.6)
    for axes, title in zip(panels, ("Air temperature", "Streamlines")):
        axes.set(
            title=title,
            xlabel=units.size.name,
            ylabel=f"Height, {units.size.name}",
            aspect="equal",
            facecolor=METAL,
        )
        axes.set(xlim=across, ylim=upward)
    say_how_it_stands(made, required(solution.setup))
    return made


def literal(text: str) -> str:
    """Escape dollar signs, between which matplotlib would read a user's text as mathematics."""
    return text.replace("$", r"\$")
