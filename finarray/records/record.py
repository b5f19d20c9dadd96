"""The base class of every part of a result, and the list of its keys with their units."""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel, ConfigDict

# The unit in which a field's name ends. Longer endings come before those that they contain.
_UNITS = {
    "watts_per_kg": "W/kg",
    "seconds": "s",
    "_W_m2K": "W/(m² K)",
    "_W_mK": "W/(m K)",
    "_J_kgK": "J/(kg K)",
    "_kg_m3": "kg/m³",
    "_kg_s": "kg/s",
    "_m3_s": "m³/s",
    "_Pa_s": "Pa s",
    "_m_s": "m/s",
    "_W_m": "W/m",
    "_K_W": "K/W",
    "_m2": "m²",
    "_m3": "m³",
    **{f"_{unit}": unit for unit in ("kg", "Pa", "K", "W", "m", "s")},
}


def unit_of(name: str) -> str:
    """Return the SI unit of the field with this name. It is empty if the name ends in none."""
    return next((unit for ending, unit in _UNITS.items() if name.endswith(ending)), "")


class Key(NamedTuple):
    """One key of a result, such as "fins[].length_m", with its SI unit and its meaning."""

    key: str
    unit: str
    description: str


class Record(BaseModel):
    """Frozen plain data. Its field names are keys in result.json, and end in their SI unit."""

    model_config = ConfigDict(
        frozen=True, arbitrary_types_allowed=True, use_attribute_docstrings=True
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """Give each field its unit, for programs that read pydantic's own descriptions."""
        for name, field in (cls.model_fields | cls.model_computed_fields).items():
            field.json_schema_extra = {"unit": unit_of(name)}


def keys_of(record: type[Record], above: str = "") -> Iterator[Key]:
    """Yield the keys that a record stores, each followed by those of the records within it."""
    for name, field in record.model_fields.items():
        if field.exclude:
            continue
        yield Key(above + name, unit_of(name), " ".join((field.description or "").split()))
        step = {list: "[].", dict: ".KEY."}.get(get_origin(field.annotation), ".")  # type: ignore[arg-type]
        for inner in (field.annotation, *get_args(field.annotation)):
            # An operating point has all of a result's keys again.
            if isinstance(inner, type) and issubclass(inner, Record) and name != "operating_points":
                yield from keys_of(inner, above + name + step)
    for name, computed in record.model_computed_fields.items():
        yield Key(above + name, unit_of(name), computed.description or "")
