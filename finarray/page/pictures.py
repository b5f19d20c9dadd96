"""The pictures that the page shows of a result, each as a data URL under its title."""

import base64
import io
from collections.abc import Callable
from typing import Any

from finarray.case.schema import Case
from finarray.records.solution import Solution

type Pictures = dict[str, str]  # the main one comes first

CONTOURS = "Temperatures in the metal"
# By the names of the report's files. A bank leads with the first of its own that it has.
_OF_A_BANK = {
    "fan.png": "The fan and the system",
    "psychrometric.png": "The air on a psychrometric chart",
    "bank.png": "Row by row",
}
_OTHERS = {
    "section.png": "The fins, to scale",
    "layout.png": "The bank, to scale",
    "profile.png": "The profile",
    "transient.png": "The warm-up",
    "impedance.png": "Thermal impedance",
    "along.png": "Temperatures along the tube",
    "air.png": "The air's flow",
    "lengths.png": "Fin by fin",
    "tolerances.png": "What each tolerance does",
    "convergence.png": "The course of the search",
}
TITLES = _OF_A_BANK | _OTHERS
_LETTERING = {"font.size": 12.5}  # larger than the report's, since the page shows them smaller


def as_link(draw: Callable[..., Any], *arguments: Any) -> str:
    """Return the matplotlib figure that a function draws, as a data URL that holds its PNG."""
    from matplotlib import rc_context

    from finarray.output.plots import graphs

    content = io.BytesIO()
    with rc_context(_LETTERING):  # type: ignore[arg-type]
        graphs.write_png(draw(*arguments), content)
    return f"data:image/png;base64,{base64.b64encode(content.getvalue()).decode()}"


def pictures_of(
    solution: Solution, case: Case, contours: str, left_out: tuple[str, ...]
) -> Pictures:
    """Return these contours and the report's charts, except for the files named in `left_out`."""
    from finarray.output.plots.charts import charts_for

    charts = {k: chart for k, chart in charts_for(solution, case).items() if k not in left_out}
    drawn = {TITLES[k]: as_link(charts[k], solution, case) for k in TITLES if k in charts}
    first = [title for title in _OF_A_BANK.values() if solution.bank and title in drawn]
    return dict.fromkeys(first, "") | {CONTOURS: contours} | drawn
