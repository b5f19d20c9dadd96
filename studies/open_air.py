"""Unequal fins in still air, and fins in a wind, against solved flows."""

from typing import Any

import numpy as np

import finarray
from finarray.common import required
from studies.against_flows import COLUMNS, Rated, add_row, flows, ratios
from studies.page import Study

SETTING = """\
**These flows are computed, and not measured.** Each is the steady, laminar 3-D flow round
isothermal fins that repeat along a horizontal tube, in air at 20 °C and without radiation. The
solver is [studies/air_flow](../studies/air_flow/__init__.py), which uses no correlation, and
which describes its own checks. `python -m studies.air_flow` solves any such flow. A real wind is
turbulent and sheds vortices, which these flows do not.

In a wind the answer depends on how far away the boundary lies, which no finer mesh mends. At five
fin radii it confines the air as a wind tunnel does. At twenty, given in brackets, close fins
give up to 30 % less. But a real wake sucks harder than a steady one, so neither is the truth. The
model is fitted to the first, and its range reaches down to the second.

A wind with an excess temperature beside it blows upward, and buoyancy aids it. finarray takes a
wind to blow level, and reads low there. The two such flows of the first set set the high end
of the range where both count.

A row gives the tube's diameter, the fins' thickness, the gaps and the fins' heights, all in mm.
The heights run from one plane of symmetry to the next, so "40 20" stands for 40, 20, 40, 20 and
so on.

The first set of flows fixed the constants of the [local gap](theory/air.md#unequal-fins) and of the
[wind's model](theory/air.md#wind), and their ranges. The second set was kept back to test them. So
was the third, in which each flow repeats a few neighbouring fins of a design that a search had
found. A row agrees if the flow's heat lies within the range that finarray states.

Gibson's formula for measured engine cylinders fixed the wind's turbulent term. It was read in a
later paper, and its units, mm and km/h, are recalled. The last rows are for a vertical tube in a
wind too slow to count, where finarray mixes in an [estimate](theory/air.md#slow-air) of natural
convection. They compare that with `still_air: flow`, and give the tube's diameter, its length,
the fins' count and their height."""
# The wind [m/s], and the fins' height, pitch and thickness [mm], on a cylinder of 95 mm.
_ENGINES: dict[str, list[tuple[float, float, float, float]]] = {
    "fit": [
        (10, 16, 8, 1), (10, 40, 10, 2), (25, 16, 4, 1),
        (25, 40, 5, 1), (25, 25, 19, 2), (18, 30, 8, 2),
    ],
    "test": [(14, 35, 14, 3), (20, 20, 6, 1.5), (12, 28, 5, 1)],
}  # fmt: skip
# The tube's diameter and length [mm], the fins' count and height [mm], and the excess [K].
_UPRIGHT = {
    "fit": [
        (20, 100, 29, 25, 50), (20, 100, 11, 25, 50), (20, 100, 4, 25, 50), (12, 100, 11, 10, 30),
        (30, 150, 10, 40, 70), (25, 300, 67, 12, 50), (12, 50, 8, 30, 40), (40, 250, 8, 20, 50),
    ],
    "test": [(16, 70, 9, 18, 60), (25, 180, 14, 28, 35)],
}  # fmt: skip


def heats_of(flow: dict[str, str]) -> list[float]:
    """Return a flow's heat [W/m], and then that in the wider domain if it was solved there too."""
    inputs = [key for key in flow if key not in ("W_per_m", "shares")]
    wider = [row for row in flows("flows-far-20.csv") if all(row[k] == flow[k] for k in inputs)]
    return [float(row["W_per_m"]) for row in (flow, *wider)]


def case_of(flow: dict[str, str], periods: int) -> tuple[dict[str, Any], float]:
    """Return a case with so many periods of a flow's fins, and the factor on its heat.

    A flow without buoyancy is rated at its film temperature, with an excess too small to move air.
    """
    heights, thickness, gaps = (
        np.array(flow[f"{key}_mm"].split(), float) / 1e3 for key in ("height", "thickness", "gap")
    )
    thickness, gaps = np.resize(thickness, len(heights)), np.resize(gaps, max(len(heights) - 1, 1))
    gaps = np.append(gaps, gaps[::-1]) if len(heights) > 1 else gaps
    heights, thickness = (np.append(each, each[-2:0:-1]) for each in (heights, thickness))
    heights, thickness, gaps = (np.tile(each, periods) for each in (heights, thickness, gaps))
    positions = np.cumsum(thickness + gaps) - gaps - thickness / 2 + gaps[-1] / 2
    tube, excess = float(flow["tube_mm"]) / 1e3, float(flow["excess_K"])
    sides = tube + 2 * heights
    size = (
        {"length": heights}
        if flow["shape"] == "disc"
        else {"outline": {"width": sides, "depth": sides}}
    )
    air, rise = (20, excess) if flow["buoyancy"] == "true" else (20 + excess / 2, 0.01)
    case = {
        "tube": {"outer_diameter": tube, "length": (thickness + gaps).sum()},
        "fins": {"thickness": thickness, "positions": positions} | size,
        "material": {"conductivity": 1e6},
        "inside": {"temperature": f"{air + rise} °C"},
        "outside": {"temperature": f"{air} °C", "wind": float(flow["wind_m_s"])},
    }
    return case, excess / rise


