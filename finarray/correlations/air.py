"""Properties of dry air, from CoolProp."""

from functools import lru_cache
from typing import NamedTuple

from finarray.errors import ConvergenceError, InputError

GRAVITY = 9.80665
_CRITICAL = 132.7  # K. Above this, air cannot condense at any pressure.


class Air(NamedTuple):
    density: float
    viscosity: float  # kinematic
    conductivity: float
    diffusivity: float
    buoyancy: float  # gravity times the expansion coefficient

    @property
    def prandtl(self) -> float:
        return self.viscosity / self.diffusivity

    def rayleigh(self, excess: float, length: float) -> float:
        return self.buoyancy * abs(excess) * length**3 / (self.viscosity * self.diffusivity)


def why_no_gas(temperature: float, pressure: float) -> str | None:
    """What air is at this kelvin and pressure, if it is not a gas."""
    if temperature > _CRITICAL:
        return None
    from CoolProp.CoolProp import PropsSI

    # Air is a mixture: it starts to condense at its dew pressure, and ends at its bubble pressure.
    saturated = min(max(temperature, 60.0), 132.5)  # the range of CoolProp's two curves
    dew, bubble = (PropsSI("P", "T", saturated, "Q", share, "Air") for share in (1, 0))
    if pressure < dew and temperature >= 60:
        return None
    phase = "part liquid and part vapour" if dew <= pressure < bubble else "liquid"
    phase = "solid" if temperature < 60 else phase
    return f"air at {temperature:.4g} K and {pressure / 1e5:.4g} bar is {phase}, not a gas"


@lru_cache(maxsize=64)
def air_at(temperature: float, pressure: float) -> Air:
    from CoolProp.CoolProp import PropsSI  # takes seconds to load

    if not 90 <= temperature <= 2000:
        raise ConvergenceError(
            f"the air beside the surface would be at {temperature:.0f} K, outside the 90 to 2000 K "
            "for which its properties are known; check the inside conditions"
        )
    cause = why_no_gas(temperature, pressure)
    if cause:
        raise InputError(f"outside: beside the surface, {cause}; give outside.h instead")
    density, viscosity, conductivity, heat = PropsSI(
        ["D", "V", "L", "C"], "T", temperature, "P", pressure, "Air"
    ).tolist()
    diffusivity = conductivity / (density * heat)
    return Air(density, viscosity / density, conductivity, diffusivity, GRAVITY / temperature)
