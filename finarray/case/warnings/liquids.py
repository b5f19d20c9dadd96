"""Warnings about a liquid outside the tube, where most of finarray expects a gas."""

from collections.abc import Iterator

from finarray import measures
from finarray.case.resolve import resolve
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.open_air import (
    solves_the_air,
    still_air_method,
)
from finarray.case.schema import Case
from finarray.caveats import Gravity, graded, unrated
from finarray.physics.outside.air_side import air_side_of


def outside_fluid_warnings(case: Case) -> Iterator[str]:
    """Yield warnings for a fluid outside that is given by its properties, and sets h."""
    outside, fluid = case.outside, case.outside.fluid
    if not (fluid and outside.h_is_computed):
        return
    if fluid.expansion and not _buoyancy_counts(case):
        yield graded(
            "outside.fluid.expansion has no effect: natural convection plays no part in this h.",
            Gravity.IDLE,
        )
    if not fluid.is_liquid:
        return
    if not fluid.expansion and _buoyancy_counts(case):
        unit, per_kelvin = ("°F", 5 / 9) if measures.in_us_units() else ("K", 1.0)
        yield unrated(
            "outside.fluid is taken for a gas, though it has a liquid's density. A gas expands by "
            f"{per_kelvin / outside.temperature:.2g} per {unit} here, and an oil by about "
            f"{7e-4 * per_kelvin:.1g}, so natural convection is likely to be overstated. Give "
            "outside.fluid.expansion.",
            "the liquid's own expansion",
        )
    bank = outside.crossflow
    if case.fins and not solves_the_air(case) and not (bank and (bank.h or bank.curves)):
        yield unrated(
            "The correlations for fins were fitted to gases, and outside.fluid is a liquid. The "
            "range does not allow for that.",
            "how a liquid differs from a gas between fins",
        )
    if outside.emissivity:
        yield unrated(
            "outside.emissivity is applied as in a clear gas, but outside.fluid has a liquid's "
            "density, and liquids absorb thermal radiation. Leave the emissivity out.",
            "the radiation that the liquid absorbs",
        )


def _buoyancy_counts(case: Case) -> bool:
    """Return whether natural convection has a part in h, or could have for a search's designs."""
    if is_extruded(case):
        return not case.outside.duct
    if still_air_method(case):
        return True
    side = air_side_of(resolve(case))
    return bool(side.formulas.natural and (case.optimize or side.air.estimate.natural_weight))
