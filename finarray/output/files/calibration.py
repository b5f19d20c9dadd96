"""Write a calibration's files: the fitted curves, the test points and their chart."""

from pathlib import Path

from finarray.output.files.csv_text import csv_text
from finarray.output.files.folder import PREVIOUS
from finarray.records.calibration import Calibration
from finarray.runtime import files

CURVES, POINTS, PLOT = "curves.csv", "points.csv", "calibration.png"


def write(calibration: Calibration, folder: Path, plot: bool) -> None:
    """Write the files into `folder`. An earlier calibration that differs moves to previous/."""
    rows = [each._asdict() | {"imbalance": each.imbalance} for each in calibration.points]
    texts = {CURVES: csv_text(calibration.table()), POINTS: csv_text(rows)}
    changed = (folder / CURVES).exists() and (folder / CURVES).read_bytes() != texts[
        CURVES
    ].encode()
    for name in (CURVES, POINTS, PLOT) if changed else ():
        if (folder / name).exists():
            files.write(folder / PREVIOUS / name, (folder / name).read_bytes())
            (folder / name).unlink()
    for name, text in texts.items():
        files.write(folder / name, text)
    if plot:
        from finarray.output.plots.calibration_plot import save_plot

        save_plot(calibration, folder / PLOT)
