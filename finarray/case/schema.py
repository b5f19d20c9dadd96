"""The keys of a case file. Field descriptions become the JSON Schema's help text."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_serializer, model_validator

from finarray.case import fields as f
from finarray.case import materials
from finarray.model.inside import runs_far_past
from finarray.model.metal import Metal

FORMAT = 1


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, coerce_numbers_to_str=True
    )


def later() -> Any:
    """The default of a key that format 1 first lacked.

    Checkpoints name their values by the case's JSON, so such a key stays out of that while unset.
    """
    return Field(default=None, exclude_if=lambda value: value is None)


def _or_text(schema: dict[str, Any]) -> None:
    schema["type"] = ["object", "string"]
    schema.pop("required", None)


class Material(Section):
    """A metal's name, its properties, or a name with some properties changed."""

    model_config = ConfigDict(json_schema_extra=_or_text)
    name: str | None = None
    conductivity: f.Conductivity
    """A value, or [[temperature, value], ...] with straight lines between."""
    density: f.Density | None = None
    specific_heat: f.SpecificHeat | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        if isinstance(data, str):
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
    """In inches, such as 1-1/4 in, or as DN 32."""
    schedule: f.Schedule


class Tube(Section):
    """The tube. Its ends are insulated."""

    inner_radius: f.Length | None = None
    """Without it there is no wall, and `inside` acts on the outer surface."""
    inner_diameter: f.Length | None = None
    outer_radius: f.Length | None = None
    outer_diameter: f.Length | None = None
    length: f.Length | None = None
    """Without it there is one fin alone."""
    material: Material | None = None
    wall_thickness: f.WallThickness | None = later()
    """In place of the inner size: a length, or a gauge such as 12 BWG."""
    pipe: Pipe | None = later()


class Wall(Section):
    """A flat wall with straight fins, in place of a tube."""

    thickness: f.Length | None = None
    length: f.Length | None = None
    """Across the fins. Without it there is one fin alone."""
    width: f.Length = 1.0
    """Along the fins."""
    material: Material | None = None


class Geometry(Section):
    """A gmsh mesh of your own, in place of a tube and fins."""

    file: str
    unit: f.LengthUnit
    """The unit of the mesh's coordinates, such as mm."""
    materials: dict[str, Material] = {}
    """A material for each named region; `material` serves the rest."""
    copies: f.Positive = 1.0
    """How many of the meshed part make the whole: 4 for a quarter."""
    width: f.Length | None = None
    """Makes a 2-D mesh a flat section of this width instead of an axisymmetric one."""


class Outline(Section):
    """An elliptical fin, in place of `length`."""

    major_radius: f.Lengths
    minor_radius: f.Lengths


class Fins(Section):
    """The fins. Sizes are one value, or a list with one for each fin."""

    count: f.Count | None = None
    thickness: f.Lengths
    """Full thickness at the root."""
    length: f.Lengths | None = None
    """From root to tip."""
    outline: Outline | None = None
    positions: f.Coordinates | None = None
    """Centres along the axis. By default each fin is centred in its pitch."""
    profile: f.Profile = "rectangular"
    """A name, or thickness ratios at equal steps from root to tip."""
    tip_ratio: f.Fractions | None = None
    """Tip thickness over root thickness, for trapezoidal and parabolic fins."""
    material: Material | None = None
    contact_resistance: f.Resistance = 0.0
    """Between each fin and the tube, or under the whole sleeve if there is one."""
    pitch: f.Length | None = later()
    """In place of `count`. The tube holds as many fins as fit, centred."""
    per_length: f.PerLength | None = later()
    """In place of `pitch`, such as 11 fpi or 394 per m."""
    height: f.Lengths | None = later()
    """Another word for `length`."""
    outer_diameter: f.Lengths | None = later()
    """Over the tips, in place of `length`."""
    sleeve: f.Length | None = later()
    """The thickness of a layer of the fins' metal round the whole tube. The fins stand on it."""
    zones: f.Count | None = later()
    """Lists then have one value for each of so many equal parts of the tube."""

    @property
    def lists(self) -> dict[tuple[str, ...], tuple[float, ...]]:
        """The values given fin by fin, under their keys."""
        keys = ("thickness", "length", "height", "outer_diameter", "positions", "tip_ratio")
        given: dict[tuple[str, ...], Any] = {(key,): getattr(self, key) for key in keys}
        for key in Outline.model_fields if self.outline else ():
            given["outline", key] = getattr(self.outline, key)
        return {key: value for key, value in given.items() if isinstance(value, tuple)}

    @property
    def number(self) -> int:
        """Of the fins, unless they are given by their pitch."""
        return self.count or max(map(len, self.lists.values()), default=1)


