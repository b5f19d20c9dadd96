"""Results as plain data. The field names are the keys of result.json; docs/results.md has each."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import Field

from finarray.common import Array, Indices
from finarray.records.record import Record
from finarray.records.setup import SetupRecord

FORMAT = 1
Status = Literal["converged", "no-interior-optimum", "infeasible", "stopped"]


class FinRecord(Record):
    """One fin's sizes and solved figures. Only the sizes of its own outline are set."""

    length_m: float | None = None
    major_radius_m: float | None = None
    minor_radius_m: float | None = None
    width_m: float | None = None
    depth_m: float | None = None
    thickness_m: float
    tip_thickness_m: float
    position_m: float
    heat_rate_W: float
    root_temperature_K: float
    tip_temperature_K: float
    h_W_m2K: float | None


class FluidRecord(Record):
    """A fluid by its full name, and its properties where it enters."""

    name: str
    density_kg_m3: float
    specific_heat_J_kgK: float
    viscosity_Pa_s: float
    conductivity_W_mK: float


class AirRecord(Record):
    """The outside h and the air's pressure drop, with their sources, where h was not given."""

    h_W_m2K: float | None
    source: str
    accuracy: str
    reynolds: float | None = None
    rayleigh: float | None = None
    pressure_drop_Pa: float | None = None
    fluid: FluidRecord | None = None
    h_range_W_m2K: tuple[float, float] | None = None
    pressure_drop_range_Pa: tuple[float, float] | None = None
    pressure_drop_source: str | None = None
    pressure_drop_accuracy: str | None = None


class RowRecord(Record):
    """One row of a bank. The temperatures are those after it, mixed along its tubes."""

    duty_W: float
    outlet_temperature_K: float  # the air's
    stream_outlet_temperature_K: float | None = None
    stream_pass: int | None = None  # counted from 1; the first, if the row is split
    stream_last_pass: int | None = None
    tubes: int | None = None
    outlet_humidity_ratio: float | None = None


class FanRecord(Record):
    """The point where the fans' curve meets the system's. Flows are of all fans, at the inlet."""

    volume_flow_m3_s: float
    volume_flow_range_m3_s: tuple[float, float]
    system_flow_m3_s: list[float]  # with the next, the bank's curve of pressure drop
    system_pressure_Pa: list[float]
    system_band: tuple[float, float]  # factors on that pressure, at the ends of its range


class BankRecord(Record):
    """The duty of a whole bank of tubes, and the air that passes through it."""

    duty_W: float
    outlet_temperature_K: float  # the air's, mixed
    fan_power_W: float | None = None
    mass_flow_kg_s: float  # the air's
    tubes: int
    rows: list[RowRecord]  # from the one that the air meets first
    effectiveness: float | None = None
    mean_temperature_difference_K: float | None = None
    face_velocity_m_s: float | None = None
    fan_power_range_W: tuple[float, float] | None = None
    fan: FanRecord | None = None
    outlet_humidity_ratio: float | None = None
    outlet_wet_bulb_K: float | None = None
    outlet_relative_humidity: float | None = None


class DuctRecord(Record):
    """The air that a duct leads through an extrusion. Its flow and speed are those at the inlet."""

    volume_flow_m3_s: float
    mass_flow_kg_s: float
    face_velocity_m_s: float  # ahead of the fins
    outlet_temperature_K: float  # mixed
    gap_shares: list[float]  # of the air: before the first fin, and then after each
    fan_power_W: float
    fan_power_range_W: tuple[float, float]
    fan: FanRecord | None = None


class HumidityRecord(Record):
    """The water in the air as it arrives."""

    humidity_ratio: float
    relative_humidity: float | None  # None in a gas that is too hot for that to mean anything
    wet_bulb_K: float
    dew_point_K: float | None  # None if there is no water


class PhasesRecord(Record):
    """The phases of a stream that may boil or condense, as shares of the tubes' length."""

    vapour_share: float
    two_phase_share: float
    liquid_share: float
    inlet_quality: float | None
    inlet_saturation_K: float
    outlet_saturation_K: float  # of a blend: the dew point if superheated, or the bubble point
    outlet_pressure_Pa: float


class StreamRecord(Record):
    """The fluid that flows through the tubes: its inlet, outlet, h and pressure drop."""

    outlet_temperature_K: float
    inlet_temperature_K: float
    h_W_m2K: float  # the mean, without fouling
    source: str  # of that h
    pressure_drop_Pa: float  # by friction in the straight tubes
    total_pressure_drop_Pa: float | None = None
    mass_flow_kg_s: float | None = None
    velocity_m_s: float | None = None  # in one tube, at the inlet
    outlet_quality: float | None = None
    accuracy: str | None = None
    reynolds: float | None = None  # the mean
    condensate_kg_s: float | None = None
    fluid: FluidRecord | None = None
    subcooling_K: float | None = None
    superheat_K: float | None = None
    phases: PhasesRecord | None = None


