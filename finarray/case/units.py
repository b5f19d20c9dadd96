"""Numbers with units, as engineers type them.

Pint supplies the conversions but not the grammar: it reads W/mK as watts per millikelvin. Here
everything after the first slash is below the line, and symbols may run together.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Kind:
    """A physical quantity: its name, its SI unit in pint's spelling, and how to write one."""

    name: str
    si: str
    example: str


NUMBER = Kind("a plain number", "dimensionless", "0.5")
LENGTH = Kind("a length", "m", "20 mm")
VOLUME = Kind("a volume", "m**3", "500 cm^3")
MASS = Kind("a mass", "kg", "2 kg")
TIME = Kind("a time", "s", "30 s")
POWER = Kind("a heat rate", "W", "1.5 kW")
FLUX = Kind("a heat flux", "W/m**2", "40 kW/m^2")
FILM = Kind("a heat transfer coefficient", "W/m**2/K", "50 W/(m^2 K)")
RESISTANCE = Kind("a contact resistance", "m**2*K/W", "1e-4 m^2 K/W")
CONDUCTIVITY = Kind("a conductivity", "W/m/K", "186 W/(m K)")
DENSITY = Kind("a density", "kg/m**3", "2770 kg/m^3")
SPECIFIC_HEAT = Kind("a specific heat", "J/kg/K", "875 J/(kg K)")
VELOCITY = Kind("a velocity", "m/s", "3 m/s")
PRESSURE = Kind("a pressure", "Pa", "101.3 kPa")
TEMPERATURE = Kind("a temperature", "K", "80 °C")

_SPELLINGS = {
    "meter": "m meter meters metre metres",
    "millimeter": "mm millimeter millimeters millimetre millimetres",
    "centimeter": "cm centimeter centimeters centimetre centimetres",
    "decimeter": "dm",
    "kilometer": "km",
    "micrometer": "μm um micron microns micrometer micrometre",
    "inch": 'in inch inches " ′′ ”',
    "thou": "mil thou",
    "foot": "ft foot feet",
    "liter": "l liter liters litre litres",
    "milliliter": "ml cc",
    "kilogram": "kg",
    "gram": "g",
    "pound": "lb lbm lbs",
    "ounce": "oz",
    "second": "s sec second seconds",
    "millisecond": "ms",
    "minute": "min minute minutes",
    "hour": "h hr hour hours",
    "watt": "w watt watts",
    "kilowatt": "kw",
    "milliwatt": "milliwatt",
    "megawatt": "megawatt",
    "joule": "j",
    "kilojoule": "kj",
    "Btu_it": "btu",
    "cal_it": "cal",
    "kilocal_it": "kcal",
    "mph": "mph",
    "pascal": "pa",
    "hectopascal": "hpa",
    "kilopascal": "kpa",
    "bar": "bar",
    "millibar": "mbar",
    "atmosphere": "atm",
    "psi": "psi psia",
    "percent": "%",
    "kelvin": "k °k degk kelvin",
    "degC": "c °c degc celsius °celsius",
    "degF": "f °f degf fahrenheit °fahrenheit",
    "degR": "r °r degr rankine",
}
_SYMBOLS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_ALSO_SPLIT = ("km", "ms")  # as in W/Km and J/msK
_SCALES = ("kelvin", "degC", "degF", "degR")
_NUMBER = re.compile(r"([+-]?(?:\d[\d.,_]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL | re.ASCII)
_POWER = re.compile(r"\^?(-?[1-4])(?!\d)")
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴º˚", "-1234°°")
_LONGEST = 60


def to_si(value: object, kind: Kind) -> float:
    """The value in SI. A bare number is SI already, except that a temperature needs its unit."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"expected {kind.name}, such as {kind.example}")
    text = str(value).strip()
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError(f"{text[:_LONGEST]!r} is not a number; write it like {kind.example}")
    number, unit = _read_number(match[1]), match[2]
    if unit:
        scale, offset = conversion(unit, kind)
        number = number * scale + offset
    elif kind is TEMPERATURE:
        raise ValueError(f"a temperature needs its unit: write {text} K or {text} °C")
    if not math.isfinite(number):
        raise ValueError(f"{text!r} is too large")
    return number


def is_bare(value: object) -> bool:
    """Whether a value is a number with no unit."""
    match = _NUMBER.fullmatch(str(value).strip())
    return bool(match and not match[2])


def _read_number(text: str) -> float:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f"{text!r} is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}"
        )
    plain = text
    if re.fullmatch(r"[+-]?\d{1,3}((,\d{3})+\.\d*|(,\d{3}){2,})", text):
        plain = text.replace(",", "")
    elif re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d+", text):
        plain = text.replace(".", "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None


@cache
def conversion(unit: str, kind: Kind) -> tuple[float, float]:
    """The scale and offset that take a number in `unit` to SI."""
    registry = _registry()
    known = False
    for factors in _readings(_normalise(unit)):
        known = True
        product: Any = math.prod(_factor(*factor) for factor in factors)
        if kind is TEMPERATURE:
            if len(factors) == 1 and factors[0][0] in _SCALES and factors[0][1] == 1:
                name = factors[0][0]
                return _factor(name, 1).m_as("K"), registry.Quantity(0.0, name).m_as("K")
        elif product.is_compatible_with(kind.si):
            return float(product.m_as(kind.si)), 0.0
    problem = f"is not a unit of {kind.name[2:]}" if known else "is not a known unit"
    raise ValueError(f"{unit!r} {problem}; write it like {kind.example}")


@cache
def _registry() -> Any:
    import pint  # slow to load, and a case in bare SI numbers never needs it

    return pint.UnitRegistry()


def _factor(name: str, power: int) -> Any:
    return _registry().Quantity(1.0, f"delta_{name}" if name in ("degC", "degF") else name) ** power


def _normalise(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.translate(_SUPERSCRIPTS)).replace("**", "^")
    if re.search(r"(?<![a-z])(mw|Mw)", unit):
        raise ValueError(f"{unit!r} is ambiguous: write mW or MW")
    unit = re.sub(r"\bmW", "milliwatt", re.sub(r"\bMW", "megawatt", unit)).lower()
    unit = re.sub(r"(°|\bdeg(?:rees?)?\.?)\s*(?=[cfkr])", "°", unit)
    unit = re.sub(r"\^[({](-?\d)[)}]", r"^\1", unit)
    return re.sub(r"[()\[\]*·⋅∙×.\s]+|-(?!\d)", " ", unit).strip()


def _readings(unit: str, sign: int = 1, depth: int = 0) -> Iterator[list[tuple[str, int]]]:
    """The ways to read the text as symbols with powers.

    The longest symbol wins, whatever kind of quantity is wanted: mm is never m times m, nor kg
    K times g, so that a unit of the wrong kind cannot pass. Only `_ALSO_SPLIT` have two readings.
    """
    unit = unit.lstrip()
    if unit.startswith("/") and depth:
        unit, sign = unit[1:].lstrip(), -1
    if depth > 5:
        return
    for size in range(min(len(unit), 12), 0, -1):
        if unit[:size] not in _SYMBOLS:
            continue
        power = _POWER.match(unit, size)
        factor = _SYMBOLS[unit[:size]], sign * (int(power[1]) if power else 1)
        rest = unit[power.end() if power else size :]
        tails = list(_readings(rest, sign, depth + 1)) if rest else [[]]
        yield from ([factor, *tail] for tail in tails)
        if tails and not (depth and unit[:size] in _ALSO_SPLIT):
            return
