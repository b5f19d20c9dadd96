"""The units in which results and messages are shown. The files keep SI, whichever these are."""

import math
from typing import Any, NamedTuple, Protocol

# In SI. SciPy has these too, but is slow to load for a case that is only going to be refused.
_MINUTE, _HOUR, _INCH, _FOOT = 60, 3600, 0.0254, 0.3048
_POUND, _BTU, _DEGREE_F, _GRAVITY = 0.45359237, 1055.05585262, 5 / 9, 9.80665
_PSI = _POUND * _GRAVITY / _INCH**2


class Unit(NamedTuple):
    """A unit to show a figure in, and its conversion from SI."""

    name: str
    size: float = 1.0  # of one such unit, in SI
    zero: float = 0.0  # the SI value at which it reads zero
    # Other units for the same quantity, each with the range of sizes [SI] that it fits.
    others: tuple[tuple["Unit", float, float], ...] = ()

    def of(self, value: Any) -> Any:
        """Convert a number or an array from SI to this unit."""
        return (value - self.zero) / self.size

    def fitted(self, value: float) -> "Unit":
        """Return the unit that suits an SI value of this size, such as kW for 20,000 W."""
        found = next((unit for unit, low, high in self.others if low <= abs(value) < high), self)
        return Unit(found.name, math.copysign(found.size, self.size), found.zero)

    def text(self, value: float, digits: int = 3) -> str:
        """Return an SI value with the unit that fits it, to at most so many significant digits."""
        unit = self.fitted(float(f"{value:.{digits}g}"))
        return f"{short(unit.of(value), digits)} {unit.name}"


def _prefixed(name: str, **factors: float) -> Unit:
    """Return an SI unit that takes each of these prefixes from its factor to 1,000 times that."""
    others = ((Unit(prefix + name, size), size, 1e3 * size) for prefix, size in factors.items())
    return Unit(name, others=tuple(others))


_WATT, _PASCAL = _prefixed("W", m=1e-3, k=1e3, M=1e6), _prefixed("Pa", k=1e3, M=1e6)
_CELSIUS = Unit("°C", zero=273.15)


class Display(NamedTuple):
    """The unit in which each kind of figure is shown. The defaults are metric."""

    size: Unit = Unit("mm", 1e-3)
    length: Unit = Unit("m")
    area: Unit = Unit("m²", others=((Unit("cm²", 1e-4), 1e-9, 0.1),))
    small_area: Unit = Unit("cm²", 1e-4)
    volume: Unit = Unit("cm³", 1e-6, others=((Unit("L", 1e-3), 1e-2, math.inf),))
    mass: Unit = Unit("kg", others=((Unit("g", 1e-3), 1e-9, 1),))
    mass_flow: Unit = Unit("kg/h", 1 / _HOUR)
    gas_flow: Unit = Unit("m³/h", 1 / _HOUR)
    liquid_flow: Unit = Unit("m³/h", 1 / _HOUR)
    heat: Unit = _WATT
    temperature: Unit = _CELSIUS
    difference: Unit = Unit("K")
    h: Unit = Unit("W/(m² K)")
    conductivity: Unit = Unit("W/(m K)")
    resistance: Unit = Unit("m² K/W")
    thermal_resistance: Unit = Unit("K/W")
    pressure: Unit = _PASCAL
    absolute_pressure: Unit = Unit("bara", 1e5)
    air_pressure: Unit = _PASCAL
    speed: Unit = Unit("m/s")
    air_speed: Unit = Unit("m/s")
    power: Unit = _WATT
    density: Unit = Unit("kg/m³")
    specific_heat: Unit = Unit("J/(kg K)")
    viscosity: Unit = Unit("mPa s", 1e-3)
    humidity: Unit = Unit("g/kg", 1e-3)

    def heat_like(self, watts: float) -> Unit:
        """Return the heat unit, with a sign such that `watts` reads above zero in it."""
        return self.heat._replace(size=-self.heat.size) if watts < 0 else self.heat

    def for_si(self, si_name: str) -> Unit:
        """Return the unit in which to show a figure that has this SI unit, such as "kg".

        "K" is taken for a temperature, and not a difference. An SI unit that has no counterpart
        here is shown as it is.
        """
        counterparts = {
            "m": self.size,
            "m²": self.area,
            "m³": self.volume,
            "kg": self.mass,
            "kg/s": self.mass_flow,
            "m³/s": self.gas_flow,
            "m/s": self.speed,
            "Pa": self.pressure,
            "W": self.heat,
            "K": self.temperature,
            "K/W": self.thermal_resistance,
            "W/(m² K)": self.h,
        }
        return counterparts.get(si_name, Unit(si_name))

    def of_limit(self, key: str, si_name: str) -> Unit:
        """Return the unit in which to show the search's limit that has this key and SI unit."""
        customary = {"pressure_drop": self.air_pressure, "fan_power": self.power}
        return customary.get(key) or self.for_si(si_name)

    def degrees(self, kelvin: float) -> str:
        """Return a temperature as text, to a tenth of a degree."""
        return f"{self.temperature.of(kelvin):z.1f} {self.temperature.name}"


