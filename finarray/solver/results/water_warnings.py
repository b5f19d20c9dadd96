"""Warnings about water in the gas outside: frost, fog, carry-over, dew and flue gases."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray import measures
from finarray.caveats import missing_heat, unrated
from finarray.common import required
from finarray.conditions.outside import Correlated, Gas, GivenH, Mixture
from finarray.physics.outside.air_side import AirSide, air_side_of
from finarray.physics.properties import psychrometrics
from finarray.physics.properties.air import condenses_at
from finarray.solver.results.rating import Rating

_HIGHEST_DEW = 338.0  # K, at 1 atm. The weather's dew points and a boiler's lie below it.
# The face velocity [m/s] above which wet coils are known to shed water, in air of that density
# [kg/m³]. It is just above the trade's usual limit of 500 ft/min.
_CARRY_OVER, _STANDARD_DENSITY = 2.55, 1.2
_ACID_DEW = 423.0  # K: about the highest of a flue gas that holds sulphur


def water_warnings(rating: Rating) -> Iterator[str]:
    """Yield a warning for each effect of water or of a flue gas that the rating leaves out."""
    outside = rating.model.outside
    coldest = outside.temperature + rating.lowest_theta
    if rating.condensate and rating.condensate.water:
        yield from _wet_surface_warnings(rating, coldest)
    if isinstance(outside.convection, GivenH):
        return
    gas = outside.convection.gas
    if isinstance(gas.fluid, Mixture):
        yield from _flue_gas_warnings(rating, dict(gas.fluid.shares), gas.pressure, coldest)
    elif not (outside.humidity or gas.is_liquid):
        yield from _dew_warning(gas, outside.temperature, coldest)


def _wet_surface_warnings(rating: Rating, coldest: float) -> Iterator[str]:
    """Warn of frost, carry-over and fog. `coldest` is the metal's lowest temperature [K]."""
    outside = rating.model.outside
    if coldest < psychrometrics.FREEZING:
        yield unrated(
            f"The metal is as cold as {measures.temperature(coldest)}, so frost "
            "forms on it. That is not modelled: frost insulates the fins, and blocks the air.",
            "frost",
        )
    if not rating.air:
        return
    yield from _carry_over_warning(air_side_of(rating.model))
    stream, mixed = rating.air.state.stream, rating.air.state.mixed()
    gas, kelvin = required(outside.humidity), stream.state_at(mixed)[0]
    most = psychrometrics.relative_humidity(gas, kelvin, stream.ratio_at(mixed[1])).max()
    if most > 1.001:
        yield (
            f"The air is cooled past saturation, to a relative humidity of {most:.1%}, so it fogs. "
            "That is not modelled: it would leave a little warmer, with some of its water as mist."
        )


def _carry_over_warning(side: AirSide) -> Iterator[str]:
    """Warn if the air drags the water off a wet bank. The drag goes as density times speed²."""
    most = _CARRY_OVER * math.sqrt(_STANDARD_DENSITY / side.air.approaching.density)
    velocity = side.air.crossflow.velocity
    if velocity > most:
        speed = measures.shown().air_speed
        yield (
            f"At a face velocity of {speed.text(velocity, 3)}, water is likely to "
            f"be blown off the wet fins (carry-over). That begins at about {speed.text(most, 2)}. "
            "Enlarge the face, or allow for a droplet eliminator and its pressure drop."
        )


def _dew_warning(gas: Gas, ambient: float, coldest: float) -> Iterator[str]:
    """Warn if a gas that is taken as dry may condense on the `coldest` metal [K].

    Air, and a gas that is given by its properties, may be moist. Any other named gas is pure.
    """
    if isinstance(gas.fluid, str) and gas.fluid != "Air":
        if coldest < condenses_at(gas):
            yield unrated(
                f"The metal, at {measures.temperature(coldest)}, is below the dew point of "
                f"{gas.fluid} ({measures.temperature(condenses_at(gas))}). Condensation is left "
                "out.",
                "the gas that condenses",
            )
    elif coldest < min(ambient - 0.5, _HIGHEST_DEW * max(gas.pressure / 101325, 1) ** 0.08):
        yield unrated(
            f"The metal is as cold as {measures.temperature(coldest)}, which may "
            "be below the air's dew point, but the air is taken as dry. Give "
            "outside.relative_humidity, or a flue gas's composition as outside.fluid.",
            "any water that condenses",
        )


def _flue_gas_warnings(
    rating: Rating, shares: dict[str, float], pressure: float, coldest: float
) -> Iterator[str]:
    """Warn of acid dew, and of the gas's own radiation. `shares` are its mole fractions."""
    outside = rating.model.outside
    if "SulfurDioxide" in shares and coldest < _ACID_DEW:
        yield (
            "The gas holds sulphur, so acid may condense on metal that is colder than about "
            f"{measures.whole_degrees(_ACID_DEW)}. Only the water's dew point is rated."
        )
    if not (isinstance(outside.convection, Correlated) and "air" in rating.parts):
        return
    # By Hottel's charts, roughly. The gas between the tubes radiates to the fins' envelope.
    fins, bank = air_side_of(rating.model).channels.mean, outside.bank
    envelope, beam = float(fins.fin_diameter[0]), 1.0  # round a tube alone, in a duct of that size
    if bank:
        across = required(bank.pitch_normal)
        room = across * (bank.pitch_parallel or across) - math.pi / 4 * envelope**2
        beam = 3.6 * max(room, 0) / (math.pi * envelope) + 1.8 * float(fins.gap[0]) * bool(
            fins.length[0]
        )
    radiating = (shares.get("Water", 0) + shares.get("CarbonDioxide", 0)) * pressure / 1e5
    emissivity = min(0.4 * math.sqrt(radiating * beam), 0.6)
    kelvin = outside.temperature + (rating.air_theta + rating.outer_theta) / 2
    seen = min(math.pi * envelope * float((fins.pitch / fins.area)[0]), 1.0)
    share = 4 * Stefan_Boltzmann * emissivity * kelvin**3 * seen / rating.parts["air"].h_W_m2K
    if share > 0.03 and outside.temperature > psychrometrics.HOTTEST:
        yield missing_heat(
            "The gas's own radiation, from its water and CO₂, is left out. It would add roughly "
            f"{np.round(share, 2):.0%} to h.",
            1 + share,
        )
