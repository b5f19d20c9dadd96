"""The h and the friction of one phase that flows in a smooth, straight, round tube.

A `mass_flow` is that of one tube [kg/s], and a `diameter` is its bore [m]. The sources are:

H. Hausen, "Darstellung des Wärmeüberganges in Rohren durch verallgemeinerte Potenzbeziehungen",
Zeitschrift des VDI, Beiheft Verfahrenstechnik 4 (1943) 91-98.

V. Gnielinski, "New equations for heat and mass transfer in turbulent pipe and channel flow",
International Chemical Engineering 16 (1976) 359-368.

A. J. Ghajar and L. M. Tam, "Heat transfer measurements and correlations in the transition region
for a circular tube with three different inlet configurations", Experimental Thermal and Fluid
Science 8 (1994) 79-90 (recalled).

E. N. Sieder and G. E. Tate, "Heat transfer and pressure drop of liquids in tubes", Industrial and
Engineering Chemistry 28 (1936) 1429-1435.

S. W. Churchill, "Friction-factor equation spans all fluid-flow regimes", Chemical Engineering 84,
no. 24 (1977) 91-92.

D. C. Rennels and H. M. Hudson, Pipe Flow: A Practical and Comprehensive Guide, Wiley (2012).
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from finarray.analytic.ramp import smooth_step
from finarray.common import Array
from finarray.conditions.inside import Properties
from finarray.physics.properties.air import GRAVITY
from finarray.physics.ranges import beyond

SOURCE = "Hausen with Ghajar–Tam (laminar) and Gnielinski (turbulent), blended"
# Gnielinski (1976) found nine in ten measurements within 20 % (recalled, not read). The laminar
# range is our own. It holds the other published formulas; see docs/theory/inside.md.
TURBULENT_RANGE, LAMINAR_RANGE = (0.8, 1.2), (0.6, 1.5)
_LAMINAR, _TURBULENT = 2300.0, 4000.0  # the Reynolds numbers between which they are blended

_OF_CONSTANTS = " Constant properties leave out buoyancy and the viscosity at the wall."

# Losses in velocity heads, by Frank's count for a tube bundle (recalled, not read).
ENTRY_AND_EXIT, TURN_IN_A_HEADER = 1.5, 1.5


def reynolds(mass_flow: Array | float, diameter: float, fluid: Properties) -> Array:
    return np.asarray(4 * mass_flow / (np.pi * diameter * fluid.viscosity))


def turbulent_share(re: Array) -> Array:
    """Return the turbulent formula's weight: 0 up to Re 2,300, rising smoothly to 1 at 4,000."""
    return smooth_step((re - _LAMINAR) / (_TURBULENT - _LAMINAR))


def friction_factor(re: Array) -> Array:
    """Return Darcy's friction factor by Churchill's formula, which is smooth in all regimes.

    `fluids` has it too, but for one number at a time, and a bank has thousands.
    """
    fast = np.maximum(re, 100.0)  # below that it is 64 / Re, and its terms would overflow
    turbulent, between = (2.457 * 0.9 * np.log(fast / 7)) ** 16, (37530 / fast) ** 16
    return 8 * ((8 / fast) ** 12 + (turbulent + between) ** -1.5) ** (1 / 12) * fast / re


def friction(mass_flow: Array, diameter: float, fluid: Properties) -> Array:
    """Return the fall of pressure by friction [Pa/m], with the wall at the fluid's temperature."""
    flux = 4 * mass_flow / (np.pi * diameter**2)
    factor = friction_factor(reynolds(mass_flow, diameter, fluid))
    return factor * flux**2 / (2 * fluid.density * diameter)


def friction_correction(re: Array, viscosity_ratio: Array) -> Array:
    """Return Sieder and Tate's factor on a liquid's friction, from bulk over wall viscosity."""
    return viscosity_ratio ** (-0.25 + 0.11 * turbulent_share(re))


@lru_cache(maxsize=16)
def return_bend(diameter: float, radius: float) -> tuple[float, float]:
    """Return a half turn's loss by Rennels, as velocity heads and as metres of straight tube."""
    from fluids.fittings import bend_rounded

    low, high = (bend_rounded(diameter, 180.0, fd=fd, rc=radius) for fd in (0.01, 0.02))
    return 2 * low - high, 100 * (high - low) * diameter