class Bore(Section):
    """One temperature, a profile from start to end, a table, or a CSV file."""

    model_config = ConfigDict(json_schema_extra=_or_text)
    value: f.Temperature | None = None
    profile: Annotated[Literal["linear", "sinusoidal", "logarithmic"], f.Word] | None = None
    start: f.Temperature | None = None
    end: f.Temperature | None = None
    exponent: f.Positive | None = None
    curvature: f.Curvature | None = None
    table: f.TemperatureTable | None = None
    """[[position, temperature], ...]"""
    file: str | None = None
    """A CSV of position and temperature, relative to the case file."""

    @model_validator(mode="before")
    @classmethod
    def _uniform(cls, data: Any) -> Any:
        return data if isinstance(data, dict | Bore) else {"value": data}

    @model_serializer(mode="wrap")
    def _shorten(self, write: Any) -> Any:
        written = write(self)
        return written.get("value") or written

    @property
    def extremes(self) -> tuple[float, float]:
        given = [self.value, self.start, self.end, *(t for _, t in self.table or ())]
        known = [t for t in given if t is not None]
        return min(known), max(known)


class Fluid(Section):
    """A name that CoolProp knows, a brine such as MEG 30%, steam, or four constant properties."""

    model_config = ConfigDict(json_schema_extra=_or_text)
    name: str | None = None
    density: f.Density | None = None
    specific_heat: f.SpecificHeat | None = None
    viscosity: f.Viscosity | None = None
    """Dynamic."""
    conductivity: f.PlainConductivity | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _whole(self) -> "Fluid":
        missing = [key for key, value in self if value is None and key != "name"]
        if self.name and len(missing) < 4:
            raise ValueError("give only one of name and the four properties")
        if not self.name and missing:
            raise ValueError(f"needs a name, or {' and '.join(missing)} too")
        return self

    @model_serializer(mode="wrap")
    def _shorten(self, write: Any) -> Any:
        return self.name or write(self)


class Inside(Section):
    """What heats the tube."""

    temperature: Bore | None = None
    h: f.Film | None = None
    """The temperature is then the fluid's, behind this film coefficient."""
    heat_flux: f.Flux | None = None
    power: f.Power | None = None
    fouling: f.Resistance | None = later()
    fluid: Fluid | None = later()
    """It enters at z = 0, at `temperature`. Its h comes from its flow, unless that is given."""
    mass_flow: f.MassFlow | None = later()
    pressure: f.FluidPressure | None = later()
    """Absolute, unless typed as barg or psig. Steam is saturated at it."""


class Crossflow(Section):
    """Air blown across the tube, alone or in a staggered bank."""

    velocity: f.Velocity
    """Ahead of the bank; for a tube alone, between its fins."""
    pitch_normal: f.Length | None = None
    """Between tube centres, across the flow."""
    pitch_parallel: f.Length | None = None
    """Between rows, along the flow."""
    rows: f.Count = 1


class Outside(Section):
    """What cools the fins."""

    temperature: f.Temperature
    h: f.FilmOrZero | None = None
    biot: f.NotNegative | None = None
    """h times the tube's outer radius over the fins' conductivity."""
    crossflow: Crossflow | None = None
    still_air: Annotated[Literal["correlation", "flow"], f.Word] | None = None
    """correlation: a horizontal tube. flow: a vertical tube or wall, with the air solved."""
    pressure: f.Pressure = 101325.0
    tip: Annotated[Literal["convecting", "insulated"], f.Word] = "convecting"
    h_tip: f.FilmOrZero | None = None
    emissivity: f.Fraction = 0.0
    radiation: Annotated[Literal["mutual", "surroundings"], f.Word] = "mutual"
    """mutual: surfaces see each other. surroundings: each sees only the surroundings."""
    surroundings: f.Temperature | None = None
    fouling: f.Resistance | None = later()

    @property
    def sink(self) -> float:
        """The temperature to which the surfaces radiate."""
        return self.temperature if self.surroundings is None else self.surroundings

    @property
    def mutual(self) -> bool:
        return self.emissivity > 0 and self.radiation == "mutual"


class Transient(Section):
    """Warm-up or cool-down from a uniform temperature."""

    initial_temperature: f.Temperature
    times: f.Times


