"""Numbers with units, as engineers type them.

Pint supplies the conversions but not the grammar: it reads W/mK as watts per millikelvin. Here
everything after the first slash is in the denominator, and symbols may run together.
"""

import math
import re
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any

from finarray.common import required
from finarray.runtime.environment import cache_folder


@dataclass(frozen=True)
class Kind:
    """A physical quantity: its name, its SI unit in pint's spelling, and how to write one."""

    name: str
    si: str
    example: str

    @property
    def written(self) -> str:
        """The SI unit as people write it, such as W/(m² K)."""
        above, *below = (
            re.sub(r"\*\*2", "²", self.si).replace("**3", "³").replace("*", " ").split("/")
        )
        under = f"({' '.join(below)})" if len(below) > 1 else "".join(below)
        return f"per {under}" if above == "1" else f"{above}/{under}".rstrip("/")


NUMBER = Kind("a plain number", "dimensionless", "0.5")
MASS_RATIO = Kind("a ratio of masses", "dimensionless", "11 g/kg")
LENGTH = Kind("a length", "m", "20 mm")
VOLUME = Kind("a volume", "m**3", "500 cm^3")
MASS = Kind("a mass", "kg", "2 kg")
TIME = Kind("a time", "s", "30 s")
POWER = Kind("a heat rate", "W", "1.5 kW")
FLUX = Kind("a heat flux", "W/m**2", "40 kW/m^2")
FILM = Kind("a heat transfer coefficient", "W/m**2/K", "50 W/(m^2 K)")
RESISTANCE = Kind("a resistance", "m**2*K/W", "1e-4 m^2 K/W")
THERMAL_RESISTANCE = Kind("a thermal resistance", "K/W", "0.8 K/W")
CONDUCTIVITY = Kind("a conductivity", "W/m/K", "186 W/(m K)")
DENSITY = Kind("a density", "kg/m**3", "2770 kg/m^3")
SPECIFIC_HEAT = Kind("a specific heat", "J/kg/K", "875 J/(kg K)")
VELOCITY = Kind("a velocity", "m/s", "3 m/s")
PRESSURE = Kind("a pressure", "Pa", "101.3 kPa")
PRESSURE_DROP = Kind("a pressure drop", "Pa", "150 Pa or 0.6 inH2O")
ENERGY = Kind("an energy", "J", "1 kWh")
MASS_FLOW = Kind("a mass flow", "kg/s", "500 kg/h")
VOLUME_FLOW = Kind("a volume flow", "m**3/s", "30 m^3/h")
VISCOSITY = Kind("a viscosity", "Pa*s", "2 cP")
PER_LENGTH = Kind("a number per length", "1/m", "11 fpi or 394 per m")
EXPANSION = Kind("a coefficient of expansion", "1/K", "7e-4 per K")
TEMPERATURE = Kind("a temperature", "K", "80 °C")

KINDS = tuple(kind for kind in list(vars().values()) if isinstance(kind, Kind))
_BY_EXAMPLE = {kind.example: kind for kind in KINDS}
_BY_EXAMPLE |= {"14 BWG": LENGTH}

