"""The air's path through a bank, on a chart of humidity ratio against dry bulb."""

import numpy as np
from matplotlib.figure import Figure

from finarray.case.resolve.moisture import humidity_of
from finarray.case.schema import Case
from finarray.common import required
from finarray.display import display_for
from finarray.output.plots import graphs
from finarray.output.text.phrases import outside_name
from finarray.physics.properties import psychrometrics
from finarray.records.solution import Solution


def psychrometric(solution: Solution, case: Case) -> Figure:
    """Chart the air's state after each row of a bank, among lines of relative humidity."""
    gas, rows, units = required(humidity_of(case)), required(solution.bank).rows, display_for(case)
    degrees, water = units.temperature, units.humidity
    kelvin = np.array([case.outside.temperature, *(row.outlet_temperature_K for row in rows)])
    ratio = np.array([gas.ratio, *(row.outlet_humidity_ratio for row in rows)])
    coldest, name = solution.lowest_temperature_K, outside_name(case)
    low, high = min(kelvin.min(), coldest) - 4, kelvin.max() + 4
    x, top = np.linspace(low, high, 300), 1.4 * gas.ratio
    made, axes = graphs.figure(height=4.6)
    most = psychrometrics.vapour_pressure(x, gas.pressure)
    for share in (1.0, 0.8, 0.6, 0.4, 0.2):
        y = np.where(x < psychrometrics.HOTTEST, psychrometrics.ratio_at(gas, share * most), np.inf)
        style = (
            {"color": "k", "linewidth": 1.2} if share == 1 else {"color": "grey", "linewidth": 0.5}
        )
        axes.plot(degrees.of(x), water.of(np.minimum(y, 2 * top)), **style)
        if (shown := np.flatnonzero(y < 0.95 * top)[:-6]).size:
            place = degrees.of(x[shown[-1]]), water.of(y[shown[-1]])
            axes.annotate(f"{share:.0%}", place, ha="right", va="bottom", fontsize=8, color="grey")
    axes.plot(degrees.of(kelvin), water.of(ratio), "o-", label=f"the {name}, after each row")
    for index, word in ((0, "in"), (-1, "out")):
        place = degrees.of(kelvin[index]), water.of(ratio[index])
        axes.annotate(word, place, xytext=(6, -12), textcoords="offset points")
    axes.axvline(degrees.of(coldest), color="C1", linestyle=":", label="the coldest metal")
    axes.set(xlim=degrees.of(np.array([low, high])), ylim=(0, water.of(top)))
    axes.set(xlabel=f"Dry bulb, {degrees.name}", ylabel=f"Humidity ratio, {water.name}")
    axes.set_title(f"The {name}'s path, with lines of relative humidity")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return made