class LengthRange(Section):
    min: f.Length
    max: f.Length
    step: f.Length | None = None
    """The design delivered is a whole multiple of this."""
    equal: bool | None = None
    """Whether all fins share this value; overrides `optimize.equal`."""


class PositionRange(Section):
    min: f.Coordinate
    max: f.Coordinate
    step: f.Length | None = None


class SharedRange(Section):
    min: f.Length
    max: f.Length
    step: f.Length | None = None


class RatioRange(Section):
    min: f.Fraction
    max: f.Fraction
    step: f.Positive | None = None
    equal: bool | None = None


class CountRange(Section):
    min: f.Count
    max: f.Count
    step: f.Count | None = None


class Vary(Section):
    """What the search may change."""

    length: LengthRange | None = None
    thickness: LengthRange | None = None
    position: PositionRange | None = None
    count: CountRange | None = None
    tip_ratio: RatioRange | None = None
    major_radius: LengthRange | None = None
    height: LengthRange | None = later()
    """Another word for `length`."""
    pitch: SharedRange | None = later()
    tube_length: SharedRange | None = later()
    """The pitch is kept, unless it varies too."""

    @property
    def ranges(self) -> dict[str, Any]:
        return {"length" if key == "height" else key: span for key, span in self if span}


class Limits(Section):
    """`heat_rate` and `gap` are lower limits; the sizes and the peak have upper limits."""

    fin_volume: f.Volume | None = None
    fin_mass: f.Mass | None = None
    total_length: f.Length | None = None
    peak_temperature: f.Temperature | None = None
    heat_rate: f.Duty | None = None
    gap: f.Length | None = None
    outlet_temperature: f.Temperature | None = later()
    """The stream has to reach it."""

    @property
    def given(self) -> dict[str, float]:
        return {key: value for key, value in self if value is not None}


Objective = Literal[
    "effectiveness-per-radius",
    "effectiveness-per-length",
    "max-heat",
    "min-mass",
    "min-temperature",
]
Method = Literal["hooke-jeeves", "gradient", "golden-section", "rules"]


class Optimize(Section):
    """The search."""

    objective: Annotated[Objective, f.Word] | None = None
    method: Annotated[Method, f.Word] = "hooke-jeeves"
    vary: Vary = Vary()
    equal: bool = False
    """All fins share each value."""
    limits: Limits = Limits()
    local: bool = False
    """Keep the optimum nearest the start; do not try it with a weak fin removed."""
    rule: Annotated[Literal["length", "thickness", "both"], f.Word] | None = None
    """Which rule `method: rules` applies. By default those under `vary`, or else length."""
    zones: f.Count | None = later()
    """The tube is cut into so many equal parts, and the fins of a part share their sizes."""


class Mesh(Section):
    """Accuracy. The mesh itself is chosen for you."""

    tolerance: f.Tolerance | None = None
    """Relative error allowed: 1e-4 by default, 1e-2 where the air flow is solved."""
    update: Annotated[Literal["regenerate", "morph"], f.Word] | None = None


class Case(Section):
    """A finned tube or wall and its conditions, in SI. Make one with `finarray.load_case`."""

    format: Annotated[f.Count, Field(le=FORMAT)] = FORMAT
    name: str | None = None
    tube: Tube | None = None
    wall: Wall | None = None
    geometry: Geometry | None = None
    fins: Fins | None = None
    material: Material | None = None
    inside: Inside
    outside: Outside
    model: Annotated[Literal["full", "thin-fin"], f.Word] = "full"
    """thin-fin: no variation across a fin's thickness."""
    transient: Transient | None = None
    optimize: Optimize | None = None
    mesh: Mesh = Mesh()
    sweep: dict[str, list[Any]] | None = None
    """Dotted keys with lists of values. Every combination is run."""
    units: Annotated[Literal["si", "us"], f.Word] | None = later()
    """For the summary, pictures and report. JSON and CSV stay SI."""

    def to_dict(self) -> dict[str, Any]:
        """The case as plain data that `load_case` reads again."""
        data = self.model_dump(mode="json", exclude_none=True)
        base, bore = self.tube or self.wall, self.inside.temperature
        if base and base.length and bore and bore.table and runs_far_past(bore.table, base.length):
            state_unit_of_positions(data)  # or it would be taken for a slip
        return data


def state_unit_of_positions(data: dict[str, Any]) -> None:
    """In a case's plain data, write the positions of the bore's table with their unit."""
    bore = data["inside"].get("temperature")
    for row in bore.get("table", ()) if isinstance(bore, dict) else ():
        row[0] = row[0] if isinstance(row[0], str) else f"{row[0]!r} m"
