"""`Result`, which a program gets from a solve or a search, and `load_result` to read one back."""

import csv
import json
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from numpy.typing import ArrayLike
from pydantic import ValidationError

from finarray.case.load import stored_case
from finarray.case.readers.text import decode
from finarray.case.resolve import resolve
from finarray.case.schema import Case
from finarray.common import Array, fold
from finarray.errors import FinarrayError, InputError, warn_the_caller
from finarray.migrations.defaults import as_meant_by
from finarray.migrations.results import missing_keys
from finarray.output.field import (
    TemperatureField,
    checked_points,
    field_of,
    interpolated,
    solved_at,
)
from finarray.output.files.folder import RESULT, claimed
from finarray.output.files.result_files import write_numbers, write_report
from finarray.output.plots.renderer import Renderer
from finarray.output.tables import TABLES
from finarray.output.text import construction_wording, summary_lines
from finarray.records.fields import Fields
from finarray.records.record import Key, keys_of
from finarray.records.solution import FORMAT, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Solution):
    """What `solve` and `optimize` return. Its attributes are the keys of result.json.

    They are in SI, with the unit at the end of each name, and None where they do not apply.
    `describe` lists them all.
    """

    @property
    def solved_case(self) -> Case:
        """The design that these numbers describe, as a case that solves to them."""
        version = self.versions.get("finarray", "0.1.0")
        return as_meant_by(version, stored_case(self.design or self.case, self.typed))

    @property
    def _described(self) -> Case:
        return described_case(self, self.solved_case)

    def to_dict(self) -> dict[str, Any]:
        """Return the content of result.json."""
        return self.model_dump(mode="json")

    def save(
        self, folder: str | PathLike[str], *, plots: bool = True, overwrite: bool = False
    ) -> None:
        """Write the files that the command line writes. Under MPI, call it on rank 0 alone."""
        with (
            claimed(Path(folder), stored_case(self.case), overwrite, not self.optimization),
            Renderer() if plots else nullcontext() as renderer,
        ):
            write_numbers(self, Path(folder), renderer)
            for trouble in write_report(self, Path(folder), renderer) if renderer else ():
                warn_the_caller(trouble)

    @classmethod
    def describe(cls) -> dict[str, list[str]]:
        """Return every key of a result as a table, with the columns key, unit and description.

        The unit is empty for words, counts and ratios.
        """
        return dict(zip(Key._fields, map(list, zip(*keys_of(cls)))))

    def table(self, name: str) -> dict[str, list[Any]]:
        """Return one of the result's lists as columns, which `pandas.DataFrame` takes as they are.

        Args:
            name: "fins", "rows", "sources", "probes", "resistances", "estimates", "along",
                "along_route", "operating_points", "sensitivities", "transient", "impedance",
                "history" or "limits". A table that does not apply to this result is empty.
        """
        rows = TABLES[_one_of(name, list(TABLES), "table")](self)
        return {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}

    @property
    def field(self) -> TemperatureField:
        """The steady temperature of the metal, as NumPy arrays and as a PyVista grid."""
        return field_of(self._fields().metal)

    def temperature_at(self, points: ArrayLike) -> Array:
        """Return the steady temperature [K] at each of these points. It is NaN outside the metal.

        The values are interpolated in `field`. A long tube is solved again round each point, which
        takes longer, so it takes at most 1,000 points at a time.

        Args:
            points: Rows of coordinates in metres, as for a case's `probes`: (r, z) on a tube or
                wall, (x, y, z) anywhere round a tube, and (across, along, height) on a base.
        """
        field, model = self.field, resolve(self._described)
        checked = checked_points(points, model, field.points_m.shape[1])
        if self.mesh.fins_shown or not len(checked):
            return solved_at(model, checked)
        return interpolated(field, model, checked)

    @property
    def figure_names(self) -> list[str]:
        """The names of the pictures in this result's report, each of which `figure` can return."""
        from finarray.output.plots.figures import figure_names

        return figure_names(self, self._described)

    def figure(self, name: str) -> "Figure":
        """Return a picture of the report as a new Matplotlib figure, to change or to `savefig`.

        Args:
            name: One of `figure_names`, such as "contours", "section" or "convergence".
        """
        from finarray.output.plots.figures import figure_of

        return cast(
            "Figure", figure_of(self, self._described, _one_of(name, self.figure_names, "figure"))
        )

    def _fields(self) -> Fields:
        if not self.fields:
            raise FinarrayError("this result has no field: temperature.vtu was not beside it")
        return self.fields

    def plot(self) -> Any:
        """Return a PyVista plotter with the cut-away body. Call its `show()` to turn and zoom."""
        from finarray.output.plots.scenes import scene_of

        self._fields()
        return scene_of(self, self._described).interactive()

    def __str__(self) -> str:
        return "\n".join(
            f"{name}: {text}" for name, text in summary_lines.headlines(self, self._described)
        )

    def __repr__(self) -> str:
        fins = construction_wording.what_to_build(self, self._described)
        parts = [fins if fins != "none" else "no fins", f"{self.heat_rate_W:.6g} W"]
        if self.optimization and self.optimization.status != "converged":
            parts.append(self.optimization.status)
        return f"<Result: {'; '.join(parts)}>"

    def _repr_html_(self) -> str:
        from finarray.output.files.report import render

        return render("notebook.html", self, self._described)


def _one_of(typed: str, names: list[str], what: str) -> str:
    """Return the name that is meant, whatever its capitals or suffix, or raise `InputError`."""
    name = fold(str(typed).removesuffix(".csv").removesuffix(".png"))
    if name not in names:
        raise InputError(f"this result has no {what} {typed!r:.60}; there are {', '.join(names)}")
    return name


def described_case(solution: Solution, design: Case) -> Case:
    """Return the case that a result's own keys describe: `design`, at the point that governs."""
    points = (each for each in solution.operating_points if each.name == solution.governing_point)
    return next((stored_case(point.case, solution.typed) for point in points), design)


def load_result(path: str | PathLike[str]) -> Result:
    """Read a saved result from its folder or its result.json, with any fields beside it.

    Raises `InputError` if it cannot be read, is damaged, or is of a newer format.
    """
    from finarray.output.files.fields import read_fields

    file = Path(path, RESULT) if Path(path).is_dir() else Path(path)
    try:
        data = json.loads(decode(file.read_bytes()))
        if data["format"] > FORMAT:
            raise InputError(f"{file} was written by a newer finarray; update to read it")
        history = file.with_name("history.csv")
        if data["optimization"] and history.exists():
            rows = csv.DictReader(history.read_text(encoding="utf-8").splitlines())
            data["optimization"]["history"] = [row["objective"] for row in rows]
        result = Result.model_validate(data | {"fields": read_fields(file.parent)})
        return result.model_copy(update=missing_keys(result))
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    except InputError:
        raise
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f"{file} is not a whole finarray result: see its key {key}") from None
    except (ValueError, LookupError, TypeError):
        cause = "it, or a file beside it, is cut short or of another kind"
        raise InputError(f"{file} is not a whole finarray result: {cause}") from None
