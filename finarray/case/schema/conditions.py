"""The keys that describe what heats and cools the metal."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, Unpack

from pydantic import Field, model_serializer, model_validator

from finarray.case import units
from finarray.case.schema import fields as f
from finarray.case.schema.crossflow import Crossflow
from finarray.case.schema.extrusion import Duct
from finarray.case.schema.section import Section, or_text
from finarray.common import MissingValue
from finarray.conditions.inside import LIQUID_DENSITY
from finarray.physics.properties.gas_mixtures import FORMULAS, GASES

if TYPE_CHECKING:
    from finarray.case.schema import keywords

_WATER_DENSITY = 999.016  # kg/m³ at 60 °F
HUMIDITY_KEYS = "relative_humidity", "wet_bulb", "dew_point", "humidity_ratio"


class Bore(Section):
    """The inside temperature: one value, a profile from start to end, a table, or a CSV file."""

    model_config = or_text("80 °C")
    TEMPERATURE_COLUMNS = {"table": 1}
    value: f.Temperature | None = None
    """One temperature for the whole tube."""
    profile: Annotated[Literal["linear", "sinusoidal", "logarithmic"], f.Word] | None = None
    """The way that the temperature runs from `start` to `end` along the tube."""
    start: f.Temperature | None = None
    """The temperature at the start of a `profile`."""
    end: f.Temperature | None = None
    """The temperature at the end of a `profile`."""
    exponent: f.Positive | None = None
    """The exponent of a sinusoidal `profile`."""
    curvature: f.Curvature | None = None
    """The curvature of a logarithmic `profile`."""
    table: f.TemperatureTable | None = None
    """Temperatures along the tube, as [[position, temperature], ...]."""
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
        """The lowest and the highest temperature [K] that are given."""
        given = [self.value, self.start, self.end, *(t for _, t in self.table or ())]
        known = [t for t in given if t is not None]
        if not known:
            raise MissingValue("inside.temperature holds no temperature")
        return min(known), max(known)


class Fluid(Section):
    """A name that CoolProp knows, a brine such as MEG 30%, steam, or four constant properties."""

    model_config = or_text("water", "steam", "ethylene glycol 30%", "air", "nitrogen")
    name: str | None = None
    """The fluid's name, such as water or R410A."""
    density: f.Density | None = None
    """The fluid's constant density."""
    specific_heat: f.SpecificHeat | None = None
    """The fluid's constant specific heat."""
    viscosity: f.Viscosity | None = None
    """The dynamic viscosity."""
    conductivity: f.PlainConductivity | None = None
    """The fluid's constant thermal conductivity."""
    specific_gravity: f.Positive | None = None
    """The density over that of water at 60 °F, in place of `density`."""

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data

    @property
    def properties(self) -> dict[str, float | None]:
        density = self.specific_gravity * _WATER_DENSITY if self.specific_gravity else self.density
        others = "specific_heat", "viscosity", "conductivity"
        return {"density": density} | {key: getattr(self, key) for key in others}

    @property
    def is_liquid(self) -> bool:
        """Whether the fluid is given by constant properties, with a liquid's density."""
        return (self.properties["density"] or 0) > LIQUID_DENSITY

    @model_validator(mode="after")
    def _validate(self) -> Self:
        self.check()
        return self

    def check(self) -> None:
        """Raise ValueError unless the fluid has either a name or all four properties."""
        if self.density and self.specific_gravity:
            raise ValueError("give only one of density and specific_gravity")
        missing = [key for key, value in self.properties.items() if value is None]
        if self.name and len(missing) < 4:
            raise ValueError("give only one of name and the four properties")
        if not self.name and missing:
            raise ValueError(f"needs a name, or {' and '.join(missing)} too")

    @model_serializer(mode="wrap")
    def _shorten(self, write: Any) -> Any:
        return self.name or write(self)


