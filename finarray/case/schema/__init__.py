"""The keys of a case file. Field descriptions become the JSON Schema's help text."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Unpack

from pydantic import Field

from finarray.case.schema import fields as f
from finarray.case.schema.body import Fins, Geometry, Material, Outline, Tube, Wall
from finarray.case.schema.conditions import (
    Bore,
    Fluid,
    Inside,
    Outside,
    Required,
    Transient,
)
from finarray.case.schema.crossflow import Crossflow
from finarray.case.schema.extrusion import Base, Device, Sources
from finarray.case.schema.faults import FORMAT
from finarray.case.schema.search import Optimize, Prices
from finarray.case.schema.section import AsTyped, Section
from finarray.conditions.inside import runs_far_past

if TYPE_CHECKING:
    from finarray.case.schema import keywords

__all__ = [
    "AsTyped",
    "Base",
    "Bore",
    "Case",
    "Crossflow",
    "Device",
    "FORMAT",
    "Fins",
    "Fluid",
    "Geometry",
    "Inside",
    "Material",
    "Optimize",
    "Outline",
    "Outside",
    "Prices",
    "Section",
    "Transient",
    "Tube",
    "Wall",
    "state_unit_of_positions",
]


class Mesh(Section):
    """How accurate the answer must be. The mesh itself is chosen for you."""

    tolerance: f.Tolerance | None = None
    """Relative error allowed: 1e-4; for plates under a correlation 1e-3; in solved air 1e-2."""
    update: Annotated[Literal["regenerate", "morph"], f.Word] | None = None
    """Whether a search meshes each design anew (regenerate), or moves one mesh (morph)."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Mesh]) -> None: ...


class Project(Section):
    """The title block of the data sheet. It changes no result."""

    customer: f.Caption | None = None
    """For whom the part is designed."""
    item: f.Caption | None = None
    """The part's tag or number, such as E-101."""
    date: f.Caption | None = None
    """The date of this issue of the sheet. It is printed as you write it."""
    revision: f.Caption | None = None
    """The revision of the sheet, such as B."""


class Case(Section):
    """A finned tube, wall or base and its conditions, in SI. Make one with `finarray.load_case`."""

    format: Annotated[f.Count, Field(le=FORMAT)] = FORMAT
    """The version of the case file's format."""
    name: str | None = None
    """A title for the report."""
    project: Project | None = None
    """The customer, item, date and revision for the data sheet's title block."""
    tube: Tube | None = None
    """The tube or rod on which the fins stand."""
    wall: Wall | None = None
    """A flat wall with straight fins, in place of a tube."""
    base: Base | None = None
    """The flat base of an extruded heat sink, in place of a tube."""
    geometry: Geometry | None = None
    """A gmsh mesh of your own, in place of a tube and fins."""
    fins: Fins | None = None
    """The fins. Without them the tube is bare."""
    material: Material | None = None
    """The metal of every part that names none of its own: a name, or its properties."""
    inside: Inside = Inside()
    """What heats or cools the tube from within."""
    sources: Sources | None = Field(
        default=None,
        title="devices",
        examples=["{Q1: {power: 25 W, size: [10 mm, 15 mm], at: [0, 0], resistance: 0.8 K/W}}"],
    )
    """The devices that heat an extrusion, in place of `inside`. Each has a `power`, and a `size`
    [across, along] or a `diameter`. It may have a place `at` [across, along] from the middle, a
    `resistance` from its junction to the sink, and a `max_temperature`."""
    outside: Outside
    """What cools or heats the fins."""
    model: Annotated[Literal["full", "thin-fin"], f.Word] = "full"
    """thin-fin: no variation across a fin's thickness."""
    transient: Transient | None = None
    """A warm-up or a cool-down from a uniform temperature."""
    optimize: Optimize | None = None
    """A search for the best design."""
    mesh: Mesh = Mesh()
    """How accurate the answer must be."""
    sweep: dict[str, list[Any]] | None = None
    """Lists of values by dotted key, such as fins.length. Every combination is run."""
    units: Annotated[Literal["si", "us"], f.Word] | None = None
    """The units of the summary, warnings, pictures and report. JSON and CSV stay in SI."""
    probes: f.Points | None = None
    """Points [r, z] or [x, y, z] whose temperature is reported: by name, or in a list."""
    required: Required | None = None
    """The duty or outlet temperature that the process needs."""
    operating_points: dict[str, dict[str, Any]] | None = Field(
        default=None, examples=["{idle: {inside.power: 20 W}, full load: {inside.power: 80 W}}"]
    )
    """The conditions that the part works under: for each a name, and its values by dotted key."""
    tolerances: dict[str, Any] | None = Field(
        default=None, examples=["{fins.thickness: 0.05 mm, material.conductivity: 5 %}"]
    )
    """How far inputs may be off, by dotted key: an amount or a per cent."""

    @property
    def typed_scale(self) -> str | None:
        """The scale on which the air's temperature was typed: "K", "°C", "°F", or None."""
        return self._as_typed.scale

    @property
    def probe_points(self) -> tuple[tuple[float, ...], ...]:
        """The probes' coordinates [m], whether or not they have names."""
        return tuple(self.probes.values() if isinstance(self.probes, dict) else self.probes or ())

    @property
    def probe_names(self) -> tuple[str, ...]:
        """The probes' names. There are none if they are given as a list."""
        return tuple(self.probes) if isinstance(self.probes, dict) else ()

    def to_dict(self) -> dict[str, Any]:
        """Return the case as plain data that `load_case` can read again."""
        data = self.model_dump(mode="json", exclude_none=True)
        if self.outside.elevation is not None:
            del data["outside"]["pressure"]
        if self.sources:
            del data["inside"]
        base, bore = self.tube or self.wall or self.base, self.inside.temperature
        if base and base.length and bore and bore.table and runs_far_past(bore.table, base.length):
            state_unit_of_positions(data)  # or the reader would suspect a missing unit
        return data


def state_unit_of_positions(data: dict[str, Any]) -> None:
    """Write "m" after each bare position in the table `inside.temperature.table`, in place.

    `data` is a case as a dictionary. On loading, a bare position far past the tube's end is refused
    as a forgotten unit, and one with its unit is not.
    """
    bore = data.get("inside", {}).get("temperature")
    for row in bore.get("table", ()) if isinstance(bore, dict) else ():
        row[0] = row[0] if isinstance(row[0], str) else f"{row[0]!r} m"
