"""The parts of a result that describe the air outside and the fluid inside."""

from finarray.records.record import Record


class FluidRecord(Record):
    """A fluid by its full name, and its properties where it enters."""

    name: str
    """The fluid's full name."""
    density_kg_m3: float
    """The density at the inlet."""
    specific_heat_J_kgK: float
    """The specific heat at the inlet."""
    viscosity_Pa_s: float
    """The dynamic viscosity at the inlet."""
    conductivity_W_mK: float
    """The thermal conductivity at the inlet."""


class AirRecord(Record):
    """The outside h and the air's pressure drop, with their sources, where h was not given."""

    h_W_m2K: float | None
    """The mean film coefficient outside."""
    source: str
    """The correlation or method that gave h."""
    accuracy: str
    """How sure that h is, in words."""
    reynolds: float | None = None
    """The Reynolds number, as the correlation defines it."""
    rayleigh: float | None = None
    """The Rayleigh number of still air, as the correlation defines it."""
    pressure_drop_Pa: float | None = None
    """The air's loss of pressure across a bank, or through a duct."""
    fluid: FluidRecord | None = None
    """The air or other gas, and its properties where it arrives."""
    h_range_W_m2K: tuple[float, float] | None = None
    """The low and high h between which nine measurements in ten should lie."""
    pressure_drop_range_Pa: tuple[float, float] | None = None
    """The low and high pressure drop between which nine in ten should lie."""
    pressure_drop_source: str | None = None
    """The correlation that gave the pressure drop."""
    pressure_drop_accuracy: str | None = None
    """How sure that pressure drop is, in words."""


class RowRecord(Record):
    """One row of a bank. The temperatures are those after it, mixed along its tubes."""

    duty_W: float
    """The heat that all the tubes of this row give off."""
    outlet_temperature_K: float
    """The air's temperature after this row, mixed along its tubes."""
    stream_outlet_temperature_K: float | None = None
    """The mixed temperature of the fluid inside that leaves this row."""
    stream_pass: int | None = None
    """The tube-side pass of this row, counted from 1. If it is split, the first."""
    stream_last_pass: int | None = None
    """The last tube-side pass in this row."""
    tubes: int | None = None
    """The number of tubes in this row."""
    outlet_humidity_ratio: float | None = None
    """The air's mass of water for each mass of dry air, after this row."""


class FanRecord(Record):
    """The point where the fans' curve meets the system's. Flows are of all fans, at the inlet."""

    volume_flow_m3_s: float
    """The flow of all the fans at the operating point, at the inlet."""
    volume_flow_range_m3_s: tuple[float, float]
    """The low and high flow, for the uncertainty in the pressure drop."""
    system_flow_m3_s: list[float]
    """The flows of the system's curve."""
    system_pressure_Pa: list[float]
    """The pressure drop of the bank or duct at each of those flows."""
    system_band: tuple[float, float]
    """The low and high factor on the system's pressure drop, at the ends of its range."""


class BankRecord(Record):
    """The duty of a whole bank of tubes, and the air that passes through it."""

    duty_W: float
    """The heat that all the tubes give off. It is negative if they take heat in."""
    outlet_temperature_K: float
    """The air's mixed temperature after the last row."""
    fan_power_W: float | None = None
    """The fans' power. Without `fan_efficiency` it is the power given to the air."""
    mass_flow_kg_s: float
    """The air's mass flow."""
    tubes: int
    """The number of tubes in the bank."""
    rows: list[RowRecord]
    """Each row of tubes, from the one that the air meets first."""
    effectiveness: float | None = None
    """The air's gain of heat over the most that the two inlets allow. Null under a given heat."""
    mean_temperature_difference_K: float | None = None
    """The duty over UA. Null under a given heat."""
    face_velocity_m_s: float | None = None
    """The air's speed ahead of the bank."""
    fan_power_range_W: tuple[float, float] | None = None
    """The low and high fan power, for the uncertainty in the pressure drop."""
    fan: FanRecord | None = None
    """The fans' operating point, if the case gives a fan curve."""
    outlet_humidity_ratio: float | None = None
    """The leaving air's mass of water for each mass of dry air."""
    outlet_wet_bulb_K: float | None = None
    """The leaving air's wet-bulb temperature."""
    outlet_relative_humidity: float | None = None
    """The leaving air's relative humidity, from 0 to 1."""