class Gas(Fluid):
    """A named gas, a gas or liquid by its properties, or a mixture by mole: {N2: 72 %, ...}."""

    model_config = or_text(
        "air",
        "nitrogen",
        "{N2: 72 %, H2O: 17 %, CO2: 9 %, O2: 2 %}",
        patternProperties={f"^({'|'.join(FORMULAS)})$": {"type": ["number", "string"]}},
    )
    n2: f.Fraction | None = Field(default=None, title="N₂")
    """The share of nitrogen by mole."""
    o2: f.Fraction | None = Field(default=None, title="O₂")
    """The share of oxygen by mole."""
    co2: f.Fraction | None = Field(default=None, title="CO₂")
    """The share of carbon dioxide by mole."""
    h2o: f.Fraction | None = Field(default=None, title="H₂O")
    """The share of water vapour by mole. It can condense on cold fins, as humidity does."""
    ar: f.Fraction | None = Field(default=None, title="Ar")
    """The share of argon by mole."""
    co: f.Fraction | None = Field(default=None, title="CO")
    """The share of carbon monoxide by mole."""
    so2: f.Fraction | None = Field(default=None, title="SO₂")
    """The share of sulphur dioxide by mole."""
    h2: f.Fraction | None = Field(default=None, title="H₂")
    """The share of hydrogen by mole."""
    ch4: f.Fraction | None = Field(default=None, title="CH₄")
    """The share of methane by mole."""
    he: f.Fraction | None = Field(default=None, title="He")
    """The share of helium by mole."""
    air: f.Fraction | None = Field(default=None, title="Dry air")
    """The share of dry air by mole."""
    expansion: f.Expansion | None = Field(default=None, title="coefficient of expansion")
    """The volumetric expansion of a fluid given by its properties. By default an ideal gas's."""

    @model_validator(mode="before")
    @classmethod
    def _in_per_cent(cls, data: Any) -> Any:
        """Read shares without a % as per cent if any is above 1, and so cannot be a fraction."""
        if not isinstance(data, dict):
            return data
        bare = {key: data[key] for key in GASES if key in data and units.is_bare(data[key])}
        if any(units.to_si(share, units.NUMBER) > 1 for share in bare.values()):
            return data | {key: f"{share} %" for key, share in bare.items()}
        return data

    @property
    def shares(self) -> dict[str, float]:
        """The mole fraction of each gas in the mixture, by key. Empty if this is no mixture."""
        return {key: share for key, share in self if key in GASES and share}

    def check(self) -> None:
        if not self.shares:
            super().check()
        elif any(getattr(self, key) for key in Fluid.model_fields):
            raise ValueError("give only one of name, the four properties and a mixture's shares")
        if self.expansion and (self.name or self.shares):
            raise ValueError("expansion goes with the four properties; this gas has its own")


