"""Format SI quantities for warnings and errors, in the units that the case asks for."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from finarray.display import US, Display, Unit, display_for

_shown = ContextVar("shown", default=Display())  # noqa: B039


@contextmanager
def shown_in(case: Any) -> Iterator[None]:
    """Make the messages within the block use the units of this case."""
    token = _shown.set(display_for(case, shown()))
    try:
        yield
    finally:
        _shown.reset(token)


def in_us_units() -> bool:
    return shown() is US


def shown() -> Display:
    """Return the units in which messages are being made."""
    return _shown.get()


def _short(unit: Unit, value: float, digits: int = 4) -> str:
    return f"{unit.of(value):.{digits}g} {unit.name}"


def size(metres: float) -> str:
    """Return a small length as text, in millimetres or inches."""
    return _short(shown().size, metres)


def length(metres: float) -> str:
    """Return a long length as text, in metres or feet."""
    return _short(shown().length, metres, 3)


def temperature(kelvin: float) -> str:
    """Return a temperature as text, to a hundredth of a degree and without zeros at its end."""
    unit = shown().temperature
    return f"{round(unit.of(kelvin), 2):zg} {unit.name}"


def whole_degrees(kelvin: float) -> str:
    return f"{shown().temperature.of(kelvin):z.0f} {shown().temperature.name}"


def difference(kelvin: float, digits: int = 2) -> str:
    """Return a difference of temperature as text, in kelvin or °F."""
    return _short(shown().difference, kelvin, digits)


def pressure(pascals: float) -> str:
    return _short(US.pressure if in_us_units() else Unit("bar", 1e5), pascals)


def mass_flow(kg_per_s: float) -> str:
    return _short(US.mass_flow, kg_per_s) if in_us_units() else f"{kg_per_s:.3g} kg/s"


def volume_flow(m3_per_s: float) -> str:
    """Return a gas's volume flow as text, in m³/h or acfm."""
    return shown().gas_flow.text(m3_per_s, 4)


def heat(watts: float) -> str:
    return shown().heat.text(watts, 4)


def air_pressure(pascals: float) -> str:
    return shown().air_pressure.text(pascals, 4)
