"""Drawings of the fins with their dimensions: a section, and the face of a plate or a cut fin."""

from dataclasses import astuple
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from finarray.case.resolve import resolve
from finarray.case.schema import Case
from finarray.common import Array
from finarray.conditions.outside import Correlated, Outside
from finarray.display import Display, Unit, display_for
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import FIN_SHAPE, only_fins
from finarray.geometry.stacked.body import Body
from finarray.model.model import Model
from finarray.output.plots.annotations import (
    METAL_FILL,
    THIN_LINE,
    arrow,
    dimension_line,
    label,
    spelt_out,
)
from finarray.output.plots.extrusion_drawing import draw_extrusion
from finarray.output.plots.graphs import figure, say_how_it_stands
from finarray.output.plots.window import Window, window_of, window_on
from finarray.output.text.summary_tables import even_step
from finarray.records.solution import Solution
from finarray.solver.results.setup_record import setup_record

_MOST_FINS = 24  # that are drawn


def _section_outline(body: Body, design: Design, low: float, high: float) -> Array:
    """Return the metal's outline between two heights [m], as rows (r, z) in metres."""
    edge, base = body.silhouette(design), body.base
    low, high = max(low, edge[0, 1]), min(high, edge[-1, 1])
    edge[[0, -1], 1] = low, high
    inner = base.outer if base.inner is None else base.inner
    return np.vstack([edge, [[inner, high], [inner, low]]])


def largest_rim(body: Body, design: Design) -> Any:
    """Return the rim of the largest fin, as points x + iy in metres."""
    fin, angle = design.length.argmax(), np.linspace(0, 2 * np.pi, 721)
    if body.serration:
        corners = body.serration.rim(body.base.outer, design.length[fin])
        return np.append(corners, corners[0])
    radius: Any = body.base.outer + design.length[fin]
    if body.plate:
        folded = np.arccos(np.abs(np.cos(angle)))
        radius = body.plate.radius(design.length[fin], design.minor[fin], folded)
    return radius * np.exp(1j * angle)


def section(solution: Solution, case: Case) -> Figure:
    """Draw the fins of a result, round the one that gives off most heat."""
    return draw_fins(resolve(case), display_for(case), window_of(solution, _MOST_FINS))


def draw_fins(model: Model, units: Display, window: Window | None = None) -> Figure:
    """Draw a model's fins with their sizes: those in `window`, or by default the first ones."""
    if model.is_extruded:
        return draw_extrusion(model, units)
    body, size, position = model.body, units.size, model.design.position
    window = window or window_on(position, 0, min(_MOST_FINS, len(position)))
    shown, pitch = only_fins(model.design, window.fins), even_step(position)
    equal = not any(np.ptp(getattr(shown, key)) for key in FIN_SHAPE) and (
        pitch or shown.count == 1
    )
    if body.plate or body.serration:
        made, (axes, face) = figure(height=4, columns=2)
        _draw_face(face, body, shown, size, model.outside)
    else:
        made, axes = figure(height=4)
    if equal:
        _draw_one_pitch(axes, body, only_fins(shown, slice(2)), pitch, size)
    else:
        _draw_each_fin(
            axes, body, shown, _section_outline(body, shown, window.low, window.high), size
        )
    whole = equal and not any(np.ptp(getattr(model.design, key)) for key in FIN_SHAPE)
    count, span = len(position), body.base.length
    extent = f" on a length of {size.of(span):,.5g}" if span else ""
    extent += f", {size.of(body.base.width):,.5g} wide" if body.base.width else ""
    fins = f"{count:,} {'equal ' * bool(whole and count > 1)}fin{'s' * (count > 1)}{extent}"
    which = "" if whole else window.words.replace(", ", ". Shown: ", 1)
    made.suptitle(f"{fins}{which}. Sizes in {spelt_out(size)}", fontsize=11)
    setup = setup_record(model)  # equal fins are drawn with the axis up the page
    say_how_it_stands(made, setup, turned=bool(equal) != (setup.orientation == "vertical"))
    if body.plate or not equal:  # axes of fixed proportions settle only at a second pass
        made.draw_without_rendering()
    return made


def _draw_one_pitch(axes: Any, body: Body, design: Design, pitch: float | None, size: Unit) -> None:
    """Draw one or two of a row of equal fins, with the radius across the page."""
    base, thickness, half = body.base, design.thickness[0], (pitch or np.inf) / 2
    metal = size.of(
        _section_outline(body, design, design.position[0] - half, design.position[-1] + half)
    )
    axes.fill(*metal.T, **METAL_FILL)
    (inner, low), (tip, high) = metal.min(axis=0), metal.max(axis=0)
    wide, tall = tip - inner, high - low
    to_scale = 0.04 < tall / wide < 3
    aside, above = 0.08 * wide, (0.05 * max(wide, tall) if to_scale else 0.3 * tall)
    root, t, z = size.of(base.outer), size.of(thickness), size.of(design.position)
    at_tip = size.of(body.tip_thicknesses(design)[0])
    thick = f"{t:.4g} thick" + f" at the root, {at_tip:.3g} at the tip" * bool(at_tip != t)
    top = 1j * (z[-1] + t / 2)
    dimension_line(axes, root + top, tip + top, 1j * (high + above) - top, f"{tip - root:.4g} high")
    dimension_line(axes, tip + top - 1j * t, tip + top, aside / 2, "")
    label(axes, thick.replace(", ", ",\n"), tip + aside / 2 + top, 1 + 1j)
    if design.count > 1:
        text = f"pitch {z[1] - z[0]:.4g}\n(gap {z[1] - z[0] - t:.4g})"
        dimension_line(axes, tip + 1j * z[0], tip + 1j * z[1], 1.5 * aside, text)
    if base.sleeve:
        axes.vlines(size.of(base.wall_outer), low, high, color="k", linewidth=0.8)
    radii = {"bore": base.inner, "tube": base.wall_outer, "sleeve": base.sleeve and base.outer}
    marks = {r: f"{name} Ø {2 * size.of(r):.5g}" for name, r in radii.items() if r}
    if base.width:
        marks = {base.outer: f"wall {size.of(base.outer):.4g} thick"} if base.outer else {}
    elif not body.plate:
        marks[base.outer + design.length[0]] = f"fins Ø {2 * tip:.5g}"
    for step, (radius, text) in enumerate(reversed(marks.items())):
        foot = low - above * (0.7 + step)
        axes.plot([size.of(radius)] * 2, [low, foot], **THIN_LINE)
        label(axes, text, complex(size.of(radius), foot), 1)
    axes.set_xlim(inner - aside, tip + 5 * aside)
    axes.set_ylim(low - above * (len(marks) + 0.5), high + 3 * above)
    axes.set(aspect="equal" if to_scale else "auto")
    axes.set_title(_section_title(body, to_scale), fontsize=10)
    axes.set_axis_off()


