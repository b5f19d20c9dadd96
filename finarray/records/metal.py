"""The parts of a result that describe the metal: its fins, its temperatures and its mesh."""

from typing import Literal

from finarray.records.record import Record


class FinRecord(Record):
    """One fin's sizes and solved figures. Only the sizes of its own outline are set."""

    length_m: float | None = None
    """The fin's length from root to tip. A plate has the sizes of its outline instead."""
    major_radius_m: float | None = None
    """The longer semi-axis of an elliptical fin."""
    minor_radius_m: float | None = None
    """The shorter semi-axis of an elliptical fin."""
    width_m: float | None = None
    """The width of a rectangular plate."""
    depth_m: float | None = None
    """The depth of a rectangular plate."""
    thickness_m: float
    """The fin's thickness at its root."""
    tip_thickness_m: float
    """The fin's thickness at its tip."""
    position_m: float
    """The fin's centre along the tube, or from one edge of a base. Round a tube, it is an arc."""
    heat_rate_W: float
    """The heat that this fin gives off."""
    root_temperature_K: float
    """The mean temperature of the fin's root."""
    tip_temperature_K: float
    """The mean temperature of the fin's tip."""
    h_W_m2K: float | None
    """The mean film coefficient on the fin."""


class ResistanceRecord(Record):
    """One of the thermal resistances in series from the inside to the air."""

    name: str
    """The step, such as "inside film". "fins" holds the spreading at their roots, and "outside" the
    radiation. If "fins" would be negative, it is counted in "outside"."""
    resistance_K_W: float
    """The drop between two mean temperatures, over the heat of one tube."""
    share: float
    """This step's share of the whole resistance."""


class EstimateRecord(Record):
    """A hand method's fin efficiency, and its relative error against the solved one."""

    method: str
    """The name of the hand method."""
    efficiency: float
    """The fin efficiency that it gives. Where h varies over a fin, it takes the mean h."""
    error: float
    """Its relative error against the solved efficiency."""


class TransientRecord(Record):
    """A warm-up, at the times that the case asks for."""

    time_s: list[float]
    """The times that the case asks for."""
    heat_rate_W: list[float]
    """The heat given off at each time."""
    efficiency: list[float | None]
    """The fin efficiency at each time."""
    steady_after_s: float | None
    """When the heat rate comes, and stays, within 1 % of its greatest distance from the steady
    value."""
    steps: int
    """The number of time steps that were taken."""
    energy_imbalance: float
    """The relative error of the energy balance over the whole warm-up."""
    distance_m: list[float]
    """Distances from the root of the fin that gives off most."""
    heat_per_length_W_m: list[list[float]]
    """For each time, the heat that this fin gives off for each metre, at each distance."""
    impedance_time_s: list[float] = []
    """The times of the thermal impedance. Only an extrusion that starts at the air's temperature
    under a given heat has them."""
    impedance_K_W: dict[str, list[float]] = {}
    """By device, its junction's rise over its own power at those times, with all the devices on.
    Without devices it is that of "the heated surface"."""


class ProbeRecord(Record):
    """The temperature at a point that the case asks for."""

    name: str | None = None
    """The probe's name, if it has one."""
    position_m: list[float]
    """The point, in the coordinates in which it was given."""
    temperature_K: float | None
    """The steady temperature. Null if a search has moved the metal away from the point."""
    error_K: float | None
    """The estimated numerical error of that temperature. `mesh.tolerance` does not apply to it."""
    history_K: list[float] = []
    """The temperature at each time of a warm-up."""
    tolerance_range_K: tuple[float, float] | None = None
    """Of a named probe, its low and high temperature with all tolerances at their worst."""


class SourceRecord(Record):
    """One device: the temperatures of its footprint and its junction, and what causes their rise.

    The four rises add up to the junction's above the air that approaches.
    """

    name: str
    """The device's name."""
    power_W: float
    """The heat that the device gives the sink."""
    junction_temperature_K: float
    """The footprint's mean temperature, plus the power times the device's resistance."""
    junction_range_K: tuple[float, float] | None = None
    """The low and high junction temperature, for the uncertainty in h."""
    junction_tolerance_range_K: tuple[float, float] | None = None
    """The low and high junction temperature, with all tolerances at their worst."""
    max_temperature_K: float | None = None
    """The temperature that the junction can stand, as given."""
    margin_K: float | None = None
    """By how much the junction stays below `max_temperature_K`."""
    mean_temperature_K: float
    """The mean temperature of the device's footprint."""
    peak_temperature_K: float
    """The highest temperature in the device's footprint."""
    junction_rise_K: float
    """The rise of the junction above its footprint."""
    spreading_rise_K: float
    """The rise of the footprint above the mean of the fins' roots."""
    fins_rise_K: float
    """The rise of the fins' roots above the mean of all the cooled surface."""
    air_rise_K: float
    """The rise of the cooled surface above the air as it arrives."""
    error_K: float
    """The estimated numerical error of the junction's temperature."""
    history_K: list[float] = []
    """The junction's temperature at each time of a warm-up."""


class SensitivityRecord(Record):
    """The change that one input makes, to first order, if it is higher by its tolerance."""

    key: str
    """The input's dotted key."""
    tolerance: str
    """The tolerance of that input as the case gives it, such as "0.1 mm" or "5 %"."""
    heat_rate_W: float
    """The change in the heat rate, if the input is higher by its tolerance."""
    peak_temperature_K: float
    """The change in the peak temperature, if the input is higher by its tolerance."""
    probe_temperatures_K: list[float]
    """The like change at each named probe."""
    junction_temperatures_K: list[float] = []
    """The like change at each device's junction."""


class RegionRecord(Record):
    """One named volume of the user's own mesh."""

    name: str
    """The region's name in the mesh."""
    material: str | None
    """The name of its material, if that has one."""
    conductivity_W_mK: float
    """Its conductivity. Of a table, a typical value."""
    volume_m3: float
    """Its volume, in all the `copies`."""


class BoundaryRecord(Record):
    """One named surface of the user's own mesh, and the condition that it was given."""

    name: str
    """The surface's name in the mesh."""
    role: Literal["inside", "outside", "tip", "insulated"]
    """The condition that acts on it."""
    area_m2: float
    """Its area, in all the `copies`."""


class GeometryRecord(Record):
    """How a user's mesh was read. Volumes and areas are those of the whole body."""

    kind: Literal["revolved", "flat", "solid"]
    """Whether the mesh was taken as a section round an axis, a flat section or a solid."""
    axis: str
    """The mesh's coordinate that runs along the tube."""
    lowest_m: list[float]
    """The mesh's least x, y and z."""
    highest_m: list[float]
    """The mesh's greatest x, y and z."""
    cells: dict[str, int]
    """The number of cells in the file, by gmsh's name for their kind."""
    regions: list[RegionRecord]
    """Each named volume."""
    boundaries: list[BoundaryRecord]
    """Each named surface."""


class MeshRecord(Record):
    """The size of the finest mesh that was solved."""

    level: int
    """How many times the first mesh was refined."""
    cells: int
    """The number of cells. On a long tube they are those of one pitch of each zone."""
    unknowns: int
    """The number of unknown temperatures."""
    degree: int
    """The polynomial degree of the elements."""
    ranks: int
    """The number of MPI ranks that shared the solve."""
    fins_shown: tuple[int, int] | None = None
    """Of a long tube, the first and the last fin in the stored field, counted from 1."""
