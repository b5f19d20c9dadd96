"""Turns the keys for humidity and flue gas into a mixture of gases and its water content."""

from functools import lru_cache

from finarray import measures
from finarray.case.schema import Case
from finarray.common import MissingValue, required
from finarray.conditions.outside import Humidity, Mixture
from finarray.physics.properties import gas_mixtures, psychrometrics

MOST_WATER = 0.9  # by mole. The model of condensation from a gas fails in nearly pure steam.


def mixture_of(case: Case) -> Mixture | None:
    """Return the composition of a flue gas or of moist air, or None for any other gas."""
    shares = case.outside.fluid.shares if case.outside.fluid else {}
    if shares:
        total = sum(shares.values())
        return Mixture(tuple((gas_mixtures.GASES[key], x / total) for key, x in shares.items()))
    humidity = humidity_of(case)
    if not (humidity and humidity.ratio):
        return None
    water = humidity.ratio / (humidity.molar_ratio + humidity.ratio)
    return Mixture((("Air", 1 - water), ("Water", water)))


def humidity_of(case: Case) -> Humidity | None:
    """Return the water in the gas outside, or None if the case gives none.

    Raises MissingValue if there is no such state, and `why_impossible` then gives the cause.
    """
    typed = case.outside
    if typed.fluid and typed.fluid.shares:
        return _flue_gas_humidity(required(mixture_of(case)), typed.air_pressure)
    if not typed.humidity:
        return None
    try:
        return _air_humidity(
            *next(iter(typed.humidity.items())), typed.temperature, typed.air_pressure
        )
    except ValueError as error:
        raise MissingValue(error) from None


def why_impossible(case: Case, key: str) -> str | None:
    """Return why the air cannot have the humidity given under `key`, or None if it can."""
    typed = case.outside
    try:
        _air_humidity(key, typed.humidity[key], typed.temperature, typed.air_pressure)
    except ValueError as error:
        return str(error)
    return None


@lru_cache(maxsize=64)
def _flue_gas_humidity(mixture: Mixture, pressure: float) -> Humidity | None:
    water = dict(mixture.shares).get("Water", 0.0)
    if not 0 < water < 1:
        return None
    rest = Mixture(tuple((name, x / (1 - water)) for name, x in mixture.shares if name != "Water"))
    heat = float(gas_mixtures.properties(rest, pressure, [300.0])[0, 1])
    dry = Humidity(0.0, 0.0, pressure, psychrometrics.WATER / gas_mixtures.molar_mass(rest), heat)
    return psychrometrics.with_ratio(dry, dry.molar_ratio * water / (1 - water))


@lru_cache(maxsize=64)
def _air_humidity(key: str, value: float, kelvin: float, pressure: float) -> Humidity:
    molar_ratio = psychrometrics.WATER / psychrometrics.AIR
    dry = Humidity(0.0, 0.0, pressure, molar_ratio, psychrometrics.AIR_HEAT)
    if key in ("wet_bulb", "dew_point") and value > kelvin + 1e-9:
        raise ValueError(f"is above the dry bulb, {measures.temperature(kelvin)}")
    if key == "relative_humidity" and value and kelvin > psychrometrics.HOTTEST:
        raise ValueError("means little in air so hot; give dew_point or humidity_ratio")
    most = psychrometrics.vapour_pressure(kelvin, pressure)
    ratio = {
        "relative_humidity": lambda: psychrometrics.ratio_at(dry, value * most),
        "wet_bulb": lambda: psychrometrics.ratio_by_wet_bulb(dry, kelvin, value),
        "dew_point": lambda: psychrometrics.saturated(dry, value),
        "humidity_ratio": lambda: value,
    }[key]()
    if ratio < 0:
        least = measures.temperature(psychrometrics.wet_bulb(dry, kelvin, 0.0))
        raise ValueError(f"is below that of air with no water at all, {least}")
    if ratio > (full := float(psychrometrics.saturated(dry, kelvin))) * 1.005:
        raise ValueError(f"is above that of saturated air, {full:.4g} or {1e3 * full:.4g} g/kg")
    if ratio / (molar_ratio + ratio) > MOST_WATER:
        raise ValueError(f"would make the air more than {MOST_WATER:.0%} steam, at this pressure")
    return psychrometrics.with_ratio(dry, min(float(ratio), full))
