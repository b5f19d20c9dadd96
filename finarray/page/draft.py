"""A case as the form holds it: the text of each field, by its dotted key.

The text stays as it was typed, units and all, from the file that is opened to the one saved.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from finarray.case import units
from finarray.case.readers.yaml_file import parse
from finarray.case.schema.extrusion import sources_by_name
from finarray.case.sweeps import expand_section
from finarray.common import fold
from finarray.conditions.inside import runs_far_past
from finarray.errors import InputError
from finarray.page.field_units import UNKNOWN, in_field_units
from finarray.page.form import fields

type Draft = dict[str, str]


def from_text(text: str, source: str, system: str | None = None) -> Draft:
    """Return the draft of a case file's text. Wrong keys are kept, so their faults can be shown.

    With a `system`, "si" or "us", a sound case is converted to the units of the form's fields.
    """
    data = parse(text, source)[0]
    if not isinstance(data, dict):
        raise InputError(f"{source}: a case lists keys such as tube, fins, inside and outside")
    values = dict(leaves(data, ""))
    _query_doubtful_positions(values)
    with suppress(KeyError, ValueError):  # the loader names any fault
        values["sources"] = sources_by_name(values["sources"])
    if system:
        values = {key: in_field_units(key, value, system) for key, value in values.items()}
        values |= {"units": "us"} if system == "us" else {}
    return {key: as_text(value) for key, value in values.items()}


def _query_doubtful_positions(values: dict[str, Any]) -> None:
    """Ask for the unit of a profile's bare positions if, in metres, they run far past the tube.

    The loader refuses such a table, but would not once the page had written "m" after each.
    """
    rows = values.get("inside.temperature.table")
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) and row for row in rows)):
        return
    with suppress(ValueError):  # the loader names any other fault
        length = units.to_si(values.get("tube.length") or values.get("wall.length"), units.LENGTH)
        table = sorted((units.to_si(row[0], units.LENGTH), 0.0) for row in rows)
        for row in rows if runs_far_past(tuple(table), length) else ():
            if units.is_bare(row[0]) and units.to_si(row[0], units.LENGTH):
                row[0] = f"{row[0]} {UNKNOWN}"


def leaves(data: Mapping[str, Any], above: str) -> Iterator[tuple[str, Any]]:
    """Yield the dotted key and the value of each field in nested data. `above` is the prefix."""
    for name, value in data.items():
        key = above + fold(name)
        if isinstance(value, dict) and any(other.startswith(f"{key}.") for other in fields()):
            yield from leaves(value, f"{key}.")
        elif value not in (None, "", {}):
            yield key, value


def as_text(value: Any) -> str:
    """Return a value as the text of a field. A list or a section becomes YAML on one line."""
    return _flow(value) if isinstance(value, list | dict) else str(value)


def _flow(value: Any) -> str:
    """Return a value as YAML on one line. The loader reads all as text, so few need quotes."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(v)}" for key, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if value is None:
        return "null"
    text = str(value)
    plain = re.fullmatch(r"[-+.]?\w([\w .°%()/^+·-]*[\w°%)])?", text) and text.lower() != "null"
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())


def to_data(draft: Mapping[str, str]) -> dict[str, Any]:
    """Return a draft as the nested data that the loader takes, without its empty fields."""
    data: dict[str, Any] = {}
    # A material's name comes before the properties that are set beside it.
    for key in sorted(draft, key=lambda key: key.count(".")):
        if draft[key].strip():
            *sections, name = key.split(".")
            place = data
            for section in sections:
                place = expand_section(place, section)
            place[name] = value_of(key, draft[key].strip())
    return _in_order(data, "")


def value_of(key: str, text: str) -> Any:
    """Return what a field's text means: a list or a section if it is one, or else the text."""
    field = fields().get(key)
    if key.rpartition(".")[2] in ("name", "file"):
        return text
    if field and field.takes_list and ", " in text and text[0] not in "[{":
        text = f"[{text}]"
    try:
        return parse(text, key)[0] if text[0] in "[{" else text
    except InputError as error:
        raise InputError(re.sub(r", line \d+:", ":", error.faults[0], count=1)) from None


def _in_order(data: dict[str, Any], above: str) -> dict[str, Any]:
    """Return nested data with its keys in the schema's order, and any unknown ones last."""
    order = [key.removeprefix(above).split(".")[0] for key in fields() if key.startswith(above)]
    names = sorted(data, key=[*order, *data].index)
    nested = {name for name in names if order and isinstance(data[name], dict)}
    return {n: _in_order(data[n], f"{above}{n}.") if n in nested else data[n] for n in names}


def to_yaml(data: Mapping[str, Any], indent: str = "") -> str:
    """Return nested data as the text of a case file."""
    return "".join(
        f"{indent}{_flow(key)}:\n{to_yaml(value, indent + '  ')}"
        if isinstance(value, dict) and value
        else f"{indent}{_flow(key)}: {_flow(value)}\n"
        for key, value in data.items()
    )