class Inside(Section):
    """What heats the tube."""

    temperature: Bore | None = None
    """The temperature of the fluid where it enters or, with no fluid, of the inside surface."""
    h: f.FilmCoefficient | None = None
    """The film coefficient inside. With it, `temperature` is the fluid's and not the wall's."""
    heat_flux: f.Flux | None = None
    """The heat flux into the inside surface, in place of a temperature."""
    power: f.Power | None = None
    """The heat that enters through the inside surface, in place of a temperature."""
    fouling: f.Resistance | None = None
    """The fouling resistance on the inside surface."""
    fluid: Fluid | None = None
    """The fluid in the tube. Its film coefficient follows from its flow, unless `h` is given."""
    mass_flow: f.MassFlow | None = None
    """The fluid's mass flow through all the tubes together."""
    pressure: f.FluidPressure | None = None
    """The inlet pressure, absolute unless in barg or psig. Give it to allow a change of phase."""
    volume_flow: f.VolumeFlow | None = None
    """The flow at the inlet, in place of `mass_flow`: gpm, L/min, m³/h; for a gas scfm, Nm³/h."""
    quality: f.Fraction | None = None
    """The vapour's share of the mass, if the fluid enters saturated or in two phases."""
    surface: Annotated[Literal["bore", "end"], f.Word] | None = None
    """Where heat enters: the bore, or the end face at z = 0. With no bore, that makes a rod."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Inside]) -> None: ...


class Outside(Section):
    """What cools the fins."""

    temperature: f.Temperature
    """The air's temperature, ahead of the bank if there is one."""
    h: f.FilmCoefficientOrProfile | None = None
    """The film coefficient, if you know it. From root to tip it is as in {along_fin: [10, 30]}."""
    biot: f.NotNegative | None = None
    """The Biot number, in place of `h`: h × the tube's outer radius / the fins' conductivity."""
    crossflow: Crossflow | None = None
    """Air that is blown across the tube, alone or in a bank."""
    still_air: f.StillAir = None
    """true: as suits the orientation. correlation: a horizontal tube. flow: a vertical one."""
    wind: f.WindSpeed | None = None
    """The speed of open air, which may go round the fins: across a tube, or along an extrusion."""
    duct: Duct | None = None
    """Air that a duct leads between the fins of an extrusion."""
    orientation: Annotated[Literal["horizontal", "vertical", "fins-up"], f.Orientation] | None = (
        None
    )
    """How the part stands. A tube is horizontal by default. A base is vertical, or fins-up."""
    pressure: f.Pressure = 101325.0
    """The air's absolute pressure."""
    tip: Annotated[Literal["convecting", "insulated"], f.Word] = "convecting"
    """Whether the fins' tips give off heat."""
    h_tip: f.FilmCoefficientOrZero | None = None
    """The film coefficient on the fins' tips, if it is not that of their faces."""
    emissivity: f.Emissivity = 0.0
    """The surface's emissivity. With 0, radiation is left out."""
    radiation: Annotated[Literal["mutual", "surroundings"], f.Word] = "mutual"
    """mutual: surfaces see each other. surroundings: each sees only the surroundings."""
    surroundings: f.Temperature | None = None
    """The temperature of what the surface radiates to. By default it is the air's."""
    fouling: f.Resistance | None = None
    """The fouling resistance on the outer surface."""
    fluid: Gas | None = None
    """A gas other than air, a flue gas by its composition, or a liquid by its properties."""
    elevation: f.Elevation | None = None
    """The height above sea level, in place of `pressure`."""
    relative_humidity: f.Fraction | None = None
    """The air's relative humidity. If no measure of humidity is given, the air is dry."""
    wet_bulb: f.Temperature | None = None
    """The air's wet-bulb temperature, in place of `relative_humidity`."""
    dew_point: f.Temperature | None = None
    """The air's dew point, in place of `relative_humidity`."""
    humidity_ratio: f.HumidityRatio | None = None
    """The mass of water for each mass of dry air: 0.011, 11 g/kg or 77 gr/lb."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Outside]) -> None: ...

    @property
    def humidity(self) -> dict[str, float]:
        """The measures of humidity that the case gives, by key. A valid case has at most one."""
        return {key: value for key, value in self if key in HUMIDITY_KEYS and value is not None}

    @property
    def h_is_computed(self) -> bool:
        """Whether h follows from the air, and is not given as `h` or `biot`."""
        return bool(self.crossflow or self.duct or self.still_air or self.wind is not None)

    @property
    def air_pressure(self) -> float:
        """The pressure [Pa] as given, or that of the standard atmosphere at the `elevation`."""
        if self.elevation is None:
            return self.pressure
        return float(101325.0 * (1 - 2.25577e-5 * self.elevation) ** 5.25588)

    @property
    def sink(self) -> float:
        """The temperature [K] of the surroundings to which the surfaces radiate."""
        return self.temperature if self.surroundings is None else self.surroundings

    @property
    def mutual(self) -> bool:
        """Whether the surfaces exchange radiation with each other."""
        return self.emissivity > 0 and self.radiation == "mutual"


class Required(Section):
    """What the process needs. A rating then gives the overdesign, and a search has to meet it."""

    duty: f.Duty | None = None
    """The heat rate needed from all the tubes together, whichever way the heat flows."""
    outlet_temperature: f.Temperature | None = None
    """The temperature at which the fluid inside has to leave, in place of `duty`."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Required]) -> None: ...


class Transient(Section):
    """Warm-up or cool-down from a uniform temperature."""

    initial_temperature: f.Temperature
    """The temperature of all the metal at time zero."""
    times: f.Times
    """The times at which results are wanted."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Transient]) -> None: ...
