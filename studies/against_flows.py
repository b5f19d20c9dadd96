"""What the studies share that compare finarray's range with solved flows and measurements."""

import csv
from pathlib import Path
from typing import Any

from finarray.output.plots import graphs
from studies.page import Study

TABLES = Path(__file__).parent / "air_flow"
COLUMNS = "Case", "Reference", "finarray, and its range", "Verdict"
_WHY_UNTESTED = "this row set the model or its range"

type Rated = tuple[float, float, float]  # finarray's value, and the two ends of its range


def flows(table: str = "flows.csv") -> list[dict[str, str]]:
    """Return the rows of a table of solved flows."""
    with (TABLES / table).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def add_row(
    study: Study, group: str, part: str, what: str, references: list[float], ours: Rated, unit: str
) -> None:
    """Add a case of the set `part` to a study. A second reference is that in a wider domain."""
    (value, low, high), (true, *wider) = ours, references
    found = f"{value:.4g} ({round(100 * (value / true - 1)):+} %), {low:.4g} to {high:.4g}"
    cells = f"{group}: {what}", f"{true:.4g} {unit}" + "".join(f" ({w:.4g})" for w in wider), found
    if part == "fit":
        study.untested(*cells, _WHY_UNTESTED)
    else:
        study.claim(
            *cells,
            all(low <= each <= high for each in references),
            "from a search" * (part == "design"),
        )
    row = {"kind": group, "set": part, "case": what, "unit": unit, "reference": true}
    row["in_a_wider_domain"] = wider[0] if wider else None
    study.rows.append(row | {"finarray": value, "low": low, "high": high})


def ratios(rows: list[dict[str, Any]]) -> Any:
    """Return a chart of how far finarray lies above the reference in each row."""
    made, axes = graphs.figure(8, 3.6)
    kinds = list(dict.fromkeys(row["kind"] for row in rows))
    labels = {"fit": "set the model", "test": "kept back", "design": "from a search"}
    for colour, (part, label) in enumerate(labels.items()):
        chosen = [row for row in rows if row["set"] == part]
        places = [kinds.index(row["kind"]) + 0.15 * (colour - 1) for row in chosen]
        errors = [100 * (row["finarray"] / row["reference"] - 1) for row in chosen]
        axes.plot(
            places, errors, f"C{colour}o", fillstyle="full" if colour else "none", label=label
        )
    wider = [
        100 * (r["finarray"] / r["in_a_wider_domain"] - 1) for r in rows if r["in_a_wider_domain"]
    ]
    if wider:
        axes.plot([kinds.index("Wind") + 0.3] * len(wider), wider, "kx", label="in a wider domain")
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set_xticks(range(len(kinds)), kinds)
    axes.set(ylabel="finarray above the reference, %", ylim=(-40, 65))
    axes.legend(ncols=4, loc="upper center")
    return made
