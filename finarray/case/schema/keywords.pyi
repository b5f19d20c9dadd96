"""The keywords that each public class takes, for editors and type checkers.

A field holds a float in SI, but its keyword also takes text with a unit, or a Pint quantity. This
file is written by scripts/make_reference.py.
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NotRequired, Protocol, SupportsIndex, TypedDict

import finarray

class PintQuantity(Protocol):
    def m_as(self, units: Any) -> Any: ...

class ArrayLike(Protocol):
    def __array__(self) -> Any: ...

type Value = float | str | PintQuantity
type Values = Sequence[Any] | ArrayLike | PintQuantity
type Keys = Mapping[str, Any]

class Base(TypedDict):
    width: Value
    """The base's size across the fins. The outer two are flush with its edges."""
    length: Value
    """The base's size along the fins, which is the air's path."""
    thickness: Value
    """The base's thickness, from its back to the fins' roots."""
    material: NotRequired[finarray.Material | Keys | str | None]
    """The base's metal, if it is not the case's `material`."""

class Case(TypedDict):
    format: NotRequired[SupportsIndex]
    """The version of the case file's format."""
    name: NotRequired[str | None]
    """A title for the report."""
    project: NotRequired[Keys | None]
    """The customer, item, date and revision for the data sheet's title block."""
    tube: NotRequired[finarray.Tube | Keys | None]
    """The tube or rod on which the fins stand."""
    wall: NotRequired[finarray.Wall | Keys | None]
    """A flat wall with straight fins, in place of a tube."""
    base: NotRequired[finarray.Base | Keys | None]
    """The flat base of an extruded heat sink, in place of a tube."""
    geometry: NotRequired[finarray.Geometry | Keys | None]
    """A gmsh mesh of your own, in place of a tube and fins."""
    fins: NotRequired[finarray.Fins | Keys | None]
    """The fins. Without them the tube is bare."""
    material: NotRequired[finarray.Material | Keys | str | None]
    """The metal of every part that names none of its own: a name, or its properties."""
    inside: NotRequired[finarray.Inside | Keys]
    """What heats or cools the tube from within."""
    sources: NotRequired[Keys | Sequence[finarray.Source | Keys] | None]
    """The devices that heat an extrusion, in place of `inside`. Each has a `power`, and a `size`
    [across, along] or a `diameter`. It may have a place `at` [across, along] from the middle, a
    `resistance` from its junction to the sink, and a `max_temperature`."""
    outside: finarray.Outside | Keys
    """What cools or heats the fins."""
    model: NotRequired[Literal["full", "thin-fin"]]
    """thin-fin: no variation across a fin's thickness."""
    transient: NotRequired[finarray.Transient | Keys | None]
    """A warm-up or a cool-down from a uniform temperature."""
    optimize: NotRequired[finarray.Optimize | Keys | None]
    """A search for the best design."""
    mesh: NotRequired[finarray.Mesh | Keys]
    """How accurate the answer must be."""
    sweep: NotRequired[Keys | None]
    """Lists of values by dotted key, such as fins.length. Every combination is run."""
    units: NotRequired[Literal["si", "us"] | None]
    """The units of the summary, warnings, pictures and report. JSON and CSV stay in SI."""
    probes: NotRequired[Values | Keys | None]
    """Points [r, z] or [x, y, z] whose temperature is reported: by name, or in a list."""
    required: NotRequired[finarray.Required | Keys | None]
    """The duty or outlet temperature that the process needs."""
    operating_points: NotRequired[Keys | None]
    """The conditions that the part works under: for each a name, and its values by dotted key."""
    tolerances: NotRequired[Keys | None]
    """How far inputs may be off, by dotted key: an amount or a per cent."""

