"""The keys of a case file that describe the solid: tube, wall, fins, material or a mesh."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Unpack

from pydantic import Field, model_serializer, model_validator

from finarray.case import materials
from finarray.case.schema import fields as f
from finarray.case.schema.section import Section, or_text
from finarray.geometry.metal import Metal

if TYPE_CHECKING:
    from finarray.case.schema import keywords


class Material(Section):
    """A metal's name, its properties, or a name with some properties changed."""

    model_config = or_text(*materials.METALS)
    TEMPERATURE_COLUMNS = {"conductivity": 0}
    name: str | None = None
    """The metal's name, such as aluminium-6063 or copper."""
    conductivity: f.Conductivity
    """A value, or [[temperature, value], ...] with straight lines between."""
    density: f.Density | None = None
    """The density, which a mass needs."""
    specific_heat: f.SpecificHeat | None = None
    """The specific heat, which a warm-up needs."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Material]) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        if isinstance(data, str) or type(data) is int:  # an alloy may be typed as 1100
            return materials.look_up(data)
        if not isinstance(data, dict) or "name" not in data:
            return data
        if "conductivity" in data:  # the name may then be the user's own label
            return materials.listed(data["name"]) | data
        return materials.look_up(data["name"]) | data

    @property
    def typical_conductivity(self) -> float:
        return Metal(self.conductivity).typical_conductivity


class Pipe(Section):
    """A nominal pipe, in place of the diameters."""

    size: f.PipeSize
    """The nominal pipe size: in inches, such as 1-1/4 in, or metric, such as DN 32."""
    schedule: f.Schedule
    """The pipe's schedule, such as 40 or XS, or the type of a copper tube: K, L or M."""


class Tube(Section):
    """The tube. Its ends are insulated."""

    inner_radius: f.Length | None = None
    """The bore's radius. With no inner size there is no wall: `inside` acts on the surface."""
    inner_diameter: f.Length | None = None
    """The bore's diameter, in place of `inner_radius`."""
    outer_radius: f.Length | None = None
    """The tube's outer radius, under the fins and any sleeve."""
    outer_diameter: f.Length | None = None
    """The tube's outer diameter, in place of `outer_radius`."""
    length: f.Length | None = None
    """The tube's length. Leave it out to solve one fin alone."""
    material: Material | None = None
    """The tube's metal, if it is not the case's `material`."""
    wall_thickness: f.WallThickness | None = None
    """The wall's thickness, in place of an inner size: a length, or a gauge such as 12 BWG."""
    pipe: Pipe | None = None
    """A nominal pipe by its `size` and `schedule`, in place of the diameters."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Tube]) -> None: ...


class Wall(Section):
    """A flat wall with straight fins, in place of a tube."""

    thickness: f.Length | None = None
    """The wall's thickness. With none, `inside` acts at the fins' roots."""
    length: f.Length | None = None
    """The wall's size across the fins. Leave it out to solve one fin alone."""
    width: f.Length = 1.0
    """The wall's size along the fins."""
    material: Material | None = None
    """The wall's metal, if it is not the case's `material`."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Wall]) -> None: ...


class Boundaries(Section):
    """The mesh's physical groups, by name or number. Each defaults to the group of its own name."""

    inside: f.Groups | None = None
    """The surfaces on which `inside` acts."""
    outside: f.Groups | None = None
    """The surfaces that the air cools."""
    tip: f.Groups | None = None
    """The surfaces on which `outside.tip` and `outside.h_tip` act."""


class Geometry(Section):
    """A gmsh mesh of your own, in place of a tube and fins."""

    file: str
    """The gmsh file, relative to the case file."""
    unit: f.LengthUnit
    """The unit of the mesh's coordinates, such as mm."""
    materials: dict[str, Material] = {}
    """A material for each named region; `material` serves the rest."""
    copies: f.Positive = 1.0
    """How many of the meshed part make the whole: 4 for a quarter."""
    width: f.Length | None = None
    """Makes a 2-D mesh a flat section of this width instead of an axisymmetric one."""
    boundaries: Boundaries | None = None
    """The mesh's physical groups that are `inside`, `outside` and `tip`."""
    axis: Annotated[Literal["x", "y", "z"], f.Word] | None = None
    """The coordinate along the tube's axis. By default y for a 2-D mesh, and z for a 3-D one."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Geometry]) -> None: ...


class Outline(Section):
    """The shape of plate fins: an ellipse, a rectangle, or `sheet` for one through a whole bank."""

    model_config = or_text("sheet")
    major_radius: f.Lengths | None = None
    """The longer semi-axis of an elliptical fin, from the tube's centre."""
    minor_radius: f.Lengths | None = None
    """The shorter semi-axis of an elliptical fin, from the tube's centre."""
    width: f.Lengths | None = None
    """The side of a rectangular plate that is upright in still air, or across a bank's flow."""
    depth: f.Lengths | None = None
    """The other side of a rectangular plate: level in still air, or along a bank's flow."""

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        """Read the word `sheet` as an outline with no sizes, which the bank's pitches supply."""
        if isinstance(data, str) and f.word(data) == "sheet":
            return {}
        if isinstance(data, str) or data == {}:
            raise ValueError("give sheet, width and depth, or major_radius and minor_radius")
        return data

    @model_serializer(mode="wrap")
    def _shorten(self, write: Any) -> Any:
        return write(self) if self.sizes else "sheet"

    @property
    def sizes(self) -> dict[str, Any]:
        """The sizes [m] that the case gives, by key."""
        return {key: value for key, value in self if isinstance(value, float | tuple)}


