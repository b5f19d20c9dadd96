"""`Result`, which a program gets from a solve or a search, and `load_result` to read one back."""

import csv
import json
import warnings
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from finarray.case.load import stored_case
from finarray.case.readers.text import decode
from finarray.case.schema import Case
from finarray.errors import FinarrayError, InputError, ResultWarning
from finarray.migrations.defaults import as_meant_by
from finarray.migrations.results import missing_keys
from finarray.output.files.folder import RESULT, claimed
from finarray.output.files.result_files import write_numbers, write_report
from finarray.output.plots.renderer import Renderer
from finarray.output.text import construction_wording, summary_lines
from finarray.records.solution import FORMAT, Solution


class Result(Solution):
    """What `solve` and `optimize` return. Its attributes are the keys of result.json."""

    @property
    def solved_case(self) -> Case:
        """The design that these numbers describe, as a case that solves to them."""
        version = self.versions.get("finarray", "0.1.0")
        return as_meant_by(version, stored_case(self.design or self.case))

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
                warnings.warn(trouble, ResultWarning, stacklevel=2)

    def plot(self) -> Any:
        """Return a PyVista plotter with the cut-away body. Call its `show()` to turn and zoom."""
        from finarray.output.plots.scenes import scene_of

        if not self.fields:
            raise FinarrayError(
                "this result has no field to draw: temperature.vtu was not beside it"
            )
        return scene_of(self, self._described).interactive()

    def __str__(self) -> str:
        return "\n".join(
            f"{name}: {text}" for name, text in summary_lines.headlines(self, self._described)
        )

    def __repr__(self) -> str:
        fins = construction_wording.what_to_build(self, self._described)
        return f"<Result: {fins if fins != 'none' else 'no fins'}; {self.heat_rate_W:.6g} W>"

    def _repr_html_(self) -> str:
        from finarray.output.files.report import render

        return render("notebook.html", self, self._described)


def described_case(solution: Solution, design: Case) -> Case:
    """Return the case that a result's own keys describe: `design`, at the point that governs."""
    points = (each for each in solution.operating_points if each.name == solution.governing_point)
    return next((stored_case(point.case) for point in points), design)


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