def rated(flow: dict[str, str]) -> Rated:
    """Return finarray's heat [W/m] for a flow. It is that of one more period, so ends drop out."""
    (short, factor), (long, _) = case_of(flow, 3), case_of(flow, 4)
    less, more = finarray.solve(short), finarray.solve(long)
    added = long["tube"]["length"] - short["tube"]["length"]
    heat = factor * (more.heat_rate_W - less.heat_rate_W) / added
    low, high = required(more.heat_rate_range_W)
    return heat, heat * low / more.heat_rate_W, heat * high / more.heat_rate_W


def gibson(wind: float, height: float, pitch: float) -> float:
    """Return Gibson's h [W/(m² K)] in a wind [m/s], for fins of this height and pitch [mm]."""
    return float(241.7 * (0.0247 - 0.00148 * height**0.8 / pitch**0.4) * (3.6 * wind) ** 0.73)


def engine_h(wind: float, height: float, pitch: float, thickness: float) -> Rated:
    """Return finarray's h [W/(m² K)] on an engine's cylinder. The sizes are in mm."""
    case = {
        "tube": {"outer_diameter": 0.095, "length": 6 * pitch / 1e3},
        "fins": {"count": 6, "thickness": thickness / 1e3, "height": height / 1e3},
        "material": "aluminium",
        "inside": {"temperature": "21 °C"},
        "outside": {"temperature": "20 °C", "wind": wind},
    }
    air = required(finarray.solve(case).air)
    return required(air.h_W_m2K), *required(air.h_range_W_m2K)


def upright(
    tube: float, span: float, count: int, height: float, excess: float
) -> tuple[float, Rated]:
    """Return a vertical tube's heat [W] by the solved flow, and in a wind that is all but still."""
    outside = {"temperature": "20 °C", "orientation": "vertical"}
    case = {
        "tube": {"outer_diameter": tube / 1e3, "length": span / 1e3},
        "fins": {"count": count, "thickness": 0.0005, "height": height / 1e3},
        "material": {"conductivity": 1e5},
        "inside": {"temperature": f"{20 + excess} °C"},
    }
    still = finarray.solve(case | {"outside": outside | {"wind": 0}, "mesh": {"tolerance": 0.03}})
    slow = finarray.solve(case | {"outside": outside | {"wind": 1e-4}})
    return still.heat_rate_W, (slow.heat_rate_W, *required(slow.heat_rate_range_W))


def run() -> Study:
    study = Study("open_air", "Open air: unequal fins and wind", SETTING)
    study.columns = COLUMNS
    order = ("fit", "test", "design")
    for flow in sorted(flows(), key=lambda f: (order.index(f["set"]), float(f["wind_m_s"]) > 0)):
        wind = float(flow["wind_m_s"])
        what = "; ".join(flow[f"{key}_mm"] for key in ("tube", "thickness", "gap", "height"))
        what += ", square" * (flow["shape"] != "disc") + f", at {wind:g} m/s" * bool(wind)
        what += f", {flow['excess_K']} K" * (flow["buoyancy"] == "true")
        group = "Wind" if wind else "Still air"
        add_row(study, group, flow["set"], what, heats_of(flow), rated(flow), "W/m")
    for part, engines in _ENGINES.items():
        for wind, height, pitch, thickness in engines:
            what = f"{height} mm high at a pitch of {pitch} mm, at {wind} m/s"
            ours = engine_h(wind, height, pitch, thickness)
            add_row(study, "Gibson", part, what, [gibson(wind, height, pitch)], ours, "W/(m² K)")
    for part, tubes in _UPRIGHT.items():
        for sizes in tubes:
            what = "; ".join(map(str, sizes[:4])) + f", {sizes[4]} K"
            solved, ours = upright(*sizes)
            add_row(study, "Vertical", part, what, [solved], ours, "W")
    study.figures["finarray over the reference, for each case"] = ratios(study.rows)
    return study