class Crossflow(TypedDict):
    velocity: NotRequired[Value | None]
    """The air's speed ahead of a bank, or between a lone tube's fins. sfpm is at 0.075 lb/ft³."""
    mass_flow: NotRequired[Value | None]
    """The air's mass flow through the whole bank, in place of `velocity`."""
    volume_flow: NotRequired[Value | None]
    """The air's flow, in place of `velocity`. It is at the inlet, unless in scfm or Nm³/h."""
    pitch: NotRequired[Value | None]
    """The distance between neighbouring tubes of a `layout`, in place of the two pitches."""
    pitch_normal: NotRequired[Value | None]
    """The distance between tube centres, across the flow."""
    pitch_parallel: NotRequired[Value | None]
    """The distance between rows, along the flow. A single row needs none."""
    rows: NotRequired[SupportsIndex]
    """The number of rows of tubes, along the air's path."""
    layout: NotRequired[
        Literal[
            "staggered", "inline", "triangular", "square", "rotated-triangular", "rotated-square"
        ]
        | None
    ]
    """The tubes' pattern, staggered by default. With `pitch`: triangular (30°) or square (90°)."""
    tubes_per_row: NotRequired[SupportsIndex | Values | None]
    """The tubes in a row: one number, or a list that repeats from the first row in the air."""
    passes: NotRequired[SupportsIndex | None]
    """The number of tube-side passes. They share the tubes equally, and mix in the headers."""
    circuits: NotRequired[SupportsIndex | None]
    """The number of parallel paths of tubes joined by return bends, in place of `passes`."""
    arrangement: NotRequired[Literal["counter", "parallel"] | None]
    """counter, the default: the fluid enters where the air leaves."""
    correlation: NotRequired[
        Literal[
            "vdi",
            "briggs-young",
            "esdu",
            "escoa",
            "wang",
            "gray-webb",
            "zukauskas",
            "churchill-bernstein",
        ]
        | None
    ]
    """The correlation for h and the pressure drop. The default suits the fins and the layout."""
    h: NotRequired[Value | None]
    """Your own film coefficient, on all of the outer surface and before any fin efficiency."""
    fan_efficiency: NotRequired[Value | None]
    """The fans' efficiency. If it is left out, the fan power is the power given to the air."""
    pressure_drop_correlation: NotRequired[Literal["genic", "esdu", "escoa"] | None]
    """The correlation for round fins' pressure drop, if not the one that goes with that for h."""
    curves: NotRequired[Keys | Values | None]
    """Your own surface's j and f against Re, in place of a `correlation`."""
    fan_curve: NotRequired[Keys | Values | None]
    """One fan's static pressure against its volume flow, in place of a flow."""
    fan_diameter: NotRequired[Value | None]
    """One fan's diameter. Give it to count the leaving air's dynamic pressure in the fan power."""
    fans: NotRequired[SupportsIndex | None]
    """The number of fans that work side by side."""

class Duct(TypedDict):
    volume_flow: NotRequired[Value | None]
    """The air's flow. It is at the inlet, unless in scfm or Nm³/h."""
    mass_flow: NotRequired[Value | None]
    """The air's mass flow, in place of `volume_flow`."""
    velocity: NotRequired[Value | None]
    """The air's speed in the duct ahead of the fins, in place of a flow."""
    fan_curve: NotRequired[Keys | Values | None]
    """One fan's static pressure against its volume flow, in place of a flow."""
    fans: NotRequired[SupportsIndex | None]
    """The number of equal fans that work side by side."""
    fan_efficiency: NotRequired[Value | None]
    """The fans' efficiency. If it is left out, the fan power is the power given to the air."""

