"""The drawing of an extrusion: its section with dimensions, and where its devices sit."""

import textwrap
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib import patheffects
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from finarray.common import Complex
from finarray.conditions.sources import Source, Sources
from finarray.display import Display, Unit
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.model.model import Model
from finarray.output.plots.annotations import METAL_FILL, dimension_line, label, spelt_out
from finarray.output.plots.graphs import figure, literal, say_how_it_stands
from finarray.output.text.summary_tables import even_step
from finarray.records.setup import SetupRecord
from finarray.solver.results.setup_record import setup_record

_MOST_LABELS = 40  # of fins that differ; fins.csv has them all
_MOST_NAMED = 12  # devices. With more, their names would hide each other.
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]
_PAPER = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1.5}


def draw_extrusion(model: Model, units: Display) -> Figure:
    """Draw an extrusion's section with its sizes, and where any devices sit."""
    part, design, size = cast(Extrusion, model.geometry), model.design, units.size
    devices = model.inside.devices if isinstance(model.inside, Sources) else ()
    setup, plan = setup_record(model), bool(devices) and not part.is_round
    made, panels = figure(height=4.6 if part.is_round else 4, columns=1 + plan)
    axes = np.atleast_1d(panels)[0]
    if plan:
        axes.get_gridspec().set_width_ratios([2, 1])
        _draw_back(panels[1], part, devices, size, setup)
    edge = size.of(_boundary(part, design))
    axes.fill(edge.real, edge.imag, **METAL_FILL | {"linewidth": 0.8 if design.count < 60 else 0.2})
    if part.is_round:
        _dimension_round(axes, part, design, size)
        outline_devices(axes, devices, size)
    else:
        _dimension_flat(axes, part, design, size)
    axes.set(aspect="equal")
    axes.set_axis_off()
    axes.set_title(_fins_in_words(part, design, size, setup), fontsize=10)
    fins = f"{design.count:,} fin{'s' * (design.count != 1)}"
    length = f"{size.of(part.drawn_length):,.5g}"
    made.suptitle(f"{fins}, on a length of {length}. Sizes in {spelt_out(size)}", fontsize=11)
    say_how_it_stands(made, setup)
    made.draw_without_rendering()  # axes of fixed proportions settle only at a second pass
    return made


