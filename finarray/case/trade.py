"""Sizes as tubes are bought: gauges and nominal pipes. The tables are those of `fluids`."""

import re

from finarray.case import units

_INCH = 0.0254
# Each metric designation, DN, and the nominal size in inches of the same pipe.
_DN = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1, 32: 1.25, 40: 1.5, 50: 2, 65: 2.5}
_DN |= {80: 3, 90: 3.5} | {25 * inches: inches for inches in range(4, 37)}
SCHEDULES = (
    *("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160"),
    *("STD", "XS", "XXS", "5S", "10S", "40S", "80S"),
)


def gauge(text: object) -> float | None:
    """The thickness in metres that text such as '12 BWG' stands for. None if it names no gauge."""
    words = re.fullmatch(
        r"(?:(BWG|SWG)\W*(\d+)|(?:no\.?|#)?\s*(\d+)[\s-]*(BWG|SWG|ga\.?|gauge|gage))",
        str(text).strip(),
        re.IGNORECASE,
    )
    if not words:
        return None
    from fluids.piping import t_from_gauge

    system, number = (words[1] or words[4]).upper(), int(words[2] or words[3])
    if system not in ("BWG", "SWG"):
        raise ValueError(f"say which gauge: {number} BWG or {number} SWG")
    try:  # a tube's SWG is the British standard gauge. In `fluids`, SWG is that of steel wire.
        return float(t_from_gauge(number, SI=False, schedule=system.replace("SWG", "BSWG"))) * _INCH
    except ValueError:
        raise ValueError(f"{system} has no gauge {number}") from None


def nominal_size(text: object) -> str:
    """A pipe's nominal size as we write it, in inches, from '1-1/4 in', 'NPS 2', 2 or 'DN 50'."""
    typed = str(text).strip()
    metric = re.fullmatch(r"DN[\s-]*(\d+)|(\d+)\s*(?:mm|DN)", typed, re.IGNORECASE)
    if metric:
        number = int(metric[1] or metric[2])
        if number not in _DN:
            raise ValueError(f"there is no pipe DN {number}; for a tube give its outer_diameter")
        return f"{_DN[number]:g} in"
    typed = re.sub(r"\bNPS\b|\bNPS(?=\d)", "", typed, flags=re.IGNORECASE).strip()
    inches = units.to_si(f"{typed} in" if units.is_bare(typed) else typed, units.LENGTH) / _INCH
    return f"{inches:.6g} in"


def schedule(text: object) -> str:
    name = re.sub(r"^SCH(EDULE)?\W*", "", str(text).strip().upper())
    name = "STD" if name == "STANDARD" else name
    if name not in SCHEDULES:
        raise ValueError(f"{str(text)[:20]!r} is not a schedule; they are {', '.join(SCHEDULES)}")
    return name


def pipe_diameters(size: str, schedule: str) -> tuple[float, float]:
    """Inner and outer, in metres, for what the two functions above return."""
    from fluids.piping import nearest_pipe, schedule_lookup

    inches, made = float(size.split()[0]), schedule_lookup[schedule][0]
    if inches not in made:
        sizes = ", ".join(f"{each:g}" for each in made)
        raise ValueError(f"schedule {schedule} has no size {size}; in inches it has {sizes}")
    _, inner, outer, _ = nearest_pipe(NPS=inches, schedule=schedule)
    return inner, outer