class Fins(TypedDict):
    count: NotRequired[SupportsIndex | None]
    """The number of fins on one tube. They are evenly spaced."""
    thickness: Value | Values
    """A fin's full thickness at its root: a length, or a gauge such as 20 BWG."""
    length: NotRequired[Value | Values | None]
    """A fin's length from root to tip."""
    outline: NotRequired[Keys | str | None]
    """The shape of plate fins, in place of `length`: an ellipse, a rectangle, or `sheet`."""
    positions: NotRequired[Values | None]
    """The fins' centres along the axis, or from one edge of a base. By default evenly spaced."""
    profile: NotRequired[str | Values]
    """How a fin tapers: a name, or thickness ratios at equal steps from root to tip."""
    tip_ratio: NotRequired[Value | Values | None]
    """Tip thickness over root thickness, for trapezoidal and parabolic fins."""
    material: NotRequired[finarray.Material | Keys | str | None]
    """The fins' metal, if it is not the case's `material`."""
    contact_resistance: NotRequired[Value]
    """The thermal resistance between each fin and the tube, or under the sleeve if there is one."""
    pitch: NotRequired[Value | None]
    """The distance between fin centres, in place of `count`. As many fins as fit are centred."""
    per_length: NotRequired[Value | None]
    """The fin density, such as 11 fpi or 394 per m, in place of `pitch`."""
    height: NotRequired[Value | Values | None]
    """A fin's height from root to tip: another word for `length`."""
    outer_diameter: NotRequired[Value | Values | None]
    """The diameter over the fins' tips, in place of `length`."""
    sleeve: NotRequired[Value | None]
    """The thickness of a layer of the fins' metal round the whole tube. The fins stand on it."""
    zones: NotRequired[SupportsIndex | None]
    """Cuts the tube into this many equal parts. Lists of sizes then have one value a part."""
    type: NotRequired[Literal["plain", "serrated", "wavy", "louvred"] | None]
    """The kind of fin, plain by default. Round fins may be serrated, and sheets wavy or louvred."""
    segment_width: NotRequired[Value | None]
    """The width of one segment of a serrated fin."""
    segment_height: NotRequired[Value | None]
    """How far the cuts of a serrated fin run in from its rim."""
    wave_height: NotRequired[Value | None]
    """The height of a wavy sheet's waves, from trough to crest. By default a typical one."""
    wave_length: NotRequired[Value | None]
    """The length of a wavy sheet's waves, from crest to crest. By default a typical one."""
    louvre_height: NotRequired[Value | None]
    """The height of a louvred sheet's louvres. By default a typical one."""
    louvre_pitch: NotRequired[Value | None]
    """The distance from one louvre to the next. By default a typical one."""
    direction: NotRequired[Literal["annular", "longitudinal"] | None]
    """The way that fins run on a tube: round it (the default), or straight along it."""

class Geometry(TypedDict):
    file: str | PathLike[str]
    """The gmsh file, relative to the case file."""
    unit: str
    """The unit of the mesh's coordinates, such as mm."""
    materials: NotRequired[Keys]
    """A material for each named region; `material` serves the rest."""
    copies: NotRequired[Value]
    """How many of the meshed part make the whole: 4 for a quarter."""
    width: NotRequired[Value | None]
    """Makes a 2-D mesh a flat section of this width instead of an axisymmetric one."""
    boundaries: NotRequired[Keys | None]
    """The mesh's physical groups that are `inside`, `outside` and `tip`."""
    axis: NotRequired[Literal["x", "y", "z"] | None]
    """The coordinate along the tube's axis. By default y for a 2-D mesh, and z for a 3-D one."""

class Inside(TypedDict):
    temperature: NotRequired[Keys | Value | None]
    """The temperature of the fluid where it enters or, with no fluid, of the inside surface."""
    h: NotRequired[Value | None]
    """The film coefficient inside. With it, `temperature` is the fluid's and not the wall's."""
    heat_flux: NotRequired[Value | None]
    """The heat flux into the inside surface, in place of a temperature."""
    power: NotRequired[Value | None]
    """The heat that enters through the inside surface, in place of a temperature."""
    fouling: NotRequired[Value | None]
    """The fouling resistance on the inside surface."""
    fluid: NotRequired[Keys | str | None]
    """The fluid in the tube. Its film coefficient follows from its flow, unless `h` is given."""
    mass_flow: NotRequired[Value | None]
    """The fluid's mass flow through all the tubes together."""
    pressure: NotRequired[Value | None]
    """The inlet pressure, absolute unless in barg or psig. Give it to allow a change of phase."""
    volume_flow: NotRequired[Value | None]
    """The flow at the inlet, in place of `mass_flow`: gpm, L/min, m³/h; for a gas scfm, Nm³/h."""
    quality: NotRequired[Value | None]
    """The vapour's share of the mass, if the fluid enters saturated or in two phases."""
    surface: NotRequired[Literal["bore", "end"] | None]
    """Where heat enters: the bore, or the end face at z = 0. With no bore, that makes a rod."""

