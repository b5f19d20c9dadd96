"""Extrusions in still air, a wind and a duct, against solved flows and measurements."""

from typing import Any

import numpy as np

import finarray
from finarray.common import required
from studies.against_flows import COLUMNS, Rated, add_row, flows, ratios
from studies.page import Study

SETTING = """\
**All but the last four rows are computed, and not measured.** Published measurements of heat sinks
are few and poor: most are read off plots, and give no emissivity. So the ranges of the
[extrusions' models](theory/extrusions.md) rest on steady, laminar 3-D flows round isothermal fins,
in air at 20 °C and without radiation.

The fins on a flat base repeat without end across it, and are solved by
[studies/air_flow](../studies/air_flow/__init__.py). Their rows give the length, the fins'
thickness, the gaps and the heights, all in mm. The heights run from one plane of symmetry to the
next, so "30 15" stands for 30, 15, 30, 15 and so on. The flows round a core were solved by a second
program. Their rows give the core's diameter, the length, the thickness, the count and the heights.
On upright plates the two programs agree to 1.3 %.

The first set fixed the constants and the ranges. The second was solved afterwards, or kept back.
Each flow of the third repeats a few fins of a design that a search had found. A row agrees if the
reference lies within the range that finarray states.

The upright sink was measured by Kirinčić, Fadiga and Delač (Thermo, 2025), to 3.3 %. The three with
their fins up were measured by Da Silva and others (ENCIT 2012), and read off their plots by a third
party. All four come from secondary copies, and their emissivities are assumed. They helped to set
the ranges, so they test nothing.

In a duct, fins of unequal height carry up to 14 % more heat than finarray gives them, which is more
than its range allows. The air above the short fins mixes with that between them, and finarray keeps
the two apart. It warns of this. Its pressure drops are high by up to 27 %, and their range allows
for that. Where the air leaves at the metal's own temperature, the range shrinks to nothing, and the
solved flow is 2 % above it.

**What has no evidence here:** turbulent or transitional flow in a duct, longitudinal fins in a duct
or a wind, tapered fins, and air that passes round the sides of a narrow sink in a wind."""
_NAMES = {"vertical": "Upright", "fins-up": "Fins up", "wind": "Wind", "duct": "Duct"}
# The base's width and thickness, the fins' count, thickness and height [mm], the metal's and the
# air's temperature [°C], the emissivity, and the heat [W]. All are 100 mm long.
_MEASURED: dict[str, list[tuple[float, ...]]] = {
    "vertical": [(123, 6, 11, 3, 30, 50, 29.02, 0.05, 9.22)],
    "fins-up": [
        (100, 2, 7, 2, 14, 71, 20, 0.1, 11.47),
        (100, 2, 14, 2, 7, 64, 20, 0.1, 7.03),
        (100, 2, 14, 2, 20, 63, 20, 0.1, 15.33),
    ],
}
_ISOTHERMAL = {"material": {"conductivity": 1e6}, "mesh": {"tolerance": 0.05}}


def _metres(flow: dict[str, str], key: str) -> Any:
    return np.array(flow[f"{key}_mm"].split(), float) / 1e3


def case_of(flow: dict[str, str], periods: int) -> tuple[dict[str, Any], float]:
    """Return a case with so many periods of a flow's fins, and the factor on its heat.

    Moving air has no buoyancy, so it is rated at its film temperature, with a tiny excess. The base
    ends in the middle of a fin, so that it holds whole periods.
    """
    heights, gaps, (thickness,) = (_metres(flow, key) for key in ("height", "gap", "thickness"))
    gaps = np.resize(gaps, max(len(heights) - 1, 1))
    gaps = np.tile(np.append(gaps, gaps[::-1]) if len(heights) > 1 else gaps, periods)
    heights = np.append(np.tile(np.append(heights, heights[-2:0:-1]), periods), heights[0])
    positions, width = np.append(0, np.cumsum(gaps + thickness)), (gaps + thickness).sum()
    positions[[0, -1]] += thickness / 4, -thickness / 4
    thicknesses = np.pad(np.full(len(gaps) - 1, thickness), 1, constant_values=thickness / 2)
    speed, excess = float(flow["speed_m_s"]), float(flow["excess_K"])
    air, rise = (20 + excess / 2, 0.01) if speed else (20, excess)
    motion: Any = {"wind": {"wind": speed}, "duct": {"duct": {"velocity": speed}}}
    still = {"still_air": True, "orientation": flow["arrangement"]}
    case = _ISOTHERMAL | {
        "base": {"width": width, "length": _metres(flow, "length")[0], "thickness": 1e-4},
        "fins": {"thickness": thicknesses, "height": heights, "positions": positions},
        "inside": {"temperature": f"{air + rise} °C"},
        "outside": {"temperature": f"{air} °C"} | motion.get(flow["arrangement"], still),
    }
    return case, excess / rise


