"""The flows that the study solves, and the CSV file that holds their answers.

The set "fit" is for choosing a correlation's constants and ranges, and "test" for trying them.
Each flow of "design" repeats a few neighbouring fins of a design that a search in still air found.
"""

import csv
import logging
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from studies.air_flow import straight_table
from studies.air_flow.flow import Flow
from studies.air_flow.solver import NoSteadyFlow, solve

log = logging.getLogger(__name__)

type Sizes = float | tuple[float, ...]


def _still(tube: float, thickness: Sizes, gap: Sizes, height: Sizes, excess: float = 50) -> Flow:
    thicknesses, gaps, heights = (
        sizes if isinstance(sizes, tuple) else (sizes,) for sizes in (thickness, gap, height)
    )
    return Flow(tube, thicknesses, gaps, heights, excess)


def _windy(tube: float, thickness: Sizes, gap: Sizes, height: Sizes, wind: float) -> Flow:
    return replace(_still(tube, thickness, gap, height), wind=wind, buoyancy=False)


FLOWS = {
    "fit": (
        _windy(20, 0.3, 1.5, 25, wind=0.5),
        _windy(20, 0.3, 1.5, 25, wind=2),
        _windy(20, 0.3, 3, 25, wind=0.2),
        _windy(20, 0.3, 3, 25, wind=0.5),
        _windy(20, 0.3, 3, 25, wind=1.5),
        _windy(20, 0.3, 8, 25, wind=0.5),
        _windy(20, 0.3, 4, 6, wind=0.5),
        _windy(20, 0.3, 1, 6, wind=0.5),
        _windy(8, 0.5, 2.5, 30, wind=1),
        _windy(30, 2, 4, 15, wind=1),
        _windy(20, 0.3, 1, 25, wind=3),
        _windy(20, 0.3, 2, (25, 12), wind=0.5),
        _windy(20, 0.3, 2, (25, 3), wind=0.5),
        _still(20, 0.5, 3, (40, 30)),
        _still(20, 0.5, 3, (40, 10)),
        _still(20, 0.5, 6, (40, 20)),
        _still(20, 0.5, 3, (40, 36)),
        _still(20, 0.5, 2.5, (40, 15, 15, 40)),
        _still(12, 0.5, 5, (25, 12)),
        _still(12, 0.5, 2.5, 25),
        _still(20, 0.5, 3, (40, 30, 20)),
        replace(_still(20, 0.5, 4.5, 40), wind=0.15),
        replace(_still(20, 0.3, 3, 25), wind=0.25),
    ),
    "test": (
        _still(8, 0.5, 4, (32, 16), excess=30),
        _still(25, 1, 3, (30, 8), excess=80),
        _still(40, 1, 5, (25, 15), excess=40),
        _still(16, 0.4, (2, 4), (20, 5, 20), excess=60),
        _still(12, 0.5, 7.5, (30, 22), excess=40),
        _still(30, 1, 4, (50, 25, 38), excess=50),
        _still(10, 0.3, 3.5, 15, excess=25),
        _still(25, 1, 7, 35, excess=70),
        _windy(12, 0.5, 2, 20, wind=1),
        _windy(25, 0.5, 5, 30, wind=0.3),
        _windy(16, 1, 2.5, 12, wind=1.5),
        _windy(10, 0.3, 1.2, 15, wind=2),
        _windy(30, 0.5, 3, 40, wind=0.7),
        _windy(16, 0.4, 2.5, (24, 12), wind=0.8),
        _windy(25, 0.5, 1.5, (20, 8), wind=1),
        replace(_still(16, 0.5, 3.5, 20, excess=70), wind=0.2),
        replace(_still(25, 0.5, 6, 30, excess=30), wind=0.1),
        replace(_still(16, 0.5, 5, 27), shape="square"),
        replace(_still(16, 0.5, 3, (27, 12)), shape="square"),
    ),
    "design": (
        _still(12, 0.5, 7.83, (41.7, 35.6, 29.8), excess=30),  # examples/heat-sink.yaml
        _still(20, 0.5, 4.5, (40, 2, 2, 33.7)),  # too many fins for their metal, on a hot pipe
        _still(20, 0.5, (9, 9.2), (33.8, 27.2, 19.6), excess=45),  # a pipe with one hot end
    ),
}


def _joined(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:g}" for number in numbers)


def _columns(name: str, flow: Flow) -> dict[str, str]:
    """Return the columns that say which flow a row is of."""
    return {
        "set": name,
        "shape": flow.shape,
        "tube_mm": f"{flow.tube_mm:g}",
        "thickness_mm": _joined(flow.thickness_mm),
        "gap_mm": _joined(flow.gap_mm),
        "height_mm": _joined(flow.height_mm),
        "excess_K": f"{flow.excess:g}",
        "wind_m_s": f"{flow.wind:g}",
        "buoyancy": str(flow.buoyancy).lower(),
    }


def complete(path: Path, far: float, damping: float, straight: bool = False) -> None:
    """Solve each flow that the CSV file lacks, and append its row as soon as it is known.

    The flows are those of `FLOWS` or, with `straight`, those of `straight_table`.
    """
    table: Any = straight_table.FLOWS if straight else FLOWS
    columns: Any = straight_table.columns if straight else _columns
    rows = list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []
    for name, flows in table.items():
        for flow in flows:
            row = columns(name, flow)
            if any(row.items() <= stored.items() for stored in rows):
                continue
            log.info("%s", flow)
            try:
                heat = solve(flow, far=far, damping=damping)
            except NoSteadyFlow as error:
                log.warning("left out %s: %s", flow, error)
                continue
            log.info("W/m by fineness: %s", heat.by_fineness)
            row["W_per_m"] = f"{heat.per_metre:.1f}"
            row["shares"] = _joined(round(share, 3) for share in heat.shares)
            if straight:
                row["pressure_drop_Pa"] = f"{heat.pressure_drop:.4g}" if heat.pressure_drop else ""
            with path.open("a", newline="") as file:
                writer = csv.DictWriter(file, list(row), lineterminator="\n")
                if not file.tell():
                    writer.writeheader()
                writer.writerow(row)
