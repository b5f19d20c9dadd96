"""A result as HTML: report.html, and the summary for a notebook or the page."""

import base64
from pathlib import Path

from jinja2 import Environment, PackageLoader

from finarray.case.labels import in_words, without_advice
from finarray.case.schema import Case
from finarray.case.yaml_text import yaml_text
from finarray.common import required
from finarray.display import display_for
from finarray.output.text import summary_lines
from finarray.output.text.assumptions import assumptions
from finarray.output.text.data_sheet import Sheet
from finarray.output.text.headline import headline_of
from finarray.output.text.phrases import (
    gas_name,
)
from finarray.output.text.sides import sides
from finarray.output.text.sink_sheet import SinkSheet
from finarray.output.text.summary_tables import all_tables
from finarray.records.solution import Solution

_PAGES = Environment(loader=PackageLoader("finarray.output"), autoescape=True, trim_blocks=True)
_PAGES.filters |= {"words": in_words, "without_advice": without_advice}
template = _PAGES.get_template


def render(
    name: str, solution: Solution, case: Case, folder: Path | None = None, **more: object
) -> str:
    """Return the HTML of the template `name` for a result.

    `case` is the design that was solved, `folder` holds the pictures to embed, and `more` gives the
    template further variables.
    """
    paths = list(folder.glob("*.png")) if folder else []
    is_a_sink = required(solution.setup).extruded and (case.base or solution.thermal_resistance_K_W)
    sheet = (SinkSheet if is_a_sink else Sheet)(solution, case)
    return template(name).render(
        more,
        title=case.name or ("Heat sink" if is_a_sink else "Fin array"),
        solution=solution,
        headlines=list(summary_lines.headlines(solution, case)),
        headline=headline_of(solution, case),
        tables=all_tables(solution, display_for(case), gas_name(case)),
        assumptions=list(assumptions(solution, case)),
        data_sheet=sheet.whole,
        sides=sides(sheet),
        as_yaml=yaml_text,
        picture=lambda name: next(
            (base64.b64encode(p.read_bytes()).decode() for p in paths if p.stem == name), None
        ),
    )
