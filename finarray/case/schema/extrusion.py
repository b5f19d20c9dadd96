"""The keys that only an extrusion has: its flat base, its devices and its duct."""

from typing import TYPE_CHECKING, Annotated, Any, Unpack

from pydantic import BeforeValidator, Field

from finarray import limits
from finarray.case.schema import fields as f
from finarray.case.schema.body import Material
from finarray.case.schema.crossflow import FanCurve
from finarray.case.schema.section import Section
from finarray.common import fold

if TYPE_CHECKING:
    from finarray.case.schema import keywords


class Base(Section):
    """An extruded heat sink's flat base, in place of a tube. All but its back meets the air."""

    width: f.Length
    """The base's size across the fins. The outer two are flush with its edges."""
    length: f.Length
    """The base's size along the fins, which is the air's path."""
    thickness: f.Length
    """The base's thickness, from its back to the fins' roots."""
    material: Material | None = None
    """The base's metal, if it is not the case's `material`."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Base]) -> None: ...


class Device(Section):
    """A device on the back of a base, or on the end of a tube or rod."""

    power: f.PowerOrZero
    """The heat that the device gives the sink, evenly over its footprint."""
    size: f.Sides | None = None
    """The sides of a rectangular footprint: [across the fins, along them]."""
    diameter: f.Length | None = None
    """The diameter of a round footprint, in place of `size`."""
    at: f.Offset = (0.0, 0.0)
    """The footprint's middle, from the middle of the back or the end: [across, along]."""
    resistance: f.ThermalResistance = 0.0
    """The thermal resistance from junction to sink: junction to case, plus the paste or pad."""
    max_temperature: f.Temperature | None = None
    """What the junction can stand. A rating gives the margin, and a search keeps below it."""


class Source(Device):
    """A device on the back of a base, or on the end of a tube or rod."""

    name: str | None = None
    """The device's name. By default they are called "source 1", "source 2" and so on."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Source]) -> None: ...


def sources_by_name(typed: Any) -> Any:
    """Return the devices by their names, whether they were typed so, in a list, or as one alone."""
    if isinstance(typed, dict) and not all(
        isinstance(each, dict | Device) for each in typed.values()
    ):
        if not any(fold(key) in Source.model_fields for key in typed):
            raise ValueError(
                "expected a list of devices, as in [{power: 20 W, size: [10 mm, 15 mm]}]"
            )
        typed = [typed]
    if not isinstance(typed, dict | list | tuple) or not typed:
        raise ValueError("expected a list of devices, as in [{power: 20 W, size: [10 mm, 15 mm]}]")
    if len(typed) > limits.SOURCES:
        raise ValueError(f"more than the limit of {limits.SOURCES} devices")
    found: dict[str, Any] = {}
    for number, item in enumerate(typed, 1):
        if isinstance(typed, dict):
            name, keys = item, typed[item]
        elif isinstance(item, Device):
            name, keys = None, item
        elif isinstance(item, dict):
            keys = {key: value for key, value in item.items() if fold(key) != "name"}
            name = next((item[key] for key in item if key not in keys), None)
        else:
            raise ValueError(f"item {number}: expected keys with values, such as 'power: 20 W'")
        if isinstance(name, dict | list):
            raise ValueError(f"item {number}: its name has to be text")
        found[f.name_beside(f"source {number}" if name in (None, "") else name, found)] = keys
    return found


Sources = Annotated[
    dict[str, Device],
    BeforeValidator(sources_by_name, json_schema_input_type=list[Source] | dict[str, Device]),
]


class Duct(Section):
    """A duct that fits an extrusion closely, so that all of its air passes between the fins."""

    volume_flow: f.VolumeFlow | None = None
    """The air's flow. It is at the inlet, unless in scfm or Nm³/h."""
    mass_flow: f.MassFlow | None = None
    """The air's mass flow, in place of `volume_flow`."""
    velocity: f.GasVelocity | None = Field(None, title="approach velocity")
    """The air's speed in the duct ahead of the fins, in place of a flow."""
    fan_curve: FanCurve | None = None
    """One fan's static pressure against its volume flow, in place of a flow."""
    fans: f.Count | None = None
    """The number of equal fans that work side by side."""
    fan_efficiency: f.Efficiency | None = None
    """The fans' efficiency. If it is left out, the fan power is the power given to the air."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Duct]) -> None: ...
