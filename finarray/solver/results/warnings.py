"""The warnings that a solve gives: missed tolerances, and simplifications that matter here."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray import measures
from finarray.caveats import Gravity, graded, missing_heat
from finarray.conditions.inside import runs_far_past
from finarray.geometry.finned.part import FinnedPart
from finarray.geometry.metal import Metal
from finarray.geometry.stacked.body import Body
from finarray.model.model import Model
from finarray.solver.results import self_view
from finarray.solver.results.air_warnings import air_warnings
from finarray.solver.results.rating import Rating
from finarray.solver.results.sampling import highest
from finarray.solver.results.solved_mesh import SolvedMesh
from finarray.solver.results.water_warnings import water_warnings
from finarray.solver.scales import typical_h


def mesh_warnings(solved: SolvedMesh) -> Iterator[str]:
    """Yield the warnings that need the solved mesh itself. Every MPI rank has to make the call."""
    problem, ambient = solved.problem, solved.model.outside.temperature
    lowest, peak = ambient - highest(problem.space, -problem.theta), ambient + solved.peak_theta
    for boundary in problem.boundaries:
        yield from boundary.warnings()
    if solved.air:
        yield from solved.air.warnings()
    if solved.history:
        yield from solved.history.warnings
        lowest, peak = min(lowest, solved.history.lowest), max(peak, solved.history.peak)
    if not problem.blocks:
        yield from _long_table_warning(solved)
        if solved.model.outside.emissivity:
            yield from self_view.own_mesh_warning(problem.grid)
    used = sorted(problem.grid.regions[index] for index in np.unique(problem.grid.region))
    yield from conductivity_warnings([problem.metals[name] for name in used], max(lowest, 0), peak)


def rating_warnings(rating: Rating, imbalance: float) -> Iterator[str]:
    """Yield the warnings that follow from a rating and its relative energy `imbalance`."""
    model, is_generated = rating.model, isinstance(rating.model.geometry, FinnedPart)
    if rating.error > model.tolerance:
        advice = "no finer mesh fits" if is_generated else "refine your mesh at its inner corners"
        advice = f"in a finer solve, {rating.failure}" if rating.failure else advice
        yield graded(
            f"The tolerance {model.tolerance:g} is missed: the error is about {rating.error:.1e}; "
            f"{advice}.",
            Gravity.VERDICT,
        )
    if imbalance > model.tolerance:
        yield graded(
            f"Heat in and heat out differ by {imbalance:.1e} of the total.", Gravity.VERDICT
        )
    if isinstance(model.geometry, Body):
        yield from _thin_fin_warning(model)
        yield from _wide_segment_warning(model)
        yield from air_warnings(rating)
        yield from self_view.fin_warning(rating)
    yield from water_warnings(rating)
    yield from _fouled_radiation_warning(rating)
    for number, probe in enumerate(rating.parts["probes"], 1):
        if probe.temperature_K is None:
            yield f"Probe {number} lies outside the metal of this design."


def _thin_fin_warning(model: Model) -> Iterator[str]:
    """Warn if a fin's Biot number is too high for the thin-fin model."""
    body = model.body
    if not body.thin:
        return
    biot = (
        typical_h(model) * model.design.thickness.max() / (2 * body.fin_metal.typical_conductivity)
    )
    if biot > 0.05:
        yield missing_heat(
            f"A fin is too thick for model: thin-fin (h t / 2k is {biot:.2g}, above 0.05, "
            "where the heat is overstated by about 1 %); use model: full.",
            1 / (1 + biot / 5),
        )


def _wide_segment_warning(model: Model) -> Iterator[str]:
    """Warn if a serrated fin's segments are too wide to have one temperature across them.

    A segment's cut edges are cooler than its mean, by h width / 6k of its excess temperature.
    """
    cuts = model.body.serration
    if not cuts:
        return
    width, thickness = cuts.segment_width, model.design.thickness.max()
    lag = typical_h(model) * width / (6 * model.body.fin_metal.typical_conductivity)
    share = lag * thickness / (thickness + width)
    if share > max(model.tolerance, 2e-3):
        yield missing_heat(
            "A segment is taken to have one temperature across its width, which overstates the "
            f"heat of these by up to {share:.1%}.",
            1 - share,
        )


def _fouled_radiation_warning(rating: Rating) -> Iterator[str]:
    """Warn if the outside fouling, which the model lets hinder only convection, matters more.

    A real deposit radiates from its own surface, which lies R q nearer the air's temperature. The
    convection then also feels the drop that the radiated heat causes in the deposit.
    """
    outside = rating.model.outside
    excess = rating.outer_theta - rating.air_theta
    if not (outside.fouling and rating.radiated and excess):
        return
    kelvin = outside.temperature + rating.outer_theta
    black = Stefan_Boltzmann * (kelvin**4 - outside.surroundings**4)
    by_radiation = 4 * Stefan_Boltzmann * kelvin**3 * abs(rating.radiated / (black or np.inf))
    by_convection = abs((rating.heat - rating.radiated) / excess)  # both in W/K
    lost = by_radiation * abs(rating.heat) + by_convection * abs(rating.radiated)
    share = outside.fouling / rating.outer_area * lost / rating.scale
    if share > 1e-3:
        yield missing_heat(
            "outside.fouling hinders the convection only. A deposit that hinders the radiation too "
            f"would lower the heat by up to about {min(share, 1):.1%}.",
            1 - share,
        )


def _long_table_warning(solved: SolvedMesh) -> Iterator[str]:
    """Warn if the table of inside temperatures runs far past the end of the user's mesh.

    The loader checks this for a tube, but does not know the length of a mesh.
    """
    profile, length = solved.model.inside.profile, np.ptp(solved.problem.grid.points[:, -1])
    if profile and profile.table and runs_far_past(profile.table, length):
        yield (
            f"The inside temperature's table runs to {profile.table[-1][0]:g} m, far past the "
            f"mesh, which is {length:g} m long. Check the unit of its positions."
        )


def conductivity_warnings(metals: Iterable[Metal], lowest: float, peak: float) -> Iterator[str]:
    """Warn of each metal whose conductivity is not known from `lowest` to `peak` [K]."""
    reached = (
        f"the metal runs from {measures.whole_degrees(lowest)} to {measures.whole_degrees(peak)}"
    )
    for metal in metals:
        if isinstance(metal.conductivity, tuple):
            first, last = metal.conductivity[0][0], metal.conductivity[-1][0]
            if lowest < first - 0.5 or peak > last + 0.5:
                yield (
                    f"A conductivity table covers {measures.whole_degrees(first)} to "
                    f"{measures.whole_degrees(last)}, but {reached}; "
                    "its end values were held."
                )
        elif metal.listed_at and (peak > 550 or lowest < 200):
            yield (
                f"The conductivity of {metal.name} is its value at "
                f"{measures.whole_degrees(metal.listed_at)}, but "
                f"{reached}; consider giving a table."
            )
