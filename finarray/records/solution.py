"""A result as plain data. The names of its fields are the keys of result.json."""

from typing import Any, Literal

from pydantic import Field, computed_field

from finarray.records.fields import Fields
from finarray.records.fluids import (
    AirRecord,
    AlongRecord,
    BankRecord,
    DuctRecord,
    HumidityRecord,
    StreamRecord,
)
from finarray.records.metal import (
    EstimateRecord,
    FinRecord,
    GeometryRecord,
    MeshRecord,
    ProbeRecord,
    ResistanceRecord,
    SensitivityRecord,
    SourceRecord,
    TransientRecord,
)
from finarray.records.record import Record
from finarray.records.search import OptimizationRecord
from finarray.records.setup import SetupRecord

FORMAT = 1


class Solution(Record):
    """Everything that a solve found. In a bank, the top-level figures are the mean tube's."""

    format: int = Field(default=FORMAT, le=FORMAT)
    """The version of the result's format. Every later release opens format 1."""
    heat_rate_W: float
    """The heat that one tube gives off, by its fins and its bare surface. In a bank it is the mean
    tube's. It is negative if the tube takes heat in."""
    heat_rate_range_W: tuple[float, float] | None = None
    """The low and high `heat_rate_W`, for the uncertainty of the correlations that gave h."""
    range_leaves_out: list[str] = []
    """In words, what is not modelled and may take the answer out of its range, such as frost."""
    heat_tolerance_range_W: tuple[float, float] | None = None
    """The low and high `heat_rate_W`, with all tolerances at their worst together."""
    required_duty_W: float | None = None
    """The duty of all the tubes that `required` asks for, without a sign."""
    required_outlet_phase: Literal["liquid", "vapour", "two phases"] | None = None
    """The phase that a required outlet temperature means, for a fluid that may boil or condense."""
    overdesign: float | None = None
    """The surface to spare for what is `required`, as a fraction. It is negative if the part is too
    small."""
    overdesign_range: tuple[float, float] | None = None
    """The low and high overdesign, for the uncertainty in h."""
    convected_W: float
    """The part of `heat_rate_W` that leaves by convection."""
    radiated_W: float
    """The part of `heat_rate_W` that leaves by radiation."""
    latent_W: float | None = None
    """The part of `heat_rate_W` that is the latent heat of condensing water, with the same sign."""
    condensate_kg_s: float | None = None
    """The water that condenses out of the air."""
    sensible_heat_ratio: float | None = None
    """The sensible heat over the whole heat."""
    wet_share: float | None = None
    """The share of the outer surface that is wet."""
    humidity: HumidityRecord | None = None
    """The water in the air as it arrives."""
    effectiveness: float | None = None
    """The heat over that of the tube without fins, or for one fin alone of the ring under it. Null
    under a given heat, or with a warning if that tube cannot be solved."""
    efficiency: float | None
    """The fins' heat over what they would give off if each were wholly at its root's mean
    temperature."""
    fin_volume_m3: float | None = None
    """The volume of the fins on one tube, with any sleeve."""
    fin_mass_kg: float | None = None
    """The mass of the fins on one tube, with any sleeve. Null without a density."""
    wall_volume_m3: float | None = None
    """The volume of one tube's wall, or of the base."""
    total_mass_kg: float | None = None
    """The mass of all the metal: the fins and the wall, of every tube of a bank."""
    outside_area_m2: float | None = None
    """The area of one tube's fins, rims and bare surface. A sheet has no rim."""
    overall_U_W_m2K: float | None = None
    """The heat, latent heat included, over the outside area and the mean difference between the two
    fluids. Null under a given heat."""
    thermal_resistance_K_W: float | None = None
    """Of a heat sink: from the hottest metal to the air, or from the coldest where heat is drawn
    off."""
    inside_mean_temperature_K: float
    """The mean temperature of the surface through which the heat enters."""
    peak_temperature_K: float
    """The temperature of the hottest metal."""
    peak_temperature_range_K: tuple[float, float] | None = None
    """Under a given heat, the low and high peak temperature for the uncertainty in h."""
    peak_tolerance_range_K: tuple[float, float] | None = None
    """Under a given heat, the low and high peak temperature with all tolerances at their worst."""
    lowest_temperature_K: float
    """The temperature of the coldest metal."""
    error_estimate: float
    """The relative difference between the last two meshes. The finer is reported, so the true error
    is usually several times smaller. On a long tube, a bound on what its method leaves out is
    added."""
    energy_imbalance: float
    """The heat in less the heat out, relative to the heat. The two are found apart: from the fluid
    inside or the bore, and from the outer surface or the air."""
    warnings: list[str] = []
    """What a reader should doubt or know, with the gravest first."""
    optimization: OptimizationRecord | None = None
    """The search's objective and status, and simpler designs to compare. Null in a rating."""
    fins: list[FinRecord] = []
    """Each fin of one tube. The rest of `heat_rate_W` leaves the bare surface between them."""
    air: AirRecord | None = None
    """The h and the pressure drop outside, where they were computed."""
    bank: BankRecord | None = None
    """The duty of a whole bank, and the air that passes through it."""
    duct: DuctRecord | None = None
    """The air that a duct leads through an extrusion."""
    stream: StreamRecord | None = None
    """The fluid that flows inside."""
    resistances: list[ResistanceRecord] = []
    """The resistances in series from the inside to the air. Empty if heat flows both ways."""
    along: AlongRecord | None = None
    """Temperatures along the tube, with a stream or a profile. In a bank they are the mean
    tube's."""
    along_route: AlongRecord | None = None
    """Temperatures along the stream's whole way through several tubes. Of unequal circuits, the
    longest."""
    estimates: list[EstimateRecord] = []
    """The fin efficiency by hand methods, for comparison."""
    transient: TransientRecord | None = None
    """The warm-up or cool-down, if the case asks for one."""
    probes: list[ProbeRecord] = []
    """The temperature at each of the case's probes."""
    sources: list[SourceRecord] = []
    """Each device, in the order in which they were given."""
    sensitivities: list[SensitivityRecord] = []
    """The change that each tolerance makes, to first order."""
    governing_point: str | None = None
    """The operating point that the other keys describe. In a rating it has the least overdesign or
    the least margin of a junction; failing those it is the hottest under a given heat, or else has
    the least heat."""
    operating_points: list["OperatingPointRecord"] = []
    """A whole result for each operating point, with its `name` and its `weight`."""
    geometry: GeometryRecord | None = None
    """How a mesh of your own was read."""
    setup: SetupRecord | None = None
    """The part and its conditions as the solver took them. For a result that lacks it,
    `load_result` finds it from the stored case, and describes the physics of that release."""
    standard_flows: list[str] = []
    """In words, the conditions that each unit such as scfm was taken to mean."""
    assumed_sizes_m: dict[str, float] = {}
    """The sizes of waves or louvres that the case left out, by their keys."""
    mesh: MeshRecord
    """The size of the finest mesh that was solved."""
    case: dict[str, Any]
    """The input as it was understood, in SI. It loads again as a case."""
    design: dict[str, Any] | None = None
    """After a search, the best design as the data of a case, which `load_case` takes."""
    versions: dict[str, str]
    """The versions of finarray and of the libraries that it ran on."""
    fields: Fields | None = Field(default=None, exclude=True, repr=False)
    """The solved fields, which are stored in VTU files. Programs read them by `field`."""
    typed: dict[str, Any] | None = Field(default=None, exclude=True, repr=False)
    """The case as it was typed, for the report. It is not stored."""

    # In a bank some of the figures above are for one tube, and some for all. These say which.

    @computed_field  # type: ignore[prop-decorator]
    @property
    def tubes(self) -> int:
        """The number of tubes in the bank, or 1 if there is no bank."""
        return self.bank.tubes if self.bank else 1

    @computed_field  # type: ignore[prop-decorator]
    @property
    def heat_rate_per_tube_W(self) -> float:
        """The heat that one tube gives off: another name for `heat_rate_W`."""
        return self.heat_rate_W

    @computed_field  # type: ignore[prop-decorator]
    @property
    def total_heat_rate_W(self) -> float:
        """The heat that all the tubes give off. It belongs with `total_mass_kg`."""
        return self.bank.duty_W if self.bank else self.heat_rate_W

    @computed_field  # type: ignore[prop-decorator]
    @property
    def fin_mass_per_tube_kg(self) -> float | None:
        """The mass of the fins on one tube: another name for `fin_mass_kg`."""
        return self.fin_mass_kg

    @computed_field  # type: ignore[prop-decorator]
    @property
    def total_fin_mass_kg(self) -> float | None:
        """The mass of the fins on all the tubes."""
        return self.fin_mass_kg and self.fin_mass_kg * self.tubes


class OperatingPointRecord(Solution):
    """The solution at one operating point. Its `case` is that of the design at this point."""

    name: str
    """The operating point's name."""
    weight: float | None = None
    """Its share of all the weights, if the points have any."""


Solution.model_rebuild()