class SinglePhaseFilm:
    """The film coefficient, as a mean over a tube that is heated from its entrance.

    Laminar, by Hausen: Nu = 3.66 + 0.0668 Gz / (1 + 0.04 Gz^(2/3)), with Gz = Re Pr d / L. In a
    horizontal tube buoyancy adds 1.24³ 0.025 Ra^(3/4) to Nu³, as in Ghajar and Tam (1994).
    Turbulent, by Gnielinski: Nu = (f/8) (Re - 1000) Pr / (1 + 12.7 sqrt(f/8) (Pr^(2/3) - 1)), with
    f = (0.79 ln Re - 1.64)^-2, for Pr 0.5 to 2,000 and Re up to 5e6.
    Hausen's and Gnielinski's are from `ht`. The blend is ours: a smooth step in Re, toward a value
    that is never below the laminar one.

    `fluid` has the bulk's properties. A `bias` of -1 or 1 gives the low or high end of the range.
    """

    def __init__(
        self,
        mass_flow: Array | float,
        diameter: float,
        length: float,
        fluid: Properties,
        bias: int = 0,
    ) -> None:
        from ht import laminar_entry_thermal_Hausen, turbulent_Gnielinski

        re, prandtl = reynolds(mass_flow, diameter, fluid), _prandtl(fluid)
        fast = np.maximum(re, _LAMINAR)
        self._laminar = laminar_entry_thermal_Hausen(re, prandtl, length, diameter)
        self._turbulent = turbulent_Gnielinski(fast, prandtl, (0.79 * np.log(fast) - 1.64) ** -2)
        self._share, self._per_nusselt = turbulent_share(re), fluid.conductivity / diameter
        self._rayleigh_per_density = (
            GRAVITY * diameter**3 * fluid.density * prandtl / fluid.viscosity**2
        )
        end = (bias + 1) // 2
        self._factors = (LAMINAR_RANGE[end], TURBULENT_RANGE[end]) if bias else (1.0, 1.0)

    def h(
        self,
        density_difference: Array | float = 0.0,
        viscosity_ratio: Array | float = 1.0,
        temperature_ratio: Array | float = 1.0,
    ) -> Array:
        """Return the film coefficient in W/(m² K).

        Args:
            density_difference: Between the fluid at the wall and the bulk, in a horizontal tube.
            viscosity_ratio: Of a liquid, the bulk's over the wall's. It counts to the power 0.14
                if laminar (Sieder and Tate). If turbulent, the power is 0.11 where the liquid is
                heated and 0.25 where it is cooled, as `ht.wall_factor_Nu` has it from W. M. Kays
                and M. E. Crawford, Convective Heat and Mass Transfer.
            temperature_ratio: Of a gas, the bulk's kelvin over the wall's. Where the gas is heated
                and turbulent it counts to the power 0.45 (Gnielinski).
        """
        rayleigh = self._rayleigh_per_density * np.abs(density_difference)
        laminar = np.cbrt(self._laminar**3 + 1.24**3 * 0.025 * rayleigh**0.75)
        laminar = self._factors[0] * laminar * viscosity_ratio**0.14
        power = np.where(viscosity_ratio < 1, 0.25, 0.11)  # a cold wall thickens the liquid
        turbulent = self._factors[1] * self._turbulent * viscosity_ratio**power
        turbulent = turbulent * np.minimum(temperature_ratio, 1.0) ** 0.45
        larger = (turbulent**16 + laminar**16) ** (1 / 16)
        return self._per_nusselt * (laminar + self._share * (larger - laminar))


def accuracy(re: Array) -> str:
    """Return the accuracy of h in words, for a tube with these Reynolds numbers along it."""
    laminar = f"{LAMINAR_RANGE[0] - 1:+.0%} to {LAMINAR_RANGE[1] - 1:+.0%}".replace("%", " %")
    if re.min() >= _TURBULENT:
        return "about ±20 %"
    return f"about {laminar}" + " where laminar" * bool(re.max() > _LAMINAR)


def _prandtl(fluid: Properties) -> Array:
    return np.asarray(fluid.viscosity * fluid.specific_heat / fluid.conductivity)


def warnings(mass_flow: Array, diameter: float, length: float, fluid: Properties) -> Iterator[str]:
    """Yield a warning for each doubt about h. `fluid` holds the properties all along the tube."""
    re, prandtl = reynolds(mass_flow, diameter, fluid), _prandtl(fluid)
    reached = f"Re runs from {re.min():.0f} to {re.max():.0f}"
    if re.max() > _LAMINAR and re.min() < _TURBULENT:
        yield (
            f"The flow inside is between laminar and turbulent, where its h is very uncertain: "
            f"{reached}."
        )
    elif re.max() <= _LAMINAR:
        left_out = "" if np.ptp(fluid.viscosity) else _OF_CONSTANTS
        yield f"The flow inside is laminar, where its h is uncertain: {reached}.{left_out}"
    if re.max() > _LAMINAR:
        outside = [
            *beyond("Re", re, 0, 5e6),
            *beyond("Pr", prandtl, 0.5, 2000),
            *beyond("length over bore", length / diameter, 10, np.inf),
        ]
        if outside:
            yield f"Gnielinski's correlation is used outside its range: {'; '.join(outside)}."
