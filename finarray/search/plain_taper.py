"""The best plain taper: what a free profile has to beat, and where its search sets out."""

from dataclasses import replace

import numpy as np

from finarray.geometry.design import Design
from finarray.geometry.finned.resizing import free_profile, with_free_profile
from finarray.search.stages.compose import stages_for
from finarray.search.stages.context import Rival, Search


def best_plain_taper(search: Search, start: Design) -> Rival | None:
    """Return the best fins that thin in one straight line, with all else searched for them.

    None unless the search is for a free profile of more than two points.
    """
    if search.problem.profile_points <= 2:
        return None
    design = with_profile_points(start, 2)
    model = search.model.changed(
        geometry=search.model.part.with_profile_of(design),
        design=design,
        optimization=replace(search.problem, profile_points=2),
    )
    plain = search.beside(model, "plain taper", "plain taper")
    return Rival(plain, stages_for(model)(plain, design).best)


def with_profile_points(design: Design, points: int) -> Design:
    """Return the design with its free profile given at this many points."""
    ratios = free_profile(design)
    resampled = np.interp(np.linspace(0, 1, points), np.linspace(0, 1, len(ratios)), ratios)
    return with_free_profile(design, resampled, float(design.least_thickness[0]))
