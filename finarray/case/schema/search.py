"""The keys under `optimize`."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Unpack

from pydantic import Field, model_validator

from finarray.case.schema import fields as f
from finarray.case.schema.section import Section

if TYPE_CHECKING:
    from finarray.case.schema import keywords


class LengthRange(Section):
    min: f.Length
    """The least value allowed."""
    max: f.Length
    """The greatest value allowed."""
    step: f.Length | None = None
    """The size in the final design is a whole multiple of this step."""
    equal: bool | None = None
    """Whether all fins share this value; overrides `optimize.equal`."""


class PositionRange(Section):
    min: f.Coordinate
    """The least value allowed."""
    max: f.Coordinate
    """The greatest value allowed."""
    step: f.Length | None = None
    """The value in the final design is a whole multiple of this step."""


class SharedRange(Section):
    min: f.Length
    """The least value allowed."""
    max: f.Length
    """The greatest value allowed."""
    step: f.Length | None = None
    """The value in the final design is a whole multiple of this step."""


class VelocityRange(Section):
    min: f.Velocity
    """The least value allowed."""
    max: f.Velocity
    """The greatest value allowed."""
    step: f.Velocity | None = None
    """The value in the final design is a whole multiple of this step."""


class RatioRange(Section):
    min: f.Fraction
    """The least value allowed."""
    max: f.Fraction
    """The greatest value allowed."""
    step: f.Positive | None = None
    """The value in the final design is a whole multiple of this step."""
    equal: bool | None = None
    """Whether all fins share this value; overrides `optimize.equal`."""


class CountRange(Section):
    min: f.Count
    """The least value allowed."""
    max: f.Count
    """The greatest value allowed."""
    step: f.Count | None = None
    """The number in the final design is a whole multiple of this step."""


class ProfileRange(Section):
    points: f.ProfilePoints = 8
    """The number of evenly spaced points, root and tip included, whose thickness is searched."""
    min: f.Length
    """The least thickness that can be made."""
    max: f.Length
    """The greatest value allowed."""
    step: ClassVar[None] = None


class Vary(Section):
    """What the search may change."""

    length: LengthRange | None = None
    """The range of the fins' length from root to tip."""
    thickness: LengthRange | None = None
    """The range of the fins' thickness at the root."""
    position: PositionRange | None = None
    """The range of the fins' centres along the axis, or across a base."""
    count: CountRange | None = None
    """The range of the number of fins."""
    tip_ratio: RatioRange | None = None
    """The range of the fins' thickness at the tip over that at the root."""
    major_radius: LengthRange | None = None
    """The range of the longer semi-axis of elliptical fins."""
    height: LengthRange | None = None
    """The range of the fins' height from root to tip: another word for `length`."""
    pitch: SharedRange | None = None
    """The range of the distance between fin centres."""
    tube_length: SharedRange | None = None
    """The range of the tube's length. Equal fins keep their pitch, unequal ones their number."""
    rows: CountRange | None = None
    """The range of a bank's rows. Fixed passes that start as whole rows stay whole rows."""
    tubes_per_row: CountRange | None = None
    """The range of tubes in the fullest row. Shorter rows stay shorter by the same number."""
    passes: CountRange | None = None
    """The range of the number of a bank's tube-side passes."""
    circuits: CountRange | None = None
    """The range of the number of a bank's circuits."""
    velocity: VelocityRange | None = None
    """The range of the air's speed ahead of a bank."""
    width: LengthRange | None = None
    """The range of the width of rectangular plates."""
    depth: LengthRange | None = None
    """The range of the depth of rectangular plates."""
    tube_diameter: SharedRange | None = None
    """The range of the tube's or rod's outer diameter. The wall keeps its thickness."""
    wall_thickness: SharedRange | None = None
    """The range of the wall's thickness. The tube keeps its outer diameter."""
    profile: ProfileRange | None = None
    """Frees the fins' thickness from root to tip. All have one profile, which never thickens."""
    base_thickness: SharedRange | None = None
    """The range of the thickness of an extrusion's flat base."""
    base_width: SharedRange | None = None
    """The range of that base's size across the fins. The devices stay as far from its middle."""
    base_length: SharedRange | None = None
    """The range of that base's size along the fins."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Vary]) -> None: ...

    @property
    def ranges(self) -> dict[str, Any]:
        """The ranges that are given, by key, with `height` listed as `length`."""
        return {"length" if key == "height" else key: span for key, span in self if span}


class VelocityLimits(Section):
    min: f.Velocity | None = None
    """The lowest speed allowed."""
    max: f.Velocity | None = None
    """The highest speed allowed."""


class TemperatureLimits(Section):
    min: f.Temperature | None = None
    """The lowest temperature allowed."""
    max: f.Temperature | None = None
    """The highest temperature allowed."""

    @model_validator(mode="before")
    @classmethod
    def _says_which_end(cls, typed: Any) -> Any:
        if isinstance(typed, str | int | float):
            raise ValueError(f"say which end it is, as in {{max: {str(typed)[:60]}}}")
        return typed


class Limits(Section):
    """What the design must meet. `heat_rate`, `duty` and `gap` are minima, the others maxima."""

    fin_volume: f.Volume | None = None
    """The greatest volume of the fins on one tube."""
    fin_mass: f.Mass | None = None
    """The greatest mass of the fins on one tube."""
    total_mass: f.Mass | None = None
    """The greatest mass of all the metal: the fins and the wall, of every tube."""
    total_length: f.Length | None = None
    """The greatest sum of the lengths of the fins on one tube."""
    peak_temperature: f.Temperature | None = None
    """The highest temperature allowed anywhere in the metal."""
    heat_rate: f.Duty | None = None
    """The least heat rate of one tube."""
    gap: f.Length | None = None
    """The least gap between two fins."""
    outlet_temperature: f.Temperature | None = None
    """The outlet temperature that the fluid inside has to reach."""
    duty: f.Duty | None = None
    """The least heat rate of all the tubes. `heat_rate` and the fins' limits are for one tube."""
    pressure_drop: f.PressureDrop | None = None
    """The greatest pressure drop of the air across a bank, or through a duct."""
    fan_power: f.Duty | None = None
    """The greatest power of the fans."""
    inside_pressure_drop: f.PressureDrop | None = None
    """The greatest pressure drop of the fluid inside, with returns and headers."""
    inside_velocity: VelocityLimits | None = None
    """Limits on the fluid's speed in one tube, where it enters."""
    outer_diameter: f.Length | None = None
    """The greatest diameter over the fins' tips."""
    overall_height: f.Length | None = None
    """The greatest height of an extrusion, from the back of its base to its fins' tips."""
    height_over_gap: f.Positive | None = None
    """The greatest height of an extrusion's fin over a gap beside it, as an extruder asks."""
    probes: dict[str, TemperatureLimits] | None = Field(
        default=None, examples=["{tip: {max: 60 °C}}"]
    )
    """Temperatures that probes must stay above (min) or below (max), by their names."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Limits]) -> None: ...

    @property
    def given(self) -> dict[str, float]:
        """The limits that are given, in SI, by dotted key under `optimize.limits`."""
        speeds = {f"inside_velocity.{end}": value for end, value in self.inside_velocity or ()}
        probes = {
            f"probes.{name}.{end}": value
            for name, ends in (self.probes or {}).items()
            for end, value in ends
        }
        numbers = dict(self) | {"inside_velocity": None, "probes": None} | speeds | probes
        return {key: value for key, value in numbers.items() if value is not None}


class Prices(Section):
    """The prices for the objective min-cost, in any one currency. What is left out is free."""

    fin_metal: f.PricePerMass | None = None
    """The price of a kilogram of fin metal, or with another unit, such as 2 per lb."""
    tube: f.PricePerLength | None = None
    """The price of a metre of bare tube, or with another unit, such as 4 per ft."""
    electricity: f.PricePerEnergy | None = None
    """The price of a kilowatt hour for the fans."""
    hours: f.Hours | None = None
    """The hours of running over which the fans' electricity is counted."""


