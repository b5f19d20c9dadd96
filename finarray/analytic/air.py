"""Properties of dry air, from CoolProp."""

from functools import lru_cache
from typing import NamedTuple

from finarray.errors import ConvergenceError

GRAVITY = 9.80665


class Air(NamedTuple):
    density: float
    viscosity: float  # kinematic
    conductivity: float
    diffusivity: float
    buoyancy: float  # gravity times the expansion coefficient

    @property
    def prandtl(self) -> float:
        return self.viscosity / self.diffusivity

    def rayleigh(self, rise: float, length: float) -> float:
        return self.buoyancy * abs(rise) * length**3 / (self.viscosity * self.diffusivity)


@lru_cache(maxsize=64)
def air_at(temperature: float, pressure: float) -> Air:
    from CoolProp.CoolProp import PropsSI  # takes seconds to load

    if not 90 <= temperature <= 2000:
        raise ConvergenceError(
            f"the air beside the surface would be at {temperature:.0f} K, outside the 90 to 2000 K "
            "for which its properties are known; check the inside conditions"
        )
    density, viscosity, conductivity, heat = PropsSI(
        ["D", "V", "L", "C"], "T", temperature, "P", pressure, "Air"
    ).tolist()
    diffusivity = conductivity / (density * heat)
    return Air(density, viscosity / density, conductivity, diffusivity, GRAVITY / temperature)
