"""What a case was resolved to before it was solved: the kind of fin, the tube and the bank.

A case may give one size in several ways, or leave it to a default. These records hold the values
that the solver took, so that a result can be put into words without resolving its case again.
"""

from typing import Literal

from finarray.records.record import Record

# "none" is an h of zero, where radiation alone cools the surface.
HSource = Literal["given", "correlation", "curves", "flow", "none"]
# "blown" is air that is led across a tube alone, at a given speed between its fins.
AirMotion = Literal["still", "wind", "blown", "bank", "duct"]


class BaseRecord(Record):
    """The tube, rod or flat wall on which the fins stand."""

    length_m: float | None  # None for one fin alone
    width_m: float | None  # None unless it is flat: along a wall's fins, across an extrusion's
    inner_radius_m: float | None  # None if the wall is not modelled; 0 for a solid rod
    outer_radius_m: float  # under any sleeve; for a flat wall, its thickness
    wall_thickness_m: float  # 0 if the wall is not modelled
    sleeve_m: float
    heated_end: bool  # whether the heat enters through one end, and not through the bore
    bare_area_m2: float | None  # the outside of one tube, as if it had no fins


class FinKindRecord(Record):
    """What all the fins have in common. Each fin's own sizes are in its `FinRecord`."""

    name: str  # of one fin, such as "triangular annular fin"
    type: str  # as `fins.type` in a case
    has_rim: bool  # False for a sheet that runs through all the tubes
    tapered: bool
    # Such as "{width_m} wide by {depth_m} deep". A key is one of `FinRecord` or of `type_sizes_m`.
    sizes_in_words: str
    type_sizes_m: dict[str, float]  # of the cuts, waves or louvres, by their keys under `fins`


class LayoutRecord(Record):
    """How the tubes of a bank stand, and how they are joined."""

    tubes_in_rows: list[int]  # from the row that the air meets first
    staggered: bool
    pitch_normal_m: float  # across the air's flow
    pitch_parallel_m: float | None  # along it
    face_area_m2: float | None
    passes: int
    circuits: int | None  # None if the tubes are joined by headers, in passes
    parallel_flow: bool  # False for counterflow
    fans: int


class SetupRecord(Record):
    """The body and the conditions as the solver took them."""

    heat_is_given: bool  # if so, the answer is a temperature
    condenses_steam: bool  # whether saturated steam condenses inside
    inside_pressure_Pa: float | None  # at the inlet; None if nothing flows inside
    outside_h_source: HSource
    air_velocity_m_s: float | None  # None unless the air moves
    base: BaseRecord | None  # None for the user's own mesh
    fin_kind: FinKindRecord | None
    layout: LayoutRecord | None
    # Of the tube's axis or the wall. This and the air's motion are None under `h` or `biot`.
    orientation: Literal["horizontal", "vertical", "fins-up"] | None = None
    air_motion: AirMotion | None = None
    air_warms_between_fins: bool = False  # of a tube alone, whose h is then on the approaching air
    h_varies_over_fins: bool = False
    extruded: bool = False  # whether the fins run along a flat base or a tube, as an extrusion's do
    # Of an extrusion: the least and the greatest gap at the fins' roots, and the greatest ratio of
    # a fin's height to a gap beside it.
    gaps_m: tuple[float, float] | None = None
    height_over_gap: float | None = None
    h_along_fin_W_m2K: list[float] = []  # the user's, at equal steps from root to tip