class ResistanceRecord(Record):
    """One of the thermal resistances in series from the inside to the air."""

    name: str
    resistance_K_W: float
    share: float


class AlongRecord(Record):
    """Temperatures along the tube. The wall's is that of its inside surface."""

    position_m: list[float]
    fluid_temperature_K: list[float]
    wall_temperature_K: list[float]


class EstimateRecord(Record):
    """A hand method's fin efficiency, and its relative error against the solved one."""

    method: str
    efficiency: float
    error: float


class TransientRecord(Record):
    """A warm-up, at the times that the case asks for."""

    time_s: list[float]
    heat_rate_W: list[float]
    efficiency: list[float | None]
    steady_after_s: float | None
    steps: int
    energy_imbalance: float
    distance_m: list[float]
    heat_per_length_W_m: list[list[float]]
    # Of an extrusion that warms up from the air's temperature under a given heat: the rise for each
    # watt against time, by the device's name. Without devices it is that of "the heated surface".
    impedance_time_s: list[float] = []
    impedance_K_W: dict[str, list[float]] = {}


class ProbeRecord(Record):
    """The temperature at a point that the case asks for."""

    name: str | None = None
    position_m: list[float]
    temperature_K: float | None  # None if a search has moved the metal away from it
    error_K: float | None  # numerical, as estimated
    history_K: list[float] = []  # at the times of the transient
    tolerance_range_K: tuple[float, float] | None = None  # of a named probe


class SourceRecord(Record):
    """One device: the temperatures of its footprint and its junction, and what causes their rise.

    The four rises add up to the junction's above the air that approaches.
    """

    name: str
    power_W: float
    junction_temperature_K: float  # the footprint's mean, plus the power times the resistance
    junction_range_K: tuple[float, float] | None = None  # for the uncertainty in h
    junction_tolerance_range_K: tuple[float, float] | None = None
    max_temperature_K: float | None = None
    margin_K: float | None = None  # by which the junction stays below that
    mean_temperature_K: float
    peak_temperature_K: float
    junction_rise_K: float  # above the footprint
    spreading_rise_K: float  # of the footprint, above the mean of the surface that bears the fins
    fins_rise_K: float  # of that surface, above the mean of all the surface that is cooled
    air_rise_K: float  # of that, above the air
    error_K: float  # numerical, as estimated
    history_K: list[float] = []  # of the junction, at the times of the transient


class SensitivityRecord(Record):
    """The change that one input makes, to first order, if it is higher by its tolerance."""

    key: str
    tolerance: str  # as it was typed
    heat_rate_W: float
    peak_temperature_K: float
    probe_temperatures_K: list[float]  # of the named probes
    junction_temperatures_K: list[float] = []


class RegionRecord(Record):
    """One named volume of the user's own mesh."""

    name: str
    material: str | None  # its name, if it has one
    conductivity_W_mK: float  # from a table, a typical one
    volume_m3: float


class BoundaryRecord(Record):
    """One named surface of the user's own mesh, and the condition that it was given."""

    name: str
    role: Literal["inside", "outside", "tip", "insulated"]
    area_m2: float


class GeometryRecord(Record):
    """How a user's mesh was read. Volumes and areas are those of the whole body."""

    kind: Literal["revolved", "flat", "solid"]
    axis: str
    lowest_m: list[float]  # along the mesh's own x, y and z
    highest_m: list[float]
    cells: dict[str, int]  # in the file, by gmsh's name for their kind
    regions: list[RegionRecord]
    boundaries: list[BoundaryRecord]


class MeshRecord(Record):
    """The size of the finest mesh that was solved."""

    level: int
    cells: int
    unknowns: int
    degree: int
    ranks: int
    # The first and the last fin in the fields, counted from 1, if the tube was not meshed whole.
    fins_shown: tuple[int, int] | None = None


class ComparisonRecord(Record):
    """A design to compare a search's best with, solved to the same tolerance."""

    value: float
    heat_rate_W: float
    fin_volume_m3: float
    fin_mass_kg: float | None
    peak_temperature_K: float
    count: int
    meets_limits: bool
    total_mass_kg: float | None = None
    design: dict[str, Any] | None = None  # as a case; None for the start


class LimitRecord(Record):
    """One limit of a search, and the value that the design reaches, in SI."""

    limit: float
    value: float
    met: bool
    active: bool
    worth: float | None  # change in the objective for one SI unit more of the limit
    point: str | None = None  # the operating point at which it is hardest to meet


