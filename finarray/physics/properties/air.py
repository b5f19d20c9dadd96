"""Properties of the gas round the fins: CoolProp's, or the user's constants."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

from finarray import measures
from finarray.conditions.inside import Properties
from finarray.conditions.outside import Gas, Mixture
from finarray.errors import ConvergenceError, InputError
from finarray.physics.properties import gas_mixtures
from finarray.physics.properties.fluid_names import fluid_record, full_name
from finarray.physics.properties.fluids import coolprop
from finarray.records.fluids import FluidRecord

GRAVITY = 9.80665
_CRITICAL = 132.7  # K. Above this, air cannot condense at any pressure.


class Air(NamedTuple):
    """The properties of the gas round the fins at one state, in SI units."""

    density: float
    viscosity: float  # kinematic
    conductivity: float
    diffusivity: float
    buoyancy: float  # gravity times the expansion coefficient

    @property
    def prandtl(self) -> float:
        return self.viscosity / self.diffusivity

    @property
    def heat_per_volume(self) -> float:
        """The density times the specific heat [J/(m³ K)]."""
        return self.conductivity / self.diffusivity

    def rayleigh(self, excess: float, length: float) -> float:
        """Return the Rayleigh number of this length [m], at this excess [K] over the air."""
        return self.buoyancy * abs(excess) * length**3 / (self.viscosity * self.diffusivity)


def why_no_gas(temperature: float, gas: Gas) -> str | None:
    """Return what the fluid is at this temperature [K], in words, or None if it is a gas."""
    if not isinstance(gas.fluid, str):
        return None
    state = f"at {measures.temperature(temperature)} and {measures.pressure(gas.pressure)}"
    if gas.fluid == "Air":
        phase = _phase_of_air(temperature, gas.pressure)
        return None if phase == "gas" else f"air {state} is {phase}, not a gas"
    liquid = gas.fluid.startswith("INCOMP") or temperature <= condenses_at(gas)
    return f"{gas.fluid.removeprefix('INCOMP::')} {state} is not a gas" if liquid else None


def _phase_of_air(temperature: float, pressure: float) -> str:
    if temperature > _CRITICAL:
        return "gas"
    if temperature < 60:
        return "solid"
    # Air is a mixture: it starts to condense at its dew pressure, and ends at its bubble pressure.
    saturated = min(temperature, 132.5)  # where CoolProp's two curves end
    dew, bubble = (coolprop().PropsSI("P", "T", saturated, "Q", q, "Air") for q in (1, 0))
    if pressure < dew:
        return "gas"
    return "part liquid and part vapour" if pressure < bubble else "liquid"


@cache
def condenses_at(gas: Gas) -> float:
    """Return the kelvin below which a named fluid is no gas; too high under its triple point."""
    props = coolprop().PropsSI
    if gas.pressure >= props("pcrit", gas.fluid):
        return float(props("Tcrit", gas.fluid))
    if gas.pressure <= props("ptriple", gas.fluid):
        return float(props("Ttriple", gas.fluid))
    return float(props("T", "P", gas.pressure, "Q", 1, gas.fluid))


@cache
def _state_of(name: str) -> Any:
    return coolprop().AbstractState("HEOS", name)


@lru_cache(maxsize=64)
def air_at(temperature: float, gas: Gas) -> Air:
    """Return the properties, in SI, of the fluid outside at this temperature [K].

    With constant properties and no `Gas.expansion`, it expands as an ideal gas does.
    """
    hottest = _state_of(gas.fluid).Tmax() if isinstance(gas.fluid, str) else 2000
    coldest = 90.0 if gas.fluid == "Air" else 1.0
    if isinstance(gas.fluid, Mixture):
        coldest, hottest = gas_mixtures.KNOWN
    if not coldest <= temperature <= hottest:
        raise ConvergenceError(
            f"the air beside the surface would be at {measures.whole_degrees(temperature)}, "
            f"outside the {measures.whole_degrees(coldest)} to "
            f"{measures.whole_degrees(hottest)} for which its properties are known; check the "
            "inside conditions"
        )
    cause = why_no_gas(temperature, gas)
    if cause:
        raise InputError(f"outside: beside the surface, {cause}; give outside.h instead")
    given, expansion = _properties(gas, temperature)
    return Air(
        density=given.density,
        viscosity=given.viscosity / given.density,
        conductivity=given.conductivity,
        diffusivity=given.conductivity / (given.density * given.specific_heat),
        buoyancy=GRAVITY * expansion,
    )


def gas_record(temperature: float, gas: Gas) -> FluidRecord:
    """Return the gas's name and its properties at this temperature [K], for the result."""
    fluid = gas.fluid
    name = gas_mixtures.name_of(fluid) if isinstance(fluid, Mixture) else full_name(fluid)
    return fluid_record(name, _properties(gas, temperature)[0])


def _properties(gas: Gas, temperature: float) -> tuple[Properties, float]:
    """Return the four properties in SI, and the coefficient of expansion [1/K]."""
    name, pressure = gas.fluid, gas.pressure
    if isinstance(name, Mixture):
        mixed = gas_mixtures.properties(name, pressure, [temperature])[0, :4]
        return Properties(*mixed.tolist()), 1 / temperature
    if isinstance(name, Properties):
        return name, gas.expansion or 1 / temperature
    state = _state_of(name)
    try:
        state.update(coolprop().PT_INPUTS, pressure, temperature)
        found = Properties(state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity())
        return found, state.isobaric_expansion_coefficient()
    except ValueError:
        raise InputError(
            f"outside.fluid: CoolProp cannot give {name}'s properties at "
            f"{measures.temperature(temperature)}; "
            "give its density, specific_heat, viscosity and conductivity"
        ) from None
