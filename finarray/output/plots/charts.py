"""Which of matplotlib's pictures a result gets."""

from collections.abc import Callable
from typing import Any

from finarray.case.schema import Case
from finarray.common import required
from finarray.output.plots import bank_drawing, drawings, graphs
from finarray.output.plots.profile_plot import profile
from finarray.output.plots.psychrometric_chart import psychrometric
from finarray.output.plots.tolerance_plot import tolerances
from finarray.output.text.phrases import blown_air
from finarray.records.solution import Solution


def charts_for(solution: Solution, case: Case) -> dict[str, Callable[[Solution, Case], Any]]:
    """Return the function that draws each chart of this result, by the name of its PNG file."""
    blown = blown_air(solution)
    wanted = {
        drawings.section: solution.fins or required(solution.setup).extruded,
        bank_drawing.layout: solution.bank,
        graphs.lengths: len(solution.fins) > 1 and graphs.varying(solution, case),
        graphs.along: solution.along,
        graphs.bank: solution.bank and len(solution.bank.rows) > 1,
        psychrometric: solution.bank and solution.humidity and solution.humidity.humidity_ratio,
        graphs.fan: blown and blown.fan,
        graphs.convergence: solution.optimization and solution.optimization.history,
        profile: solution.optimization and solution.optimization.taper,
        tolerances: solution.sensitivities,
        graphs.transient: solution.transient,
        graphs.impedance: solution.transient and solution.transient.impedance_K_W,
        graphs.air: solution.fields and solution.fields.air,
    }
    return {f"{chart.__name__}.png": chart for chart, applies in wanted.items() if applies}