def _boundary(part: Extrusion, design: Design) -> Complex:
    """Return the section's outer boundary, as points x + iy in metres."""
    gaps = [
        part.in_base(np.linspace(low, high, 2 + 200 // (design.count + 1) * part.is_round), 1.0)
        for low, high in part.slice_edges(design).reshape(-1, 2)
    ]
    pieces = [each for pair in zip(gaps, part.outline(design)) for each in pair] + gaps[-1:]
    if not part.is_round:
        pieces.append(part.in_base(np.array([part.breadth, 0.0]), 0.0))
    return np.concatenate(pieces)


def _fins_in_words(part: Extrusion, design: Design, size: Unit, setup: SetupRecord) -> str:
    """Return the fins' sizes that the dimension lines do not show."""
    if not (design.count and setup.fin_kind):
        return ""

    def between(metres: Any) -> str:
        return " to ".join(dict.fromkeys(f"{size.of(f(metres)):.4g}" for f in (np.min, np.max)))

    words = [f"Fins {between(design.length)} high", f"{between(design.thickness)} thick"]
    if setup.fin_kind.tapered:
        words[-1] += f" at the root and {between(part.tip_thicknesses(design))} at the tip"
    if pitch := even_step(design.position):
        words.append(
            f"every {360 / design.count:.4g}°" if part.is_round else f"pitch {between(pitch)}"
        )
    if setup.gaps_m:
        words.append(f"gap {between(setup.gaps_m)} at the root")
    differing = ", ".join(_differences(design, size))
    return textwrap.fill(", ".join(words), 70) + f"\nAt each tip: {differing}" * bool(differing)


def _differences(design: Design, size: Unit) -> dict[str, list[str]]:
    """Return each size that differs from fin to fin as texts, by its name. None for many fins."""
    sizes = {"height": design.length, "thickness": design.thickness}
    if not even_step(design.position):
        sizes["middle from the left edge"] = design.position
    texts = {name: [f"{each:.4g}" for each in size.of(metres)] for name, metres in sizes.items()}
    return {
        name: each
        for name, each in texts.items()
        if len(set(each)) > 1 and len(each) <= _MOST_LABELS
    }


def _labels(design: Design, size: Unit) -> list[str]:
    """Return the text at each fin's tip. Equal, evenly spaced fins have none."""
    return list(map(", ".join, zip(*_differences(design, size).values())))


def _tips(part: Extrusion, design: Design, size: Unit) -> Complex:
    return np.asarray(size.of(part.on_fins(design, np.arange(design.count), 0.5, 1.0)))


def _dimension_flat(axes: Any, part: Extrusion, design: Design, size: Unit) -> None:
    half, thick = size.of(part.breadth / 2), size.of(part.base.outer)
    tall = size.of(part.outer_sizes(design).max())
    off, labels = 0.05 * max(2 * half, tall), _labels(design, size)
    dimension_line(axes, complex(-half), complex(half), -1j * off, f"{2 * half:.5g}")
    dimension_line(axes, complex(-half), complex(-half, thick), -off, f"{thick:.4g}")
    if design.count:
        dimension_line(axes, complex(half), complex(half, tall), off, f"{tall:.4g}")
    for tip, text in zip(_tips(part, design, size), labels):
        label(axes, text, tip, 1j, rotation=90)
    above = off * (0.5 + 0.45 * max(map(len, labels), default=0))
    axes.set(xlim=(-half - 3 * off, half + 3 * off), ylim=(-2.5 * off, tall + above))


def _dimension_round(axes: Any, part: Extrusion, design: Design, size: Unit) -> None:
    radius, bore = size.of(part.base.outer), size.of(part.base.inner or 0.0)
    reach, labels = radius + size.of(design.length.max(initial=0)), _labels(design, size)
    off = reach * (0.12 + 0.045 * max(map(len, labels), default=0))
    axes.add_patch(Circle((0, 0), bore, **METAL_FILL | {"facecolor": "white"}))
    for at, (name, r) in zip(
        (-1j, 1, -1), [("", radius), ("over the fins ", reach), ("bore ", bore)]
    ):
        if r and (design.count or name != "over the fins "):
            text = f"{name}Ø {2 * r:.5g}".strip()
            dimension_line(axes, 1j * at * r, -1j * at * r, at * (reach + off), text)
    for tip, text in zip(_tips(part, design, size), labels):
        label(axes, text, tip * (1 + 0.5 * off / abs(tip)), 0j)
    axes.set(xlim=(-2 * reach - off, 2 * reach + off), ylim=(-1.2 * reach - off, reach + off))


def _draw_back(
    axes: Any, part: Extrusion, devices: Sequence[Source], size: Unit, setup: SetupRecord
) -> None:
    """Draw the base from its back, with the devices where they sit."""
    width, length = size.of(part.breadth), size.of(part.drawn_length)
    axes.add_patch(Rectangle((-width / 2, -length / 2), width, length, **METAL_FILL))
    outline_devices(axes, devices, size)
    axes.set(xlim=(-width / 2, width / 2), ylim=(-length / 2, length / 2), aspect="equal")
    axes.set(xlabel="Across", ylabel="Along the fins" + way_of_the_air(setup))
    axes.set_title("The devices, on the back", fontsize=10)


def way_of_the_air(setup: SetupRecord) -> str:
    """Return the words that end the name of an axis along the fins, if the air flows along it."""
    lies_still = setup.air_motion == "still" and setup.orientation == "fins-up"
    return "   (air →)" * bool(setup.air_motion and not lies_still)


def outline_devices(
    axes: Any, devices: Sequence[Source], size: Unit, notes: Sequence[str] = ()
) -> None:
    """Outline each device's footprint, and write its name and any note on it."""
    style: dict[str, Any] = {"fill": False, "edgecolor": "k", "path_effects": _HALO, "zorder": 3}
    for number, device in enumerate(devices):
        (x, y), (wide, long) = size.of(np.array(device.at)), size.of(np.array(device.size))
        if device.is_round:
            axes.add_patch(Circle((x, y), wide / 2, **style))
        else:
            axes.add_patch(Rectangle((x - wide / 2, y - long / 2), wide, long, **style))
        if len(devices) <= _MOST_NAMED:
            name = device.name if len(device.name) <= 16 else f"{device.name[:15]}…"
            text, way = (
                "\n".join([literal(name), *notes[number : number + 1]]),
                -1j if y > 0 else 1j,
            )
            label(axes, text, complex(x, y) + way * long / 2, way, bbox=_PAPER, zorder=4)
