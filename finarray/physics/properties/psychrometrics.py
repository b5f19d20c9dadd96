"""Water in the gas round the fins: how much it can hold, its dew point and its wet bulb.

A `ratio` is a humidity ratio, in kg of water for each kg of dry gas.

Gas and vapour are ideal, but for the enhancement of the vapour's pressure. CoolProp's `HAPropsSI`
would serve only air, only below 623 K, and one point at a time; the tests compare the two.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from finarray.common import Array
from finarray.conditions.outside import Humidity
from finarray.records.fluids import HumidityRecord

WATER, AIR, AIR_HEAT = 0.018015268, 0.02896546, 1006.0  # kg/mol, and J/(kg K)
VAPOUR_HEAT, LIQUID_HEAT, LATENT_AT_ZERO = 1860.0, 4186.0, 2501e3
FREEZING, COLDEST, HOTTEST = 273.15, 150.0, 480.0
_TRIPLE = 273.16
# ln(Pa) in powers of _TRIPLE / T - 1. Over water it is a fit to CoolProp's values, within 0.05 %.
# Over ice it is Murphy and Koop's (2005) short formula (recalled, not read).
_OVER_WATER, _OVER_ICE = (3.130315, 3.539889, -2.067845, -19.818813, 6.416637), -6143.7 / _TRIPLE


def vapour_pressure(kelvin: Any, pressure: float) -> Any:
    """Return water's saturation pressure [Pa] at this kelvin, in a gas at this pressure [Pa].

    Below 0 °C it is over ice, after D. M. Murphy and T. Koop, "Review of the vapour pressures of
    ice and supercooled water for atmospheric applications", Quarterly Journal of the Royal
    Meteorological Society 131 (2005) 1539-1565. The enhancement factor is the WMO's (recalled).
    """
    x = _TRIPLE / np.clip(kelvin, COLDEST, HOTTEST) - 1
    log = np.where(x > 0, _OVER_WATER[-1] + _OVER_ICE * x, np.polyval(_OVER_WATER, x))
    return (1.0016 + 3.15e-8 * pressure - 7.4 / max(pressure, 5e3)) * np.exp(log)


def latent_heat(kelvin: Any) -> Any:
    """Return water's latent heat of evaporation [J/kg] at this temperature [K]."""
    return LATENT_AT_ZERO - (LIQUID_HEAT - VAPOUR_HEAT) * (kelvin - FREEZING)


def ratio_at(gas: Humidity, vapour: Any) -> Any:
    """Return the humidity ratio at this partial pressure [Pa]; huge where water would boil."""
    return gas.molar_ratio * vapour / np.maximum(gas.pressure - vapour, 1e-6 * gas.pressure)


def saturated(gas: Humidity, kelvin: Any) -> Any:
    """Return the humidity ratio of the gas when it is saturated at this temperature [K]."""
    return ratio_at(gas, vapour_pressure(kelvin, gas.pressure))


def relative_humidity(gas: Humidity, kelvin: Any, ratio: Any) -> Any:
    return gas.pressure * ratio / (gas.molar_ratio + ratio) / vapour_pressure(kelvin, gas.pressure)


def _root(rising: Callable[[Any], Any]) -> Any:
    """Return the kelvin at which a rising function is zero, bisecting all entries at once."""
    low, high = np.array(COLDEST), np.array(HOTTEST)
    for _ in range(44):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def dew_point(gas: Humidity, ratio: Any) -> Any:
    """Return the dew point [K] at this humidity ratio. Below 0 °C it is the frost point."""
    return _root(lambda kelvin: saturated(gas, kelvin) - ratio)


def with_ratio(gas: Humidity, ratio: float) -> Humidity:
    """Return the same gas with another humidity ratio, and with the dew point of that."""
    return gas._replace(ratio=ratio, dew_point=float(dew_point(gas, ratio)))


def ratio_by_wet_bulb(gas: Humidity, kelvin: Any, bulb: Any) -> Any:
    """Return the humidity ratio from the dry and the wet bulb [K], by adiabatic saturation.

    Below 0 °C the bulb is ice.
    """
    latent = np.where(bulb < FREEZING, 2834e3, latent_heat(bulb))
    taken = latent * saturated(gas, bulb) - gas.dry_heat * (kelvin - bulb)
    return taken / (latent + VAPOUR_HEAT * (kelvin - bulb))


def wet_bulb(gas: Humidity, kelvin: float, ratio: float) -> float:
    """Return the wet bulb's temperature [K]. In fog it is the dry bulb's."""
    return min(float(_root(lambda bulb: ratio_by_wet_bulb(gas, kelvin, bulb) - ratio)), kelvin)


def record(gas: Humidity, kelvin: float) -> HumidityRecord:
    """Return the humidity of the gas at this temperature [K], for the result."""
    relative = float(relative_humidity(gas, kelvin, gas.ratio))
    return HumidityRecord(
        humidity_ratio=gas.ratio,
        relative_humidity=relative if kelvin <= HOTTEST else None,
        wet_bulb_K=wet_bulb(gas, kelvin, gas.ratio),
        dew_point_K=gas.dew_point if gas.ratio else None,
    )


def left_in_the_gas(latent: Any, water: Any, inlet: float) -> Any:
    """Return the watts of the gas's loss of enthalpy that are no loss of sensible heat.

    They are the latent heat, and what the vapour gave up on its way from the gas's `inlet`
    temperature to the surface's. That follows from how far the latent heat exceeds the inlet's.
    """
    beyond = latent - water * latent_heat(inlet)
    return latent + beyond * VAPOUR_HEAT / (LIQUID_HEAT - VAPOUR_HEAT)


def wet_share(below_dew: Array, weights: Array) -> float:
    """Return the wet share of a surface, from its kelvin below the dew point at weighted points."""
    levels, level = np.unique(np.round(below_dew.ravel(), 4), return_inverse=True)
    each = np.bincount(level, weights.ravel())
    levels, each = levels[each > 0], each[each > 0]
    dry = np.interp(0.0, levels, np.cumsum(each) - each / 2, left=0.0, right=each.sum())
    return min(max(1 - float(dry / each.sum()), 0.0), 1.0) if math.isfinite(dry) else 0.0