def _with_range(value: float, result: finarray.Result) -> Rated:
    low, high = np.divide(required(result.heat_rate_range_W), result.heat_rate_W)
    return value, value * low, value * high


def rated(flow: dict[str, str]) -> tuple[Rated, Rated | None]:
    """Return finarray's heat [W/m] for a flow on a flat base, and any pressure drop [Pa].

    The heat is that of one more period, so the sink's edges drop out.
    """
    (short, factor), (long, _) = case_of(flow, 3), case_of(flow, 4)
    less, more = finarray.solve(short), finarray.solve(long)
    added = long["base"]["width"] - short["base"]["width"]
    heat, air = factor * (more.heat_rate_W - less.heat_rate_W) / added, required(more.air)
    drop = air.pressure_drop_range_Pa and (
        required(air.pressure_drop_Pa),
        *air.pressure_drop_range_Pa,
    )
    return _with_range(heat, more), drop


def rated_star(flow: dict[str, str]) -> Rated:
    """Return finarray's heat [W] for a flow round upright fins on a core."""
    count = int(flow["count"])
    fins = {"direction": "longitudinal", "count": count, "thickness": _metres(flow, "thickness")[0]}
    case = _ISOTHERMAL | {
        "tube": {"outer_diameter": _metres(flow, "core")[0], "length": _metres(flow, "length")[0]},
        "fins": fins | {"height": np.resize(_metres(flow, "height"), count)},
        "inside": {"temperature": "70 °C"},
        "outside": {"temperature": "20 °C", "still_air": True, "orientation": "vertical"},
    }
    result = finarray.solve(case)
    return _with_range(result.heat_rate_W, result)


def _add_measured(study: Study, orientation: str, sizes: tuple[float, ...]) -> None:
    width, base, count, thickness, height, metal, air, emissivity, heat = sizes
    still = {"still_air": True, "orientation": orientation, "emissivity": emissivity}
    case = {
        "base": {"width": width / 1e3, "length": 0.1, "thickness": base / 1e3},
        "fins": {"count": count, "thickness": thickness / 1e3, "height": height / 1e3},
        "material": {"conductivity": 200},
        "inside": {"temperature": f"{metal} °C"},
        "outside": {"temperature": f"{air} °C"} | still,
    }
    result = finarray.solve(case)
    what = f"{_NAMES[orientation].lower()}, {count} fins {height} mm high"
    add_row(study, "Measured", "fit", what, [heat], _with_range(result.heat_rate_W, result), "W")


def run() -> Study:
    study = Study("extrusions", "Extruded heat sinks and longitudinal fins", SETTING)
    study.columns, order = COLUMNS, ("fit", "test", "design")
    for arrangement, name in _NAMES.items():
        alike = [each for each in flows("straight-flows.csv") if each["arrangement"] == arrangement]
        for flow in sorted(alike, key=lambda each: order.index(each["set"])):
            what = "; ".join(flow[f"{key}_mm"] for key in ("length", "thickness", "gap", "height"))
            speed = float(flow["speed_m_s"])
            what += f", at {speed:g} m/s" if speed else f", {flow['excess_K']} K"
            heat, drop = rated(flow)
            add_row(study, name, flow["set"], what, [float(flow["W_per_m"])], heat, "W/m")
            if drop:
                true = [float(flow["pressure_drop_Pa"])]
                add_row(study, "Duct's drop", flow["set"], what, true, drop, "Pa")
    for flow in flows("star-flows.csv"):
        what = "; ".join(list(flow.values())[1:-1])
        add_row(study, "Round a core", flow["set"], what, [float(flow["W"])], rated_star(flow), "W")
    for orientation, sinks in _MEASURED.items():
        for sizes in sinks:
            _add_measured(study, orientation, sizes)
    study.figures["finarray over the reference, for each case"] = ratios(study.rows)
    return study
