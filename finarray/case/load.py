"""From a file or a dict to a checked `Case`, or to all of its faults at once."""

import copy
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from pydantic import ValidationError

from finarray import limits
from finarray.case import operating_points as points
from finarray.case import schema, tolerances, units
from finarray.case.checks.faults import Faults
from finarray.case.checks.points import point_faults
from finarray.case.checks.runner import run_checks, salvage
from finarray.case.editing import as_written, with_replaced
from finarray.case.missing_units import bare_keys
from finarray.case.readers.temperature_table import read_profile
from finarray.case.readers.text import read_text
from finarray.case.readers.yaml_file import Fault, KeyPath, parse
from finarray.case.resolve.part import support_of
from finarray.case.schema import AsTyped, Section
from finarray.case.schema.curves import read_fan, read_surface
from finarray.case.schema.extrusion import sources_by_name
from finarray.case.schema.faults import InvalidCase, explain, fault_messages
from finarray.case.schema.python_values import plain, with_kelvin
from finarray.case.sweeps import (
    as_typed,
    clashes,
    key_like,
    keys_within,
    value_at,
    why_unknown,
    with_values,
)
from finarray.case.warnings.bare_numbers import bare_numbers
from finarray.case.yaml_text import yaml_text
from finarray.common import fold, required
from finarray.conditions.inside import runs_far_past
from finarray.errors import InputError
from finarray.model.optimization import CUSTOM
from finarray.runtime import files

if TYPE_CHECKING:
    from finarray.case.schema import keywords

type Source = schema.Case | Mapping[str, Any] | str | PathLike[str]

# The sections that may name a CSV file. Each has its reader, and a valid placeholder that takes
# the place of an unreadable file, so that the fault is reported only once.
TABLES: dict[str, tuple[Callable[[Path], Any], dict[str, Any]]] = {
    "inside.temperature": (read_profile, {"value": "1 K"}),
    "outside.crossflow.curves": (read_surface, {"table": [[1, 1], [2, 1]]}),
    "outside.crossflow.fan_curve": (read_fan, {"table": [[0, 1], [1, 0]]}),
    "outside.duct.fan_curve": (read_fan, {"table": [[0, 1], [1, 0]]}),
}
_MAY_BE_EMPTY = "name", "sweep", "sources", points.SECTION, tolerances.SECTION


