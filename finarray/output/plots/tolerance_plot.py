"""The chart of how far each input's tolerance moves the answer."""

import numpy as np
from matplotlib.figure import Figure

from finarray.case.schema import Case
from finarray.display import display_for
from finarray.output.plots.graphs import figure, literal
from finarray.output.text.tolerance_wording import effects, name_of
from finarray.records.solution import Solution


def tolerances(solution: Solution, case: Case) -> Figure:
    """Draw a tornado chart: a bar each way for each input, with the greatest effect at the top."""
    found = effects(solution, display_for(case))
    labels = [literal(f"{name_of(each, solution)} ± {each.tolerance}") for each, _ in found.ranked]
    changes = np.array([found.unit.of(change) for _, change in found.ranked])
    made, axes = figure(height=1.7 + 0.32 * len(labels))
    rows = -np.arange(len(labels))
    axes.barh(rows, changes, color="C1", label="the input is high")
    axes.barh(rows, -changes, color="C0", label="the input is low")
    axes.axvline(0, color="k", linewidth=0.8)
    axes.set_yticks(rows, labels)
    axes.set_xlabel(literal(f"Change in the {found.name}, {found.unit.name}"))
    axes.grid(axis="x", alpha=0.3)
    axes.set_axisbelow(True)
    made.legend(loc="outside upper right", ncols=2)
    return made