def _section_title(body: Body, to_scale: bool) -> str:
    """Return a title that says where a plate is cut and if it is not to scale. It may be empty."""
    along = next(iter(body.outline.sizes), "row of tubes").replace("_", " ")
    if not body.plate:
        return "" if to_scale else "Not to scale"
    return f"Section along the {along}" + ", not to scale" * (not to_scale)


def _draw_each_fin(axes: Any, body: Body, design: Design, metal: Array, size: Unit) -> None:
    """Draw unequal fins, each with its height, and with the tube's axis across the page."""
    base, (r, z) = body.base, size.of(metal).T
    axes.fill(z, r, **METAL_FILL)
    if base.sleeve:
        axes.hlines(size.of(base.wall_outer), z.min(), z.max(), color="k", linewidth=0.8)
    thick = [f"{each:.3g}" for each in size.of(design.thickness)]
    labels, key = (
        [f"{each:.4g}" for each in size.of(design.length)],
        f"height, all {thick[0]} thick",
    )
    key += " at the root" * (body.profile != "rectangular")
    if len(set(thick)) > 1:
        labels, key = list(map(" × ".join, zip(labels, thick))), "height × root thickness"
    crowded = design.count * max(map(len, labels)) > (30 if body.plate or body.serration else 60)
    for fin, text in enumerate(labels):
        if fin == 0 or text != labels[fin - 1]:
            tip = complex(design.position[fin], base.outer + design.length[fin])
            label(axes, text, size.of(tip), 1j, rotation=90 * crowded)
    to_scale = 0.3 < np.ptp(z) / np.ptp(r) < 8
    axes.set(
        ylim=(r.min() - 0.05 * np.ptp(r), r.max() + np.ptp(r) * (0.45 if crowded else 0.15)),
        xlabel="Along the axis",
        ylabel="From the back of the wall" if base.width else "Radius",
        aspect="equal" if to_scale else "auto",
    )
    axes.margins(x=0.02)
    axes.ticklabel_format(useOffset=False)
    radii = {"bore": base.inner, "tube": base.wall_outer} if not base.width else {}
    tube = "".join(f"; {name} Ø {2 * size.of(r):.5g}" for name, r in radii.items() if r)
    axes.set_title(f"{_section_title(body, to_scale)}\nFins: {key}{tube}".strip(), fontsize=10)


def _draw_face(axes: Any, body: Body, design: Design, size: Unit, outside: Outside) -> None:
    """Draw the largest fin as seen along the tube.

    If a correlation gives a plate's h, an arrow shows which way is up, or how the air flows.
    """
    rim, hole = size.of(largest_rim(body, design)), size.of(body.base.outer)
    way = ""
    if body.plate and isinstance(outside.convection, Correlated):
        rim, way = (rim, "flow") if outside.crossflow else (1j * rim, "up")
    axes.fill(rim.real, rim.imag, **METAL_FILL)
    circle = hole * np.exp(2j * np.pi * np.linspace(0, 1, 100))
    axes.fill(circle.real, circle.imag, **METAL_FILL | {"facecolor": "white"})
    x, y = rim.real.max(), rim.imag.max()
    off = 0.15 * max(x, y)
    if body.plate:
        dimension_line(axes, complex(-x, y), complex(x, y), 1j * off, f"{2 * x:.5g}")
        dimension_line(axes, complex(x, -y), complex(x, y), off, f"{2 * y:.5g}")
    else:  # a cut may lie where the rim would reach furthest
        x = y = size.of(body.base.outer + design.length.max())
        dimension_line(axes, complex(-x, 0), complex(x, 0), 1j * (y + off), f"Ø {2 * x:.5g}")
    label(axes, f"Ø {2 * hole:.4g}", 0j, 0j)
    if way:
        arrow(axes, complex(-x - off, -y / 2), complex(-x - off, y / 2), way)
    noun = "plate" if body.plate else "fin"
    whose = f"The largest {noun}" if np.ptp(design.length) + np.ptp(design.minor) else f"One {noun}"
    sizes = (f"{size.of(each):.4g}" for each in astuple(body.fin_type))
    made = f",\nwith {body.fin_type.wording.format(*sizes)}" * bool(body.fin_type.outline)
    whose = whose if body.outline.has_rim else "One tube's part of the sheet"
    axes.set_title(whose + made, fontsize=10)
    axes.set(
        aspect="equal",
        ylim=(-y - off, y + 3 * off),
        xlim=(-x - off * (3 if way else 1), x + 3 * off),
    )
    axes.set_axis_off()
