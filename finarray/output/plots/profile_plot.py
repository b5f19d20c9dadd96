"""The chart of a free profile, beside the best plain taper and any exact optimum."""

import numpy as np
from matplotlib.figure import Figure

from finarray.analytic.schmidt import SchmidtFin
from finarray.case.load import stored_case
from finarray.case.resolve import part_of, resolve
from finarray.case.resolve.part import design_of
from finarray.case.schema import Case
from finarray.common import required
from finarray.display import display_for
from finarray.model.model import Model
from finarray.output.plots.graphs import figure
from finarray.records.solution import Solution


def profile(solution: Solution, case: Case) -> Figure:
    """Chart the thickness from root to tip of the longest fin, and that of the best plain taper."""
    taper, size = required(required(solution.optimization).taper), display_for(case).size
    made, axes = figure(height=3.4)
    for label, each, style in (
        ("this design", case, "o-"),
        ("best plain taper", stored_case(required(taper.design)), "--"),
    ):
        part, design = part_of(each), design_of(each)
        radii, halves = part.fin_face(design, int(design.length.argmax()))
        axes.plot(size.of(radii - radii[0]), size.of(2 * halves), style, markersize=4, label=label)
    if exact := _schmidts_optimum(resolve(case)):
        x = np.linspace(0, exact.length, 100)
        label = "Schmidt's exact optimum for as much metal"
        axes.plot(size.of(x), size.of(exact.thickness(x)), "k:", label=label)
    axes.set(xlabel=f"From the root, {size.name}", ylabel=f"Thickness, {size.name}")
    axes.set(
        xlim=0, ylim=0, title="The longest fin" if len(solution.fins) > 1 else "The fin's profile"
    )
    axes.grid(alpha=0.3)
    axes.legend()
    return made


def _schmidts_optimum(model: Model) -> SchmidtFin | None:
    """Return fin theory's best fin of the same metal, for one fin under one given h alone."""
    if model.is_extruded:  # its fin loses heat at its ends too
        return None
    body, outside, k = model.body, model.outside, model.body.fin_metal.conductivity
    plain = not (outside.h_along_fin or outside.emissivity or outside.fouling or model.may_condense)
    if not (model.design.count == 1 and outside.given_h and plain and isinstance(k, float)):
        return None
    volume, base = float(body.fin_volumes(model.design)[0]), body.base
    growth = 0.0 if base.width else 2 * np.pi
    return SchmidtFin.of_volume(volume, outside.given_h, k, base.circumference(base.outer), growth)