_FAHRENHEIT = Unit("°F", _DEGREE_F, 459.67 * _DEGREE_F)
_BTU_H, _H = _BTU / _HOUR, _BTU / (_HOUR * _FOOT**2 * _DEGREE_F)
US = Display(
    size=Unit("in", _INCH),
    length=Unit("ft", _FOOT),
    area=Unit("ft²", _FOOT**2, others=((Unit("in²", _INCH**2), 1e-9, _FOOT**2),)),
    small_area=Unit("in²", _INCH**2),
    volume=Unit("in³", _INCH**3),
    mass=Unit("lb", _POUND),
    mass_flow=Unit("lb/h", _POUND / _HOUR),
    gas_flow=Unit("acfm", _FOOT**3 / _MINUTE),
    liquid_flow=Unit("gpm", 231 * _INCH**3 / _MINUTE),
    heat=Unit("Btu/h", _BTU_H, others=((Unit("MMBtu/h", 1e6 * _BTU_H), 1e6 * _BTU_H, math.inf),)),
    temperature=_FAHRENHEIT,
    difference=Unit("°F", _DEGREE_F),
    h=Unit("Btu/(h ft² °F)", _H),
    conductivity=Unit("Btu/(h ft °F)", _H * _FOOT),
    resistance=Unit("h ft² °F/Btu", 1 / _H),
    thermal_resistance=Unit("°F/W", _DEGREE_F),
    pressure=Unit("psi", _PSI),
    absolute_pressure=Unit("psia", _PSI),
    air_speed=Unit("ft/min", _FOOT / _MINUTE),
    air_pressure=Unit("in of water", 1000 * _GRAVITY * _INCH),
    speed=Unit("ft/s", _FOOT),
    power=Unit("hp", 550 * _FOOT * _POUND * _GRAVITY),
    density=Unit("lb/ft³", _POUND / _FOOT**3),
    specific_heat=Unit("Btu/(lb °F)", _BTU / (_POUND * _DEGREE_F)),
    viscosity=Unit("cP", 1e-3),
    humidity=Unit("gr/lb", 1 / 7000),
)


_BY_SCALE = {
    "K": Display(temperature=Unit("K")),
    "°C": Display(),
    "°F": Display(temperature=US.temperature, difference=US.difference),
}


class _Case(Protocol):
    @property
    def units(self) -> str | None: ...

    @property
    def typed_scale(self) -> str | None: ...


def display_for(case: _Case, otherwise: Display = Display()) -> Display:  # noqa: B008
    """Return the units that a case asks for, with temperatures on the scale that it was typed in.

    If that scale is not known, they are `otherwise`. A case that asks for metric units gets no °F.
    """
    system = getattr(case, "units", None)  # a case that is being refused may lack it
    if system == "us":
        return US
    if case.typed_scale is None or (system, case.typed_scale) == ("si", "°F"):
        return otherwise if otherwise is not US else Display()
    return _BY_SCALE[case.typed_scale]


def figure(value: float, digits: int = 4) -> str:
    """Return a number to so many significant digits, with no exponent from 1e-6 to 1e9.

    Digits before the decimal point are all kept: 12345.6 gives "12,346".
    """
    if value == 0 or not 1e-6 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    exponent = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))  # 9.99999 rounds to 10
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}"


def rounded(value: float, digits: int) -> str:
    """Return a number to so many significant digits, padded with zeros: "12,300" for 12345.6."""
    return figure(float(f"{value:.{digits}g}"), digits)


def short(value: float, digits: int) -> str:
    """Return a number as `rounded` does, without the zeros that end its decimals: "48" for 48.0."""
    text = rounded(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