class Case(schema.Case):
    """A finned tube, wall or base and its conditions: frozen, checked, and in SI.

    Its keywords are the sections of a case file. Give each as one of the classes such as `Tube`, or
    as a dict. A value may be a number in SI, text with a unit such as "50 mm", or a Pint quantity.
    `load_case` reads a case from a file.

    Raises:
        InputError: With every fault that is found, each with its key.
    """

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Case]) -> None: ...

    else:

        def __init__(self, /, **keys: Any) -> None:
            self.__setstate__(_built(keys).__getstate__())

    def replace(self, values: Mapping[str, Any]) -> "Case":
        """Return a checked copy with other values, such as `{"fins.length": "30 mm"}`.

        A key that stands for another, as a diameter does for a radius, takes its place. The key of
        a section, such as "optimize", replaces all of that section. None removes a key.

        Raises:
            InputError: If a key is unknown, or the new case has a fault.
        """
        return _public(_built(with_replaced(self, values)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write a case file that the command line runs, in place of any file at that path.

        It is YAML, or JSON if the name ends in .json. Tables that were read from CSV files are
        written into it. Under MPI, call this on one rank alone.
        """
        data = as_written(load_case(self))
        is_json = Path(path).suffix.lower() == ".json"
        text = json.dumps(data, indent=1, ensure_ascii=False) + "\n" if is_json else None
        files.write(Path(path), text or yaml_text(data, as_typed=True))

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        with _as_input_error():
            return super().model_validate(obj, **options)

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **options: Any) -> Self:
        with _as_input_error():
            return super().model_validate_json(json_data, **options)


def _built(keys: dict[str, Any]) -> schema.Case:
    """Return the case for the values that a program gives, or raise `InvalidCase`."""
    data = with_kelvin(schema.Case, plain(keys))
    has_elevation = value_at(data, "outside.elevation") is not None
    if has_elevation and value_at(data, "outside.pressure") == units.ATMOSPHERE:
        del data["outside"]["pressure"]  # `model_dump` spells out this default even there
    search = data.get("optimize")
    if isinstance(search, dict) and search.get("method") != "rules" and not search.get("objective"):
        search["objective"] = CUSTOM  # the program can give its function to `optimize`
    case, faults = _build(data, Path())
    if faults:
        raise InvalidCase.of(faults)
    return case


@contextmanager
def _as_input_error() -> Iterator[None]:
    """Restore `InvalidCase`: pydantic calls `Case.__init__`, but repacks what that raises."""
    try:
        yield
    except ValidationError as error:
        raise InvalidCase.of(list(map(explain, error.errors()))) from None


def load_case(source: Source) -> Case:
    """Read and check a case from a YAML or JSON file, or from a dict with the same keys.

    Raises `InputError` with every fault found, each with its key and line.
    """
    if isinstance(source, schema.Case):
        data = source.to_dict()
        if isinstance(source, Case) and data == source._as_typed.read_as:
            return source  # it was checked when it was made, and has not changed
        case = load_case(data)
        case._as_typed = source._as_typed
        return case
    if isinstance(source, Mapping):
        return _load(plain(source), Path(), "", {})
    if not isinstance(source, str | PathLike):
        raise InputError(f"a case is a Case, a dict or a file's path, not {type(source).__name__}")
    path = Path(source)
    data, lines = parse(read_text(path), str(path))
    if not isinstance(data, dict):
        raise InputError(f"{path}: a case lists keys such as tube, fins, inside and outside")
    return _load(data, path.parent, str(path), lines)


def derived_case(data: Mapping[str, Any]) -> Case:
    """Load data that `sweeps.as_typed` made from a case, such as one point of its sweep.

    The user did not type this text, so it is not kept, nor its bare numbers listed for US units.
    """
    case = load_case(data)
    case._as_typed = AsTyped(bare_keys=case._as_typed.bare_keys)
    return case


def stored_case(data: Mapping[str, Any], typed: Mapping[str, Any] | None = None) -> Case:
    """Return a case that a release accepted and stored, without the checks across its keys.

    A check that was added since then must not keep a stored result from opening. `typed` is
    the data as the user wrote it, if that is known, whose scale of temperature is then kept.
    """
    case = schema.Case.model_validate(data)
    case._as_typed = AsTyped(scale=typed_scale(typed))
    return _public(case)


def _public(parsed: schema.Case) -> Case:
    """Return the same case as an instance of the public class, without checking it."""
    case = Case.__new__(Case)
    case.__setstate__(parsed.__getstate__())
    return case


def _load(raw: dict[str, Any], folder: Path, source: str, lines: dict[KeyPath, int]) -> Case:
    case, faults = _build(raw, folder)
    if faults:
        raise InputError(*fault_messages(faults, source, lines | _lines_of_devices(raw, lines)))
    return _public(case)


def _lines_of_devices(raw: dict[str, Any], lines: dict[KeyPath, int]) -> dict[KeyPath, int]:
    """Return the lines of the keys under `sources`, by the devices' names as faults give them."""
    found: dict[KeyPath, int] = {}
    with suppress(ValueError):
        for number, name in enumerate(sources_by_name(value_at(raw, "sources"))):
            own = {
                p[2:]: n
                for p, n in lines.items()
                if p[:2] in (("sources", number), ("sources", fold(name)))
            }
            own = {(): min(own.values())} | own
            found |= {("sources", *name.split("."), *keys): n for keys, n in own.items()}
            found |= {("sources", name, *keys): n for keys, n in own.items()}
    return found


def _build(raw: dict[str, Any], folder: Path) -> tuple[schema.Case, list[Fault]]:
    """Return the case as far as it is sound, and all of its faults, with those of its sweep."""
    faults: list[Fault] = []
    data = _known_keys(schema.Case, raw, (), faults)
    sweep = data["sweep"] if isinstance(data.get("sweep"), dict) else {}
    for section, read in (
        (points.SECTION, points.read_points),
        (tolerances.SECTION, tolerances.read_tolerances),
    ):
        if section in data:
            data[section] = read(data[section], faults) or None
    faults += [*_sweep_faults(sweep, data, folder), *_unknown_devices(data)]
    at_points: dict[str, points.Values] = data.get(points.SECTION) or {}
    missing = [] if faults else [key for key in sweep if value_at(data, key) is None]
    # A key that the case cannot do without may be given by the sweep alone, or by every point.
    shared = {} if faults else points.set_by_every_point(at_points)
    stand_ins = {key: sweep[key][0] for key in missing} | shared
    case, more = _checked_case(data, folder, faults)
    if more and stand_ins:
        data = _known_keys(schema.Case, with_values(data, stand_ins), (), faults)
        case, more = _checked_case(data, folder, faults)
        more = [points.placed_at(next(iter(at_points), ""), shared, each) or each for each in more]
    if more or not (at_points or case.tolerances):
        return case, more
    cases = [_at_point(case, name, data, folder, more) for name in at_points] or [case]
    if not more:
        more += [*tolerances.tolerance_faults(cases), *point_faults(case, cases)]
    case._as_typed = replace(case._as_typed, read_as=case.to_dict())
    return case, more


def _at_point(
    case: schema.Case, name: str, data: dict[str, Any], folder: Path, faults: list[Fault]
) -> schema.Case:
    """Return the case at one operating point, and add its faults to `faults`.

    A file that the point names is replaced in `case` by its table, as the case's own files are.
    """
    values, found = required(case.operating_points)[name], list[Fault]()
    there, found = _checked_case(
        _known_keys(schema.Case, points.at_point(data, values), (), found), folder, found
    )
    for path, cause in found:
        where = ".".join(map(str, path)) or "the case"
        elsewhere = (points.SECTION, fold(name)), f"with these values, {where}: {cause}"
        faults.append(points.placed_at(name, values, (path, cause)) or elsewhere)
    for table in (key for key in TABLES if not found and f"{key}.file" in values):
        del values[f"{table}.file"]
        values[f"{table}.table"] = value_at(as_typed(there), f"{table}.table")
    return there


def _checked_case(
    data: dict[str, Any], folder: Path, earlier: list[Fault]
) -> tuple[schema.Case, list[Fault]]:
    """Return the sound parts of one case's data as a case, and `earlier` with any new faults."""
    typed, data, faults = data, copy.deepcopy(data), earlier.copy()
    _resolve_files(data, folder, faults)
    try:
        case = schema.Case.model_validate(data)
    except ValidationError as error:
        blank = {path for path, cause in faults if cause == "has no value"}
        faults += [fault for fault in map(explain, error.errors()) if fault[0] not in blank]
        case = salvage(schema.Case, data)
    case._as_typed = AsTyped(scale=typed_scale(data))
    for key, cause in run_checks(case, bool(faults), partial(_forgotten_unit, data=data)):
        faults.append((_path_as_typed(tuple(filter(None, key.split("."))), data), cause))
    if not faults:
        case._as_typed = AsTyped(
            bare_numbers(case, data),
            _json_copy(typed),
            case.to_dict(),
            bare_keys(data),
            case.typed_scale,
        )
    return case, faults


def typed_scale(data: Mapping[str, Any] | None) -> str | None:
    """Return the scale of the air's temperature in a case's data: "K", "°C" or "°F". Else None."""
    with suppress(ValueError, TypeError):
        _, unit = units.number_and_unit(value_at(data, "outside.temperature"))  # type: ignore[misc]
        size, zero = units.conversion(unit, units.TEMPERATURE)
        return "°F" if size < 0.9 else "°C" if zero else "K"
    return None


def _json_copy(data: dict[str, Any]) -> dict[str, Any] | None:
    """Return a copy of the data, or None if it holds objects that JSON cannot, such as sections."""
    with suppress(TypeError):
        return dict(json.loads(json.dumps(data)))
    return None


def _forgotten_unit(case: schema.Case, data: dict[str, Any]) -> Faults:
    """Refuse a temperature table far longer than the tube, unless its positions have a unit."""
    if case.geometry or not case.inside.temperature:
        return
    table, length = case.inside.temperature.table, support_of(case).length
    if not (table and length and runs_far_past(table, length)):
        return
    rows = value_at(data, "inside.temperature.table") or ()  # none in another case's section
    positions = [row[0] for row in rows]
    if any(units.is_bare(z) and units.to_si(z, units.LENGTH) for z in positions):
        yield (
            "inside.temperature",
            f"the table runs to {table[-1][0]:g} m, far past the tube; state the positions' unit",
        )


def _resolve_files(data: dict[str, Any], folder: Path, faults: list[Fault]) -> None:
    """Read each CSV into its table, and make a mesh's path absolute."""
    for key, (read, stand_in) in TABLES.items():
        section, place = value_at(data, key), (*key.split("."), "file")
        if not (isinstance(section, dict) and "file" in section):
            continue
        if "table" in section:
            faults.append((place, "give only one of table and file"))
            continue
        try:
            section["table"] = read(_resolve(folder, section.pop("file")))
        except InputError as error:
            faults += [(place, fault) for fault in error.faults]
            section |= stand_in
    name = value_at(data, "geometry.file")
    if isinstance(name, str):
        data["geometry"]["file"] = str(_resolve(folder, name))


def _resolve(folder: Path, name: object) -> Path:
    return (folder / str(name).replace("\\", "/")).absolute()


def _known_keys(
    model: type[Section], data: dict[str, Any], path: KeyPath, faults: list[Fault]
) -> dict[str, Any]:
    """Return the data without empty values or unknown keys, and add those to `faults`.

    A key that is clearly misspelt is kept under its right name, so that its value is checked too.
    """
    known = {}
    data = {fold(key): value for key, value in data.items()}
    for key, value in data.items():
        if key not in model.model_fields:
            near, cause = model.suggest_key(key)
            faults.append(((*path, key), cause))
            if near is None or near in data:
                continue
            key = near
        section = model.subsection(key)
        if section and isinstance(value, dict):
            value = _known_keys(section, value, (*path, key), faults)
        elif (*path, key) == ("sources",):
            with suppress(ValueError):  # the schema reports it
                value = {
                    name: _known_keys(schema.Device, each, (key, name), faults)
                    if isinstance(each, dict)
                    else each
                    for name, each in sources_by_name(value).items()
                }
        if value == "":  # a section whose lines are all commented out is simply absent
            if key not in _MAY_BE_EMPTY and not section:
                faults.append(((*path, key), "has no value"))
        elif value is not None:
            known[key] = value
    return known


def _sweep_faults(sweep: dict[str, Any], data: dict[str, Any], folder: Path) -> Iterator[Fault]:
    for dotted, values in sweep.items():
        place, (first, *rest) = ("sweep", fold(dotted)), map(fold, dotted.split("."))
        if cause := why_unknown(dotted, "swept"):
            yield place, cause
        elif (
            first in (points.SECTION, "probes")
            and rest
            and value_at(data, f"{first}.{rest[0]}") is None
        ):
            yield place, f"nothing under {first} has the name {rest[0]}"
        if not isinstance(values, list) or not values:
            yield place, "expected a list of values, in [brackets]"
        else:
            sweep[dotted] = [_with_absolute_paths(dotted, value, folder) for value in values]
    for dotted, other in clashes(list(sweep)):
        yield ("sweep", fold(dotted)), f"cannot be swept with {other}, since it takes its place"
    count = math.prod(len(values) for values in sweep.values() if isinstance(values, list))
    if count > limits.SWEEP_POINTS:
        yield ("sweep",), f"{count} combinations are above the limit of {limits.SWEEP_POINTS}"


def _unknown_devices(data: dict[str, Any]) -> Iterator[Fault]:
    """Yield a fault for each dotted key of a sweep, a point or a tolerance that names no device."""
    places: list[tuple[KeyPath, Any]] = [
        ((key,), data.get(key)) for key in ("sweep", tolerances.SECTION)
    ]
    places += [
        ((points.SECTION, fold(name)), own)
        for name, own in (data.get(points.SECTION) or {}).items()
    ]
    devices = data["sources"] if isinstance(data.get("sources"), dict) else {}
    for place, keys in places:
        for dotted in keys if isinstance(keys, dict) else ():
            first, *rest = keys_within(dotted)
            if first == "sources" and rest[1:] and key_like(devices, rest[0]) not in devices:
                known = f"; they are {', '.join(devices)}" * bool(devices)
                yield (*place, fold(dotted)), f"no device has the name {rest[0]}{known}"


def _with_absolute_paths(key: object, value: Any, folder: Path) -> Any:
    """Return a swept value with each file name in it resolved against the case's folder."""
    if isinstance(value, dict):
        return {name: _with_absolute_paths(name, item, folder) for name, item in value.items()}
    return str(_resolve(folder, value)) if fold(key).split(".")[-1] == "file" else value


def _path_as_typed(path: KeyPath, data: dict[str, Any]) -> KeyPath:
    """Return a fault's path with `optimize.vary.length` as `height`, if the user typed that."""
    if path[:3] != ("optimize", "vary", "length"):
        return path
    if (
        value_at(data, "optimize.vary.length") is None
        and value_at(data, "optimize.vary.height") is not None
    ):
        return (*path[:2], "height", *path[3:])
    return path
