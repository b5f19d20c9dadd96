"""The output folder. One run uses it at a time, and another case's results are set aside first."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from finarray.case.load import stored_case
from finarray.case.schema import Case
from finarray.errors import InputError
from finarray.runtime import files
from finarray.runtime.journal import digest

RESULT, CHECKPOINT, OWNER, PREVIOUS = "result.json", "checkpoint.jsonl", ".case.json", "previous"
KEPT = "kept"  # the folder for finished searches and sweeps that have had to leave previous/
DESIGNS = "designs"  # the folder for the designs of a sweep of searches
# The files that describe one result, and are deleted when another takes its place.
DERIVED = [
    "fins.csv",
    "rows.csv",
    "sources.csv",
    "history.csv",
    "transient.csv",
    "impedance.csv",
    "operating-points.csv",
    "design.yaml",
    "equal-fins.yaml",
    "plain-taper.yaml",
    "temperature.vtu",
    "air.vtu",
    "transient.pvd",
    "contours.png",
    "cutaway.png",
    "section.png",
    "layout.png",
    "lengths.png",
    "along.png",
    "bank.png",
    "fan.png",
    "psychrometric.png",
    "convergence.png",
    "profile.png",
    "tolerances.png",
    "air.png",
    "transient.png",
    "impedance.png",
    "report.html",
    "body.step",
    "body.stl",
    "body.dxf",
]
_OTHERS = [
    RESULT,
    "sweep.csv",
    "sweep.png",
    "mesh.msh",
    "mesh.yaml",
    "section.geo",
    "transient",
    DESIGNS,
]


class Claim(NamedTuple):
    """What became of a folder's earlier contents when a run claimed it."""

    earlier: Path | None  # the last result of the same case file, to compare the new one with
    unfinished: Path | None  # the checkpoint of another case's search, if this claim saved it
    kept: Path | None  # a finished search or sweep, if this claim moved it to kept/


def _read(path: Path, key: str) -> Any:
    """Return one key's value from a JSON file, or None if either is missing or damaged."""
    try:
        return json.loads(path.read_bytes())[key]
    except (OSError, ValueError, LookupError, TypeError):
        return None


def holds(path: Path, case: Case) -> bool:
    """Return whether a result.json, or a folder's .case.json, was written for this case."""
    try:
        return stored_case(_read(path, "case")) == case
    except ValueError:
        return False


@contextmanager
def claimed(
    folder: Path, case: Case, overwrite: bool, plain_solve: bool = False, file: Path | None = None
) -> Iterator[Claim]:
    """Lock an output folder for one run, and set aside what another case left in it.

    The lock ends with the process, so a killed run leaves none behind.

    Args:
        folder: It is made if it is not there.
        case: Whose results are to be written.
        overwrite: Whether another file's results may be set aside too.
        plain_solve: Whether they would take the place of this case's optimisation.
        file: Where the case was read. Earlier results of the same file are set aside unasked.
    """
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"another run is using {folder}; wait, or choose another with -o"
        ) from None
    except OSError as error:
        raise files.cannot_write(folder, error) from None
    try:
        yield _take_over(folder, case, overwrite, plain_solve, file)
    finally:
        lock.release()


def _take_over(
    folder: Path, case: Case, overwrite: bool, plain_solve: bool, file: Path | None
) -> Claim:
    """Mark the locked folder as this case's, after moving other results to previous/."""
    # Relative, so that the case and its results can be moved together.
    source = os.path.relpath(file.resolve(), folder.resolve()) if file else None
    marked, previous = _read(folder / OWNER, "file"), folder / PREVIOUS
    unfinished = kept = None
    same_case = _is_for(folder, case)
    optimised = same_case and plain_solve and _read(folder / RESULT, "optimization")
    if optimised or not same_case:
        used = any((folder / name).exists() for name in (*DERIVED, *_OTHERS, CHECKPOINT))
        if used and not (overwrite or (source and source == marked)):
            whose = "this case's optimisation" if optimised else "another case"
            raise InputError(
                f"{folder} holds the results of {whose}; add --overwrite to replace them, or "
                "choose another folder with -o"
            )
        try:
            kept = _set_aside(folder)
            unfinished = None if same_case else _swap_checkpoints(folder, case.to_dict())
        except OSError as error:
            raise files.cannot_write(previous, error) from None
    owner = {"case": case.to_dict(), "file": source or (marked if same_case else None)}
    files.write(folder / OWNER, json.dumps(owner))
    follows = source and source == _read(previous / OWNER, "file") and (previous / RESULT).exists()
    earlier = previous / RESULT if follows and not (folder / RESULT).exists() else None
    return Claim(earlier, unfinished, kept)


def _is_for(folder: Path, case: Case) -> bool:
    """Return whether the folder has an owner or a result, and each is of this case."""
    marks = [path for path in (folder / OWNER, folder / RESULT) if path.exists()]
    return bool(marks) and all(holds(path, case) for path in marks)


def _set_aside(folder: Path) -> Path | None:
    """Move the folder's results, if it has any, to previous/ in place of those there.

    A finished search or sweep in previous/ is not deleted but moved under kept/. Returns its new
    folder, or None.
    """
    previous, names = folder / PREVIOUS, (*DERIVED, *_OTHERS)
    if not any((folder / name).exists() for name in names):
        return None
    search, kept = _read(previous / RESULT, "optimization"), None
    finished = isinstance(search, dict) and search.get("status") != "stopped"
    if finished or (previous / "sweep.csv").exists():
        places = (folder / KEPT / f"{'search' if finished else 'sweep'}-{n}" for n in count(1))
        kept = next(place for place in places if not place.exists())
        _move(previous, kept, (*names, OWNER))
    for name in (*names, OWNER):
        shutil.rmtree(previous / name, ignore_errors=True)
        (previous / name).unlink(missing_ok=True)
    _move(folder, previous, names)
    if (folder / OWNER).exists():
        shutil.copyfile(folder / OWNER, previous / OWNER)
    return kept


def _move(source: Path, target: Path, names: tuple[str, ...]) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for name in names:
        if (source / name).exists():
            (source / name).replace(target / name)


def _swap_checkpoints(folder: Path, case: dict[str, Any]) -> Path | None:
    """Copy the last case's checkpoint to previous/, and restore this case's if it is there.

    Otherwise the checkpoint stays in place, since a sweep with a longer list can use its rows.
    Returns the path of the copy, or None if there was no checkpoint.
    """

    def kept_for(owner: Any) -> Path:
        name = digest(json.dumps(owner, sort_keys=True).encode())
        return folder / PREVIOUS / f"unfinished-{name}.jsonl"

    kept = None
    if (folder / CHECKPOINT).exists():
        kept = kept_for(_read(folder / OWNER, "case"))
        with files.replacing(kept) as scratch:
            shutil.copyfile(folder / CHECKPOINT, scratch)
    if kept_for(case).exists():
        kept_for(case).replace(folder / CHECKPOINT)
    return kept


def clear_derived(folder: Path) -> None:
    """Delete the tables, fields and pictures of the folder's last result."""
    for name in DERIVED:
        with suppress(OSError):
            (folder / name).unlink()