class Limits(TypedDict):
    fin_volume: NotRequired[Value | None]
    """The greatest volume of the fins on one tube."""
    fin_mass: NotRequired[Value | None]
    """The greatest mass of the fins on one tube."""
    total_mass: NotRequired[Value | None]
    """The greatest mass of all the metal: the fins and the wall, of every tube."""
    total_length: NotRequired[Value | None]
    """The greatest sum of the lengths of the fins on one tube."""
    peak_temperature: NotRequired[Value | None]
    """The highest temperature allowed anywhere in the metal."""
    heat_rate: NotRequired[Value | None]
    """The least heat rate of one tube."""
    gap: NotRequired[Value | None]
    """The least gap between two fins."""
    outlet_temperature: NotRequired[Value | None]
    """The outlet temperature that the fluid inside has to reach."""
    duty: NotRequired[Value | None]
    """The least heat rate of all the tubes. `heat_rate` and the fins' limits are for one tube."""
    pressure_drop: NotRequired[Value | None]
    """The greatest pressure drop of the air across a bank, or through a duct."""
    fan_power: NotRequired[Value | None]
    """The greatest power of the fans."""
    inside_pressure_drop: NotRequired[Value | None]
    """The greatest pressure drop of the fluid inside, with returns and headers."""
    inside_velocity: NotRequired[Keys | None]
    """Limits on the fluid's speed in one tube, where it enters."""
    outer_diameter: NotRequired[Value | None]
    """The greatest diameter over the fins' tips."""
    overall_height: NotRequired[Value | None]
    """The greatest height of an extrusion, from the back of its base to its fins' tips."""
    height_over_gap: NotRequired[Value | None]
    """The greatest height of an extrusion's fin over a gap beside it, as an extruder asks."""
    probes: NotRequired[Keys | None]
    """Temperatures that probes must stay above (min) or below (max), by their names."""

class Material(TypedDict):
    name: NotRequired[str | None]
    """The metal's name, such as aluminium-6063 or copper."""
    conductivity: NotRequired[Value | Values]
    """A value, or [[temperature, value], ...] with straight lines between."""
    density: NotRequired[Value | None]
    """The density, which a mass needs."""
    specific_heat: NotRequired[Value | None]
    """The specific heat, which a warm-up needs."""

class Mesh(TypedDict):
    tolerance: NotRequired[Value | None]
    """Relative error allowed: 1e-4; for plates under a correlation 1e-3; in solved air 1e-2."""
    update: NotRequired[Literal["regenerate", "morph"] | None]
    """Whether a search meshes each design anew (regenerate), or moves one mesh (morph)."""

class Optimize(TypedDict):
    objective: NotRequired[
        Literal[
            "effectiveness-per-radius",
            "effectiveness-per-length",
            "max-heat",
            "min-cost",
            "min-mass",
            "min-temperature",
            "custom",
        ]
        | None
    ]
    """What is sought. `custom` stands for a function that a Python program supplies."""
    method: NotRequired[Literal["hooke-jeeves", "gradient", "golden-section", "rules"]]
    """The search method. `gradient` needs the fewest candidates."""
    vary: NotRequired[finarray.Vary | Keys]
    """What the search may change, each with its `min` and `max`."""
    equal: NotRequired[bool]
    """Give all fins the same sizes. A whole bank's fins, and flat plates, have them anyway."""
    limits: NotRequired[finarray.Limits | Keys]
    """What the design must meet."""
    local: NotRequired[bool]
    """Keep the optimum nearest the start; do not try it with a weak fin removed."""
    rule: NotRequired[Literal["length", "thickness", "both"] | None]
    """Which rule the method `rules` applies. By default those under `vary`, or else length."""
    zones: NotRequired[SupportsIndex | None]
    """The tube is cut into so many equal parts, and the fins of a part share their sizes."""
    within_range: NotRequired[bool | None]
    """Keep the search inside the ranges of the air side's correlations."""
    prices: NotRequired[Keys | None]
    """The prices for the objective min-cost."""
    safe: NotRequired[bool | None]
    """Meet every limit even at the worst end of the correlations' ranges and of the tolerances."""
    at: NotRequired[str | None]
    """The probe or device that min-temperature keeps cool, in place of the hottest of all."""