_SPELLINGS = {
    "meter": "m meter meters metre metres",
    "millimeter": "mm millimeter millimeters millimetre millimetres",
    "centimeter": "cm centimeter centimeters centimetre centimetres",
    "decimeter": "dm",
    "kilometer": "km",
    "micrometer": "μm um micron microns micrometer micrometre",
    "inch": "in inch inches \" ′′ ” ''",
    "thou": "mil mils thou",
    "foot": "ft foot feet ' ′ ’",
    "liter": "l liter liters litre litres",
    "milliliter": "ml cc",
    "gallon": "gal gallon gallons usgal",
    "imperial_gallon": "impgal ukgal",
    "oil_barrel": "bbl",
    "kilogram": "kg",
    "force_kilogram": "kgf",
    "force_pound": "lbf",
    "gram": "g",
    "tonne": "t tonne tonnes",
    "pound": "lb lbm lbs",
    "ounce": "oz",
    "grain": "gr grain grains",
    "second": "s sec second seconds",
    "millisecond": "ms",
    "minute": "min minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d day",
    "year": "yr year years",
    "watt": "w watt watts",
    "kilowatt": "kw",
    "milliwatt": "milliwatt",
    "megawatt": "megawatt",
    "horsepower": "hp bhp",
    "joule": "j",
    "kilojoule": "kj",
    "millijoule": "millijoule",
    "megajoule": "megajoule",
    "Btu_it": "btu",
    "kiloBtu_it": "kbtu",
    "megaBtu_it": "mmbtu",
    "refrigeration_ton": "tr",
    "gigacal_it": "gcal",
    "cal_it": "cal",
    "kilocal_it": "kcal",
    "mph": "mph",
    "knot": "knot",
    "pascal": "pa",
    "hectopascal": "hpa",
    "kilopascal": "kpa",
    "megapascal": "megapascal",
    "millipascal": "millipascal",
    "centipoise": "cp centipoise",
    "bar": "bar bara",
    "millibar": "mbar",
    "atmosphere": "atm",
    "psi": "psi psia",
    "torr": "torr",
    "percent": "%",
    "kelvin": "k °k degk kelvin",
    "degC": "c °c degc celsius °celsius",
    "degF": "f °f degf fahrenheit °fahrenheit",
    "degR": "r °r degr rankine",
}
_SYMBOLS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Whole units that are written as one word, by their kind. A space or a dot in them is ignored.
_ABBREVIATIONS = {
    VELOCITY: {
        **dict.fromkeys(("fpm", "afpm", "lfm"), "ft/min"),
        **dict.fromkeys(("kph", "kmh", "kmph"), "km/h"),
        **dict.fromkeys(("kt", "kts", "kn", "knots"), "knot"),
        "fps": "ft/s",
    },
    VOLUME_FLOW: {
        **dict.fromkeys(("cfm", "acfm"), "ft3/min"),
        **dict.fromkeys(("cfh", "acfh"), "ft3/h"),
        **dict.fromkeys(("cmh", "am3/h", "cbm/h"), "m3/h"),
        **dict.fromkeys(("gpm", "usgpm"), "gal/min"),
        **{"gph": "gal/h", "igpm": "impgal/min", "bpd": "bbl/d", "cmm": "m3/min"},
        **{"lpm": "l/min", "lph": "l/h", "lps": "l/s"},
    },
    MASS_FLOW: {"pph": "lb/h", "tph": "t/h"},
    POWER: {"mbh": "kbtu/h", "mbtuh": "kbtu/h", "ton": "tr", "tons": "tr"},
}
_US_UNIT = re.compile(
    r"lb|btu|ft|feet|foot|^in|gal|gp[mh]|cf[mh]|fp[ms]|psi|hp$|mbh|pph|bbl|bpd|^tons?$|°\s*[fr]$"
    r"|^(deg)?\s*[fr]$"
)
_ALSO_SPLIT = ("km", "ms")  # as in W/Km and ms-1
_SCALES = ("kelvin", "degC", "degF", "degR")
_NUMBER = re.compile(r"([+-]?(?:\d[\d.,_]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL | re.ASCII)
_POWER = re.compile(r"\^?(-?[1-4])(?!\d)")
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴º˚", "-1234°°")
_LONGEST = 60
_FRACTION = re.compile(
    r"(?:(\d+)[\s-]+)?(\d+)\s*[/⁄]\s*(\d+)(?![\d.,/])\s*(.*)", re.DOTALL | re.ASCII
)
_FEET_AND_INCHES = re.compile(
    r"(\d+)\s*(?:ft|feet|foot|['′’])[\s-]*(\d.*(?:in|inch|inches|[\"”″]))", re.I
)
_GAUGE_PRESSURE = re.compile(
    r"(bar|psi|kpa|mpa|kgf?/cm\^?[2²])[\s_]*(?:g|\(g\)|gauge)", re.IGNORECASE
)
_ABSOLUTE_PRESSURE = re.compile(
    r"(?<=bar|psi|kpa|mpa|cm2|cm²|m\^2)[\s_]*(?:a|\(a\)|abs|absolute)$", re.IGNORECASE
)
_OF_WATER = re.compile(r"(.+?)[\s.]*(?:of\s+)?(?:h[2₂]o|water|aq|w\.?\s?[gcs]\.?)", re.IGNORECASE)
_OF_MERCURY = re.compile(r"(.+?)[\s.]*(?:of\s+)?(?:hg|mercury)", re.IGNORECASE)
_FORCE_ON_AN_AREA = re.compile(r"^(kg|lb)s?\s*/(?=\s*((cm|in|ft)\^?[2²]|sq))", re.IGNORECASE)
# ML may be a millilitre in capitals, but not beside small letters, nor for each day.
_UNLIKELY_MEGA = re.compile(r"(?<![A-Za-z])M(m|l|bar|Pa\W*s)(?![A-Za-z])|^Ms$|^ML(?=\W+[a-zD])")
_CURRENCY = r"[$€£¥₹]|[A-Z]{3}"
ATMOSPHERE = 101325.0
_readings_noted: ContextVar[list[str | None] | None] = ContextVar("readings", default=None)


@contextmanager
def noting_readings() -> Iterator[list[str | None]]:
    """Record how each quantity is read within the block, for the warning about bare numbers.

    The list that is yielded gains an entry for each quantity whose US unit differs from SI's: how a
    bare number was taken, such as "3 m", or None if the number had its unit.
    """
    noted: list[str | None] = []
    token = _readings_noted.set(noted)
    try:
        yield noted
    finally:
        _readings_noted.reset(token)


def _note(number: float, typed_unit: object, taken_in: str) -> None:
    noted = _readings_noted.get()
    if noted is not None and number:
        noted.append(None if typed_unit else f"{number:g} {taken_in}")


def kind_with_example(example: str) -> Kind | None:
    """Return the quantity of a key for which the schema gives this example, if there is one."""
    return _BY_EXAMPLE.get(example)


def to_si(value: object, kind: Kind) -> float:
    """Return the value in SI. A bare number is SI already, but a temperature needs its unit."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"expected {kind.name}, such as {kind.example}")
    text = str(value).strip()
    if kind is LENGTH and len(text) <= _LONGEST and _FEET_AND_INCHES.fullmatch(text):
        feet, inches = required(_FEET_AND_INCHES.fullmatch(text)).groups()
        return to_si(f"{feet} ft", kind) + to_si(inches, kind)
    match = _NUMBER.fullmatch(_as_decimal(text)) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError(f"{text[:_LONGEST]!r} is not a number; write it like {kind.example}")
    number, unit = _read_number(match[1], match[2]), match[2]
    if kind not in (NUMBER, TIME, TEMPERATURE):
        _note(number, unit, kind.written)
    if unit:
        scale, offset = conversion(unit, kind)
        number = number * scale + offset
    elif kind is TEMPERATURE:
        raise ValueError(f"a temperature needs its unit: write {text} K or {text} °C")
    elif kind is LENGTH and _as_decimal(text) != text:  # nobody measures in eighths of a metre
        raise ValueError(f"a fraction needs its unit: write {text} in")
    if not math.isfinite(number):
        raise ValueError(f"{text!r} is too large")
    return number


def number_and_unit(value: object) -> tuple[float, str] | None:
    """Return the number and the unit in text such as "3 m/s", or None if it is no such text."""
    text = value.strip() if isinstance(value, str) and len(value) <= _LONGEST else ""
    match = _NUMBER.fullmatch(text)
    return (_read_number(match[1], match[2]), match[2]) if match else None


def squeezed(unit: str) -> str:
    """Return a unit in lower case, with plain digits and without spaces, dots or carets."""
    return re.sub(r"[\s.^]|\*\*", "", unit.translate(_SUPERSCRIPTS).lower())


def _as_decimal(text: str) -> str:
    """Return the text with a leading fraction, as in 2-1/4 in or 1½ in, written as a decimal."""
    spelt = re.sub(r"[¼-¾⅐-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
    fraction = _FRACTION.fullmatch(spelt.strip())
    if not fraction:
        return text
    whole, above, below = (int(part or 0) for part in fraction.groups()[:3])
    if above >= below:  # 11/4 is more likely 1 1/4 that has lost its space than 2.75
        raise ValueError(f"{text!r} is not a proper fraction; write it like 1-1/4 or 1.25")
    return f"{whole + above / below!r} {fraction[4]}".strip()


def is_bare(value: object) -> bool:
    """Return whether a value is a number with no unit."""
    match = _NUMBER.fullmatch(_as_decimal(str(value).strip()))
    return bool(match and not match[2])


def price(value: object, per: Kind, usual: str) -> float:
    """Return the price of one `usual` unit, from a bare number or text such as '$2.10 per lb'."""
    example = f"write it like 4.5 or 4.5 per {usual}"
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"expected a price; {example}")
    amount, *unit = re.split(r"/|\bper\b", str(value)[:_LONGEST], maxsplit=1, flags=re.IGNORECASE)
    money = re.fullmatch(rf"\s*(?:{_CURRENCY})?\s*([\d.,_eE+-]+?)\s*(?:{_CURRENCY})?\s*", amount)
    if not money:
        raise ValueError(f"{str(value)[:_LONGEST]!r} is not a price; {example}")
    quantity = conversion(unit[0].strip(), per)[0] / conversion(usual, per)[0] if unit else 1.0
    if per is not ENERGY:  # electricity is sold by the kilowatt hour everywhere
        _note(_read_number(money[1]), unit, f"per {usual}")
    return _read_number(money[1]) / quantity


def _read_number(text: str, unit: str = "") -> float:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        if _US_UNIT.search(unit.strip().lower()):  # those who use such units write no decimal comma
            return float(text.replace(",", ""))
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
    """Return the scale and offset that take a number in `unit` to SI, or raise ValueError."""
    if kind is PER_LENGTH:
        return 1 / conversion(_denominator_length(unit), LENGTH)[0], 0.0
    if kind is EXPANSION:
        return _per_degree(unit), 0.0
    if kind is PRESSURE and unit.strip().startswith("mPa"):
        raise ValueError("mPa is a millipascal, too small for a pressure; a megapascal is MPa")
    unit = _ABBREVIATIONS.get(kind, {}).get(squeezed(unit), unit)
    column = _OF_WATER.fullmatch(unit.strip()) if kind is PRESSURE_DROP else None
    if column:
        return conversion(column[1], LENGTH)[0] * 9806.65, 0.0
    if kind is PRESSURE:
        gauge = _GAUGE_PRESSURE.fullmatch(unit.strip())
        if gauge:
            return conversion(gauge[1], kind)[0], ATMOSPHERE
        unit = _ABSOLUTE_PRESSURE.sub("", unit.strip())
    if kind in (PRESSURE, PRESSURE_DROP):
        column = _OF_MERCURY.fullmatch(unit.strip())
        if column:
            return conversion(column[1], LENGTH)[0] * 133_322.387, 0.0
        unit = _FORCE_ON_AN_AREA.sub(r"\1f/", unit.strip())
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


def _denominator_length(unit: str) -> str:
    """Return the unit of length in 'fpi', 'fins per ft', '/m' and the like."""
    short = {"fpi": "in", "fpf": "ft", "fpm": "m"}.get(unit.strip().lower())
    words = re.fullmatch(r"(?:fins?|1)?\s*(?:per\s|/)(.+)|(.+?)(?:\^?-1|⁻¹)", unit.strip(), re.I)
    if not (short or words):
        raise ValueError(f"{unit!r} is not a number per length; write it like {PER_LENGTH.example}")
    return short or required(words)[1] or required(words)[2]


def _per_degree(unit: str) -> float:
    """Return the size in 1/K of a unit such as '1/K', 'per °F', 'K⁻¹' or '%/°C'."""
    text = unit.translate(_SUPERSCRIPTS).strip().lower()
    words = re.fullmatch(r"(1|%|ppm)?\s*(?:per\s|/)(.+)|(.+?)(?:\^|\*\*)?-1", text)
    if words:
        with suppress(ValueError):  # it is not a degree, and the message below says more
            degree = conversion(words[2] or words[3], TEMPERATURE)[0]
            return {"%": 1e-2, "ppm": 1e-6}.get(words[1], 1.0) / degree
    raise ValueError(f"{unit!r} is not a unit of expansion; write it like {EXPANSION.example}")


@cache
def _registry() -> Any:
    import pint  # slow to load, and a case in bare SI numbers never needs it

    try:  # parsing its definitions takes ten times as long as reading them back
        return pint.UnitRegistry(cache_folder=cache_folder() / "units")
    except Exception:  # the folder cannot be written, or a kill has left half a file in it
        shutil.rmtree(cache_folder() / "units", ignore_errors=True)
        return pint.UnitRegistry()


def _factor(name: str, power: int) -> Any:
    return _registry().Quantity(1.0, f"delta_{name}" if name in ("degC", "degF") else name) ** power


def _with_prefixes_spelt_out(unit: str) -> str:
    """Return the unit in lower case, having first told milli from mega by its m or M.

    A symbol in SI's own letter case means what SI says, and is refused if nobody means that. One in
    careless letters, such as MM or mpa, takes its sensible meaning, and is refused if it has two.
    """
    if careless := re.search(r"(?<![a-z])[mM]w|\b[mM]j", unit):
        symbol = careless[0][1].upper()
        raise ValueError(f"{unit!r} is ambiguous: write m{symbol} or M{symbol}")
    if mega := _UNLIKELY_MEGA.search(unit):
        raise ValueError(f"the M in {unit!r} means mega; for milli write m{mega[0][1:]}")
    for symbol, name in (("W", "watt"), ("J", "joule")):
        unit = re.sub(rf"\bm{symbol}", f"milli{name}", re.sub(rf"\bM{symbol}", f"mega{name}", unit))
    unit = re.sub(r"\bmPa", "millipascal", unit).lower()
    return re.sub(r"^mpa$", "megapascal", re.sub(r"\bmpa(?=\W*s)", "millipascal", unit))


def _normalise(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.translate(_SUPERSCRIPTS)).replace("**", "^")
    unit = _with_prefixes_spelt_out(unit)
    unit = re.sub(r"\s+per\s+", "/", unit).replace("btuh", "btu/h")
    unit = re.sub(r"\b(sq|cu)\.?\s*(ft|in)\b", lambda m: m[2] + "23"[m[1] == "cu"], unit)
    # A gradient below the line, as in Btu/(hr)(ft2)(°F/ft).
    unit = re.sub(r"(/.*(?:°|deg|[(\s-])\s*[fck])\s*/\s*(ft|in|c?m)\)?\s*$", r"\1 \2^-1", unit)
    unit = re.sub(r"(°|\bdeg(?:rees?)?\.?)\s*(?=[cfkr])", "°", unit)
    unit = re.sub(r"\^[({](-?\d)[)}]", r"^\1", unit)
    return re.sub(r"[()\[\]*·⋅∙×.\s]+|-(?!\d)", " ", unit).strip()


def _readings(unit: str, sign: int = 1, depth: int = 0) -> Iterator[list[tuple[str, int]]]:
    """Yield each way to read the text as a list of pint's unit names with their powers.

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
        if tails and unit[:size] not in _ALSO_SPLIT:
            return
