"""What a case was resolved to before it was solved: the kind of fin, the tube and the bank.

A case may give one size in several ways, or leave it to a default. These records hold the values
that the solver took, so that a result can be put into words without resolving its case again.
"""

from typing import Literal

from finarray.records.record import Record

HSource = Literal["given", "correlation", "curves", "flow", "none"]
AirMotion = Literal["still", "wind", "blown", "bank", "duct"]


class BaseRecord(Record):
    """The tube, rod or flat wall on which the fins stand."""

    length_m: float | None
    """The length of the tube, or the size of a wall or base across its fins. Null for one fin
    alone."""
    width_m: float | None
    """The size of a wall or base along its fins. Null for a tube."""
    inner_radius_m: float | None
    """The bore's radius. It is 0 for a solid rod, and null if the wall is not modelled."""
    outer_radius_m: float
    """The tube's radius under any sleeve. Of a flat wall or base, its thickness."""
    wall_thickness_m: float
    """The wall's thickness. It is 0 if the wall is not modelled."""
    sleeve_m: float
    """The thickness of the sleeve of fin metal round the tube."""
    heated_end: bool
    """Whether the heat enters through one end, and not through the bore."""
    bare_area_m2: float | None
    """The outside area of one tube, as if it had no fins."""


class FinKindRecord(Record):
    """What all the fins have in common. Each fin's own sizes are in its `FinRecord`."""

    name: str
    """What one fin is called, such as "triangular annular fin"."""
    type: str
    """The kind of fin, as `fins.type` gives it in a case."""
    has_rim: bool
    """False for a sheet that runs through all the tubes."""
    tapered: bool
    """Whether the fins' thickness changes from root to tip."""
    sizes_in_words: str
    """A phrase with the key of each size in braces, such as "{width_m} wide by {depth_m} deep"."""
    type_sizes_m: dict[str, float]
    """The sizes of the cuts, waves or louvres, by their keys under `fins`."""


class LayoutRecord(Record):
    """How the tubes of a bank stand, and how they are joined."""

    tubes_in_rows: list[int]
    """The number of tubes in each row, from the one that the air meets first."""
    staggered: bool
    """Whether the rows are staggered, and not in line."""
    pitch_normal_m: float
    """The distance between tube centres, across the air's flow."""
    pitch_parallel_m: float | None
    """The distance between rows, along the air's flow."""
    face_area_m2: float | None
    """The area of the bank's face."""
    passes: int
    """The number of tube-side passes."""
    circuits: int | None
    """The number of circuits. Null if the tubes are joined by headers, in passes."""
    parallel_flow: bool
    """Whether the fluid enters where the air does. False for counterflow."""
    fans: int
    """The number of fans."""


class SetupRecord(Record):
    """The body and the conditions as the solver took them."""

    heat_is_given: bool
    """Whether the case gives the heat, so that the answer is a temperature."""
    condenses_steam: bool
    """Whether saturated steam condenses inside."""
    inside_pressure_Pa: float | None
    """The absolute pressure at the inlet. Null if nothing flows inside."""
    outside_h_source: HSource
    """Where the h outside came from. It is `none` if radiation alone cools the surface."""
    air_velocity_m_s: float | None
    """The air's speed. Null unless the air moves."""
    base: BaseRecord | None
    """The tube, rod, wall or base. Null for a mesh of your own."""
    fin_kind: FinKindRecord | None
    """What all the fins have in common."""
    layout: LayoutRecord | None
    """How the tubes of a bank stand, and how they are joined."""
    orientation: Literal["horizontal", "vertical", "fins-up"] | None = None
    """How the tube's axis, the wall or the base stands. Null under a given h."""
    air_motion: AirMotion | None = None
    """How the air moves. It is `blown` between the fins of a tube alone. Null under a given h."""
    air_warms_between_fins: bool = False
    """True for a finned tube alone in moving air. Its h allows for that warming, and is on the
    temperature of the approaching air."""
    h_varies_over_fins: bool = False
    """Whether h varies over a fin's face: by the local gap, in solved air, or as given."""
    extruded: bool = False
    """Whether the part is an extrusion, whose fins run along a base or a tube."""
    gaps_m: tuple[float, float] | None = None
    """Of an extrusion, the least and the greatest gap at the fins' roots."""
    height_over_gap: float | None = None
    """Of an extrusion, the greatest ratio of a fin's height to a gap beside it."""
    h_along_fin_W_m2K: list[float] = []
    """The h that the case gives at equal steps from root to tip."""