class Outside(TypedDict):
    temperature: Value
    """The air's temperature, ahead of the bank if there is one."""
    h: NotRequired[Value | Keys | None]
    """The film coefficient, if you know it. From root to tip it is as in {along_fin: [10, 30]}."""
    biot: NotRequired[Value | None]
    """The Biot number, in place of `h`: h × the tube's outer radius / the fins' conductivity."""
    crossflow: NotRequired[finarray.Crossflow | Keys | None]
    """Air that is blown across the tube, alone or in a bank."""
    still_air: NotRequired[Literal[True, "correlation", "flow"] | None]
    """true: as suits the orientation. correlation: a horizontal tube. flow: a vertical one."""
    wind: NotRequired[Value | None]
    """The speed of open air, which may go round the fins: across a tube, or along an extrusion."""
    duct: NotRequired[finarray.Duct | Keys | None]
    """Air that a duct leads between the fins of an extrusion."""
    orientation: NotRequired[Literal["horizontal", "vertical", "fins-up"] | None]
    """How the part stands. A tube is horizontal by default. A base is vertical, or fins-up."""
    pressure: NotRequired[Value]
    """The air's absolute pressure."""
    tip: NotRequired[Literal["convecting", "insulated"]]
    """Whether the fins' tips give off heat."""
    h_tip: NotRequired[Value | None]
    """The film coefficient on the fins' tips, if it is not that of their faces."""
    emissivity: NotRequired[Value]
    """The surface's emissivity. With 0, radiation is left out."""
    radiation: NotRequired[Literal["mutual", "surroundings"]]
    """mutual: surfaces see each other. surroundings: each sees only the surroundings."""
    surroundings: NotRequired[Value | None]
    """The temperature of what the surface radiates to. By default it is the air's."""
    fouling: NotRequired[Value | None]
    """The fouling resistance on the outer surface."""
    fluid: NotRequired[Keys | str | None]
    """A gas other than air, a flue gas by its composition, or a liquid by its properties."""
    elevation: NotRequired[Value | None]
    """The height above sea level, in place of `pressure`."""
    relative_humidity: NotRequired[Value | None]
    """The air's relative humidity. If no measure of humidity is given, the air is dry."""
    wet_bulb: NotRequired[Value | None]
    """The air's wet-bulb temperature, in place of `relative_humidity`."""
    dew_point: NotRequired[Value | None]
    """The air's dew point, in place of `relative_humidity`."""
    humidity_ratio: NotRequired[Value | None]
    """The mass of water for each mass of dry air: 0.011, 11 g/kg or 77 gr/lb."""

class Required(TypedDict):
    duty: NotRequired[Value | None]
    """The heat rate needed from all the tubes together, whichever way the heat flows."""
    outlet_temperature: NotRequired[Value | None]
    """The temperature at which the fluid inside has to leave, in place of `duty`."""

class Source(TypedDict):
    power: Value
    """The heat that the device gives the sink, evenly over its footprint."""
    size: NotRequired[Values | None]
    """The sides of a rectangular footprint: [across the fins, along them]."""
    diameter: NotRequired[Value | None]
    """The diameter of a round footprint, in place of `size`."""
    at: NotRequired[Values]
    """The footprint's middle, from the middle of the back or the end: [across, along]."""
    resistance: NotRequired[Value]
    """The thermal resistance from junction to sink: junction to case, plus the paste or pad."""
    max_temperature: NotRequired[Value | None]
    """What the junction can stand. A rating gives the margin, and a search keeps below it."""
    name: NotRequired[str | None]
    """The device's name. By default they are called "source 1", "source 2" and so on."""

