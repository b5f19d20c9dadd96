"""How a part stands, how the air meets it, and how its h is spread, in words."""

import math

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display
from finarray.output.text.phrases import Lines, gas_name, value_range
from finarray.records.setup import SetupRecord
from finarray.records.solution import Solution

_MOST_LISTED = 7  # values of h along a fin


def orientation(setup: SetupRecord) -> str:
    """Return how the part stands, as in "tube horizontal, fins upright". Empty if h is given."""
    base, vertical = setup.base, setup.orientation == "vertical"
    if not (setup.orientation and base):
        return ""
    if setup.extruded and base.width_m:
        level = setup.orientation == "fins-up"
        fins = ", fins pointing up" if level else ", fins running up it"
        return f"base {'level' if level else 'upright'}" + fins * bool(setup.fin_kind)
    several = setup.layout and sum(setup.layout.tubes_in_rows) > 1
    noun = "wall" if base.width_m else "rod" if base.inner_radius_m == 0 else "tube"
    parts = [f"{noun}{'s' * bool(several)} {setup.orientation}"]
    if setup.extruded:
        heated_below = vertical and base.heated_end
        return ", ".join(parts + ["heated end at the bottom"] * heated_below)
    if setup.fin_kind:
        parts.append("fins lying like shelves" if vertical else "fins upright")
    if base.heated_end and setup.outside_h_source == "flow":
        parts.append("base at the bottom")
    return ", ".join(parts)


def fluid_in_motion(setup: SetupRecord, name: str) -> str:
    """Return the name of the fluid outside with how it moves in the open, as in "air, still"."""
    motion = {"still": ", still", "wind": ", in a wind", "duct": ", in a duct"}
    return name + motion.get(setup.air_motion or "", "")


def where_the_speed_holds(setup: SetupRecord) -> str:
    """Return the words to put after the air's speed, such as "between the fins"."""
    if setup.air_motion == "blown" and setup.fin_kind:
        return "between the fins"
    wind = "along the fins, in the open" if setup.extruded else "in the open"
    places = {"bank": "at the face", "duct": "ahead of the fins", "wind": wind}
    return places.get(setup.air_motion or "", "across the tube")


def radiation(solution: Solution, case: Case) -> str:
    """Return the emissivity and the share of the heat that is radiated, or that there is none."""
    if not case.outside.emissivity:
        return "none: the emissivity is 0"
    share = (solution.radiated_W or 0.0) / (solution.heat_rate_W or math.inf)
    return f"{share:z.0%} of the heat, at an emissivity of {case.outside.emissivity:g}"


def h_along_fin(setup: SetupRecord, units: Display) -> str:
    """Return the user's h along a fin, as in "10, 30, 70 W/(m² K) from root to tip", or ""."""
    values, unit = setup.h_along_fin_W_m2K, units.h
    if not values:
        return ""
    if len(values) > _MOST_LISTED:
        return f"{len(values)} values from root to tip, within {value_range(values, unit)}"
    return f"{', '.join(f'{unit.of(h):.4g}' for h in values)} {unit.name} from root to tip"


def condition_lines(setup: SetupRecord, case: Case, units: Display) -> Lines:
    """Yield the summary's lines for the orientation, the air round a tube alone, and a given h."""
    gas = gas_name(case).title()
    if stands := orientation(setup):
        yield "Orientation", stands
    if setup.air_motion == "still":
        yield gas, "still"
    elif setup.air_motion in ("wind", "blown"):
        speed = units.air_speed.text(required(setup.air_velocity_m_s), 3)
        how = "a wind of" if setup.air_motion == "wind" else "blown at"
        yield gas, f"{how} {speed} {where_the_speed_holds(setup)}"
    if along := h_along_fin(setup, units):
        yield "Outside h", f"as given along each fin: {along}"
