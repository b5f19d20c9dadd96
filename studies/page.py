"""What a study hands back, and how it is set on the validation page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import finarray
from finarray.case.resolve import resolve
from finarray.common import Array
from finarray.output.files.csv_text import csv_text
from finarray.output.plots import graphs
from finarray.runtime import files
from finarray.runtime.parallel import alone
from finarray.solver.refinement import refined
from finarray.solver.results.sampling import along_fins

HEAD = """\
# Validation

First come the five papers behind finarray, then the evidence for the air side's correlations, and
last whole exchangers.

`.venv/bin/python scripts/validate.py` writes this page, its plots and its CSV files from finarray's
own models; do not edit it by hand. Each verdict is computed from the two columns beside it. A row
that was used to fit a number or to set a range cannot test it, and is marked "no test". Where a
paper and its equations disagree, finarray follows the equations.
"""


@dataclass
class Study:
    name: str
    title: str
    setting: str
    claims: list[tuple[str, str, str, str]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    after: str = ""
    columns: tuple[str, ...] = ("Figure or claim", "Paper", "finarray", "Verdict")

    def claim(self, what: str, printed: str, ours: str, holds: Any, basis: str = "") -> None:
        verdict = "agrees" if holds else "**differs**"
        self.claims.append((what, printed, ours, f"{verdict}; {basis}" if basis else verdict))

    def untested(self, what: str, printed: str, ours: str, why: str) -> None:
        """Add a row that gets no verdict, because it could not have failed."""
        self.claims.append((what, printed, ours, f"no test; {why}"))

    def trend(self, what: str, printed: str, values: Sequence[float], digits: int = 3) -> None:
        """A claim that something "rises" or "falls"."""
        steps = np.diff(values) * (1 if printed == "rises" else -1)
        self.claim(
            what, printed, f"{values[0]:.{digits}g} → {values[-1]:.{digits}g}", (steps > 0).all()
        )

    def text(self) -> str:
        lines = [
            f"## {self.title}",
            "",
            self.setting,
            "",
            f"| {' | '.join(self.columns)} |",
            "|---|---|---|---|",
        ]
        lines += [f"| {' | '.join(claim)} |" for claim in self.claims]
        lines += [f"\n{self.after}"] * bool(self.after)
        lines += [
            f"\n![{caption}](validation/{self.name}-{n}.png)"
            for n, caption in enumerate(self.figures, 1)
        ]
        return "\n".join(lines) + f"\n\nData: [{self.name}.csv](validation/{self.name}.csv).\n"

    def save(self, folder: Path) -> None:
        rounded = [
            {k: f"{v:.5g}" if isinstance(v, float) else v for k, v in row.items()}
            for row in self.rows
        ]
        files.write(folder / f"{self.name}.csv", csv_text(rounded))
        for number, made in enumerate(self.figures.values(), 1):
            made.set_dpi(90)
            graphs.save(made, folder / f"{self.name}-{number}.png")


def mid_plane(case: dict[str, Any], fractions: Array) -> Array:
    """Kelvin along the first fin."""
    with refined(resolve(finarray.load_case(case)), alone(), lambda _: None) as stage:
        return along_fins(stage.problem, fractions)[0]