class Transient(TypedDict):
    initial_temperature: Value
    """The temperature of all the metal at time zero."""
    times: Values
    """The times at which results are wanted."""

class Tube(TypedDict):
    inner_radius: NotRequired[Value | None]
    """The bore's radius. With no inner size there is no wall: `inside` acts on the surface."""
    inner_diameter: NotRequired[Value | None]
    """The bore's diameter, in place of `inner_radius`."""
    outer_radius: NotRequired[Value | None]
    """The tube's outer radius, under the fins and any sleeve."""
    outer_diameter: NotRequired[Value | None]
    """The tube's outer diameter, in place of `outer_radius`."""
    length: NotRequired[Value | None]
    """The tube's length. Leave it out to solve one fin alone."""
    material: NotRequired[finarray.Material | Keys | str | None]
    """The tube's metal, if it is not the case's `material`."""
    wall_thickness: NotRequired[Value | None]
    """The wall's thickness, in place of an inner size: a length, or a gauge such as 12 BWG."""
    pipe: NotRequired[Keys | None]
    """A nominal pipe by its `size` and `schedule`, in place of the diameters."""

class Vary(TypedDict):
    length: NotRequired[Keys | None]
    """The range of the fins' length from root to tip."""
    thickness: NotRequired[Keys | None]
    """The range of the fins' thickness at the root."""
    position: NotRequired[Keys | None]
    """The range of the fins' centres along the axis, or across a base."""
    count: NotRequired[Keys | None]
    """The range of the number of fins."""
    tip_ratio: NotRequired[Keys | None]
    """The range of the fins' thickness at the tip over that at the root."""
    major_radius: NotRequired[Keys | None]
    """The range of the longer semi-axis of elliptical fins."""
    height: NotRequired[Keys | None]
    """The range of the fins' height from root to tip: another word for `length`."""
    pitch: NotRequired[Keys | None]
    """The range of the distance between fin centres."""
    tube_length: NotRequired[Keys | None]
    """The range of the tube's length. Equal fins keep their pitch, unequal ones their number."""
    rows: NotRequired[Keys | None]
    """The range of a bank's rows. Fixed passes that start as whole rows stay whole rows."""
    tubes_per_row: NotRequired[Keys | None]
    """The range of tubes in the fullest row. Shorter rows stay shorter by the same number."""
    passes: NotRequired[Keys | None]
    """The range of the number of a bank's tube-side passes."""
    circuits: NotRequired[Keys | None]
    """The range of the number of a bank's circuits."""
    velocity: NotRequired[Keys | None]
    """The range of the air's speed ahead of a bank."""
    width: NotRequired[Keys | None]
    """The range of the width of rectangular plates."""
    depth: NotRequired[Keys | None]
    """The range of the depth of rectangular plates."""
    tube_diameter: NotRequired[Keys | None]
    """The range of the tube's or rod's outer diameter. The wall keeps its thickness."""
    wall_thickness: NotRequired[Keys | None]
    """The range of the wall's thickness. The tube keeps its outer diameter."""
    profile: NotRequired[Keys | None]
    """Frees the fins' thickness from root to tip. All have one profile, which never thickens."""
    base_thickness: NotRequired[Keys | None]
    """The range of the thickness of an extrusion's flat base."""
    base_width: NotRequired[Keys | None]
    """The range of that base's size across the fins. The devices stay as far from its middle."""
    base_length: NotRequired[Keys | None]
    """The range of that base's size along the fins."""

class Wall(TypedDict):
    thickness: NotRequired[Value | None]
    """The wall's thickness. With none, `inside` acts at the fins' roots."""
    length: NotRequired[Value | None]
    """The wall's size across the fins. Leave it out to solve one fin alone."""
    width: NotRequired[Value]
    """The wall's size along the fins."""
    material: NotRequired[finarray.Material | Keys | str | None]
    """The wall's metal, if it is not the case's `material`."""