class OptimizationRecord(Record):
    """What a search sought, how it ended, and how its design compares with others."""

    method: str
    objective: str
    value: float
    status: Status
    evaluations: int
    seconds: float
    at_bounds: list[str]
    notes: list[str]
    limits: dict[str, LimitRecord]
    watts_per_kg: float | None = None
    rounding_cost: float | None = None
    outside_range: list[str] = []  # what lies outside the range of the air side's correlations
    start: ComparisonRecord | None = None
    equal: ComparisonRecord | None = None
    taper: ComparisonRecord | None = None  # the best plain taper, if the profile was free
    at: str | None = None  # the probe whose temperature the objective is
    gain_over_equal: float | None = None  # a share of the objective; of a temperature, of its rise
    uncertainty: float | None = None  # of the objective, as such a share
    history: list[float] = Field(default=[], exclude=True)


@dataclass(frozen=True, eq=False)
class SampledField:
    """Fields at the nodes of small plain cells, for files and pictures."""

    points: Array
    cells: Indices
    cell_type: str  # as meshio names it
    values: dict[str, Array]

    @property
    def in_space(self) -> Array:
        """The points, with three coordinates each."""
        return np.pad(self.points, ((0, 0), (0, 3 - self.points.shape[1])))


@dataclass(frozen=True, eq=False)
class Fields:
    """The solved fields of a result, which are stored in VTU files and not in result.json."""

    metal: SampledField
    air: SampledField | None = None
    series: tuple[Array, ...] = ()  # the metal's temperatures at the transient's times
    dew_point: float | None = None  # K, of the air round the metal, if that may be wet


class Solution(Record):
    """Everything that a solve found. In a bank, the top-level figures are the mean tube's."""

    format: int = Field(default=FORMAT, le=FORMAT)
    heat_rate_W: float
    heat_rate_range_W: tuple[float, float] | None = None
    range_leaves_out: list[str] = []
    heat_tolerance_range_W: tuple[float, float] | None = None
    required_duty_W: float | None = None
    required_outlet_phase: Literal["liquid", "vapour", "two phases"] | None = None
    overdesign: float | None = None
    overdesign_range: tuple[float, float] | None = None
    convected_W: float
    radiated_W: float
    latent_W: float | None = None
    condensate_kg_s: float | None = None
    sensible_heat_ratio: float | None = None
    wet_share: float | None = None
    humidity: HumidityRecord | None = None
    effectiveness: float | None = None
    efficiency: float | None
    fin_volume_m3: float | None = None
    fin_mass_kg: float | None = None
    wall_volume_m3: float | None = None
    total_mass_kg: float | None = None
    outside_area_m2: float | None = None
    overall_U_W_m2K: float | None = None
    thermal_resistance_K_W: float | None = None
    inside_mean_temperature_K: float
    peak_temperature_K: float
    peak_temperature_range_K: tuple[float, float] | None = None
    peak_tolerance_range_K: tuple[float, float] | None = None
    lowest_temperature_K: float
    error_estimate: float
    energy_imbalance: float
    warnings: list[str] = []
    optimization: OptimizationRecord | None = None
    fins: list[FinRecord] = []
    air: AirRecord | None = None
    bank: BankRecord | None = None
    duct: DuctRecord | None = None
    stream: StreamRecord | None = None
    resistances: list[ResistanceRecord] = []
    along: AlongRecord | None = None
    along_route: AlongRecord | None = None
    estimates: list[EstimateRecord] = []
    transient: TransientRecord | None = None
    probes: list[ProbeRecord] = []
    sources: list[SourceRecord] = []
    sensitivities: list[SensitivityRecord] = []
    governing_point: str | None = None  # the operating point that the other keys describe
    operating_points: list["OperatingPointRecord"] = []
    geometry: GeometryRecord | None = None
    setup: SetupRecord | None = None
    standard_flows: list[str] = []  # the conditions that each unit such as scfm was taken to mean
    assumed_sizes_m: dict[str, float] = {}  # of waves or louvres, where the case left them out
    mesh: MeshRecord
    case: dict[str, Any]
    design: dict[str, Any] | None = None
    versions: dict[str, str]
    fields: Fields | None = Field(default=None, exclude=True, repr=False)
    typed: dict[str, Any] | None = Field(default=None, exclude=True, repr=False)  # the case's text


class OperatingPointRecord(Solution):
    """The solution at one operating point. Its `case` is that of the design at this point."""

    name: str
    weight: float | None = None  # as a share of all the weights


Solution.model_rebuild()