class Fins(Section):
    """The fins. Sizes are one value, or a list with one for each fin."""

    count: f.Count | None = None
    """The number of fins on one tube. They are evenly spaced."""
    thickness: f.Thicknesses
    """A fin's full thickness at its root: a length, or a gauge such as 20 BWG."""
    length: f.Lengths | None = None
    """A fin's length from root to tip."""
    outline: Outline | None = None
    """The shape of plate fins, in place of `length`: an ellipse, a rectangle, or `sheet`."""
    positions: f.Coordinates | None = None
    """The fins' centres along the axis, or from one edge of a base. By default evenly spaced."""
    profile: f.Profile = "rectangular"
    """How a fin tapers: a name, or thickness ratios at equal steps from root to tip."""
    tip_ratio: f.Fractions | None = None
    """Tip thickness over root thickness, for trapezoidal and parabolic fins."""
    material: Material | None = None
    """The fins' metal, if it is not the case's `material`."""
    contact_resistance: f.Resistance = 0.0
    """The thermal resistance between each fin and the tube, or under the sleeve if there is one."""
    pitch: f.Length | None = None
    """The distance between fin centres, in place of `count`. As many fins as fit are centred."""
    per_length: f.PerLength | None = Field(default=None, title="fins per length")
    """The fin density, such as 11 fpi or 394 per m, in place of `pitch`."""
    height: f.Lengths | None = None
    """A fin's height from root to tip: another word for `length`."""
    outer_diameter: f.Lengths | None = None
    """The diameter over the fins' tips, in place of `length`."""
    sleeve: f.Length | None = Field(default=None, title="sleeve, foot or collar")
    """The thickness of a layer of the fins' metal round the whole tube. The fins stand on it."""
    zones: f.Count | None = None
    """Cuts the tube into this many equal parts. Lists of sizes then have one value a part."""
    type: Annotated[Literal["plain", "serrated", "wavy", "louvred"], f.FinType] | None = None
    """The kind of fin, plain by default. Round fins may be serrated, and sheets wavy or louvred."""
    segment_width: f.Length | None = None
    """The width of one segment of a serrated fin."""
    segment_height: f.Length | None = None
    """How far the cuts of a serrated fin run in from its rim."""
    wave_height: f.Length | None = None
    """The height of a wavy sheet's waves, from trough to crest. By default a typical one."""
    wave_length: f.Length | None = None
    """The length of a wavy sheet's waves, from crest to crest. By default a typical one."""
    louvre_height: f.Length | None = None
    """The height of a louvred sheet's louvres. By default a typical one."""
    louvre_pitch: f.Length | None = None
    """The distance from one louvre to the next. By default a typical one."""
    direction: Annotated[Literal["annular", "longitudinal"], f.Direction] | None = None
    """The way that fins run on a tube: round it (the default), or straight along it."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Fins]) -> None: ...

    @property
    def lists(self) -> dict[tuple[str, ...], tuple[float, ...]]:
        """The sizes that are given as lists, by their path of keys under `fins`."""
        keys = ("thickness", "length", "height", "outer_diameter", "positions", "tip_ratio")
        given: dict[tuple[str, ...], Any] = {(key,): getattr(self, key) for key in keys}
        for key, value in self.outline.sizes.items() if self.outline else ():
            given["outline", key] = value
        return {key: value for key, value in given.items() if isinstance(value, tuple)}

    @property
    def number(self) -> int:
        """The number of fins, from `count` or the longest list. It takes no account of a pitch."""
        return self.count or max(map(len, self.lists.values()), default=1)