class DuctRecord(Record):
    """The air that a duct leads through an extrusion. Its flow and speed are those at the inlet."""

    volume_flow_m3_s: float
    """The air's volume flow at the inlet."""
    mass_flow_kg_s: float
    """The air's mass flow."""
    face_velocity_m_s: float
    """The air's speed in the duct ahead of the fins."""
    outlet_temperature_K: float
    """The air's mixed temperature after the fins."""
    gap_shares: list[float]
    """The share of the air that passes before the first fin, and then after each fin."""
    fan_power_W: float
    """The fans' power. Without `fan_efficiency` it is the power given to the air."""
    fan_power_range_W: tuple[float, float]
    """The low and high fan power, for the uncertainty in the pressure drop."""
    fan: FanRecord | None = None
    """The fans' operating point, if the case gives a fan curve."""


class HumidityRecord(Record):
    """The water in the air as it arrives."""

    humidity_ratio: float
    """The mass of water for each mass of dry air."""
    relative_humidity: float | None
    """The relative humidity, from 0 to 1. Null if the gas is too hot to be saturated."""
    wet_bulb_K: float
    """The wet-bulb temperature."""
    dew_point_K: float | None
    """The dew point. Null if there is no water."""


class PhasesRecord(Record):
    """The phases of a stream that may boil or condense, as shares of the tubes' length."""

    vapour_share: float
    """The share of the tubes' length that holds only vapour."""
    two_phase_share: float
    """The share of the tubes' length in which the fluid boils or condenses."""
    liquid_share: float
    """The share of the tubes' length that holds only liquid."""
    inlet_quality: float | None
    """The vapour's share of the mass at the inlet. Null in one phase."""
    inlet_saturation_K: float
    """The saturation temperature at the inlet's pressure."""
    outlet_saturation_K: float
    """The saturation temperature at the outlet's pressure. For a blend it is the dew point if the
    outlet is superheated, and otherwise the bubble point."""
    outlet_pressure_Pa: float
    """The absolute pressure at the outlet."""


class StreamRecord(Record):
    """The fluid that flows through the tubes: its inlet, outlet, h and pressure drop."""

    outlet_temperature_K: float
    """The fluid's mixed temperature where it leaves."""
    inlet_temperature_K: float
    """The fluid's temperature where it enters."""
    h_W_m2K: float
    """The mean film coefficient inside, without fouling."""
    source: str
    """The correlation that gave that h."""
    pressure_drop_Pa: float
    """The loss of pressure by friction in the smooth, straight tubes."""
    total_pressure_drop_Pa: float | None = None
    """The loss with entries, exits, headers, bends and acceleration. Steam regains pressure as it
    slows, so its total may be the smaller."""
    mass_flow_kg_s: float | None = None
    """The mass flow through all the tubes together."""
    velocity_m_s: float | None = None
    """The speed in one tube at the inlet. If circuits differ, it is their mean."""
    outlet_quality: float | None = None
    """The vapour's share of the mass at the outlet. Null in one phase."""
    accuracy: str | None = None
    """How sure the h inside is, in words."""
    reynolds: float | None = None
    """The mean Reynolds number in the tubes."""
    condensate_kg_s: float | None = None
    """The saturated steam that condenses."""
    fluid: FluidRecord | None = None
    """The fluid, and its properties where it enters."""
    subcooling_K: float | None = None
    """How far the leaving liquid is below its saturation temperature."""
    superheat_K: float | None = None
    """How far the leaving vapour is above its saturation temperature."""
    phases: PhasesRecord | None = None
    """Where the fluid is vapour, liquid or both, if it may boil or condense."""


class AlongRecord(Record):
    """Temperatures along the tube. The wall's is that of its inside surface."""

    position_m: list[float]
    """Distances from the inlet end."""
    fluid_temperature_K: list[float]
    """The temperature of the fluid inside, or the given one, at each position."""
    wall_temperature_K: list[float]
    """The temperature of the wall's inside surface at each position."""