Objective = Literal[
    "effectiveness-per-radius",
    "effectiveness-per-length",
    "max-heat",
    "min-cost",
    "min-mass",
    "min-temperature",
    "custom",
]
Method = Literal["hooke-jeeves", "gradient", "golden-section", "rules"]


class Optimize(Section):
    """A search for the best design: its objective, what may vary, and the limits."""

    objective: Annotated[Objective, f.Word] | None = None
    """What is sought. `custom` stands for a function that a Python program supplies."""
    method: Annotated[Method, f.Word] = "hooke-jeeves"
    """The search method. `gradient` needs the fewest candidates."""
    vary: Vary = Vary()
    """What the search may change, each with its `min` and `max`."""
    equal: bool = Field(False, title="equal fins")
    """Give all fins the same sizes. A whole bank's fins, and flat plates, have them anyway."""
    limits: Limits = Limits()
    """What the design must meet."""
    local: bool = Field(False, title="nearest optimum only")
    """Keep the optimum nearest the start; do not try it with a weak fin removed."""
    rule: Annotated[Literal["length", "thickness", "both"], f.Word] | None = None
    """Which rule the method `rules` applies. By default those under `vary`, or else length."""
    zones: f.Count | None = None
    """The tube is cut into so many equal parts, and the fins of a part share their sizes."""
    within_range: bool | None = Field(None, title="stay within the correlations")
    """Keep the search inside the ranges of the air side's correlations."""
    prices: Prices | None = None
    """The prices for the objective min-cost."""
    safe: bool | None = Field(None, title="meet limits in the worst case")
    """Meet every limit even at the worst end of the correlations' ranges and of the tolerances."""
    at: str | None = Field(None, title="place to keep cool")
    """The probe or device that min-temperature keeps cool, in place of the hottest of all."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Optimize]) -> None: ...
