"""The model in the form that a search works in: fin by fin or by zones, with all that varies."""

from dataclasses import replace

import numpy as np

from finarray.common import required
from finarray.geometry.finned.resizing import with_free_profile
from finarray.geometry.finned.sizes import FIN_SHAPE, evenly_spaced
from finarray.geometry.stacked.zones import ZonedFins, in_zones
from finarray.model.bank_layout import with_bank_variables
from finarray.model.long_tube import has_a_unit_cell, many_fins
from finarray.model.model import Model


def as_searched(model: Model) -> Model:
    """Return the model with a design that holds all that varies, and with `ZonedFins` if need be.

    Those are needed for zones, and to vary the pitch or a bank. They are also far quicker for many
    fins that stay equal.
    """
    zoned = required(model.optimization).by_zones or _many_and_equal(model)
    return _with_free_profile(_with_its_base(_in_zones(model) if zoned else model))


def _with_its_base(model: Model) -> Model:
    """Return the model with those of the base's sizes that vary in its design; see `resizing`."""
    keys = required(model.optimization).ranges.keys()
    return model.changed(design=model.part.with_base_variables(model.design, keys))


def _with_free_profile(model: Model) -> Model:
    """Return the model with a free profile, like its own, if the search varies the profile."""
    problem, part, design = required(model.optimization), model.part, model.design
    if not problem.profile_points:
        return model
    steps = np.linspace(0, 1, problem.profile_points)
    ratios = part.taper(
        steps, design.length.mean(keepdims=True), design.tip_ratio.mean(keepdims=True)
    )
    design = with_free_profile(design, ratios, problem.ranges["thickness"].low)
    return model.changed(geometry=part.with_profile_of(design), design=design)


def _in_zones(model: Model) -> Model:
    problem, design, base = required(model.optimization), model.design, model.part.base
    span, zones = required(base.length), (problem.zones or 1) if design.count else 0
    pitch = model.pitch or (span / design.count if design.count else base.outer or span)
    if zones == 1:
        ranges = {key: replace(each, shared=True) for key, each in problem.ranges.items()}
        problem = replace(problem, ranges=ranges)
    design = in_zones(design, zones, pitch, span)
    if model.outside.bank:
        design = with_bank_variables(design, model.outside.bank)
    return model.changed(geometry=ZonedFins.like(model.part), design=design, optimization=problem)


def _many_and_equal(model: Model) -> bool:
    """Return whether the fins may be too many to mesh, and are and stay equal and evenly spaced."""
    problem, design = required(model.optimization), model.design
    counts = problem.ranges.get("count")
    if "tube_length" in problem.ranges or max(
        design.count, counts.high if counts else 0
    ) <= many_fins(model):
        return False
    shared = all(each.shared for key, each in problem.ranges.items() if key != "count")
    equal = not any(np.ptp(design[name]) for name in FIN_SHAPE)
    even = np.array_equal(design.position, evenly_spaced(design.count, model.part.base.length))
    searched = problem.method != "rules" and has_a_unit_cell(model)
    return shared and equal and searched and (even or model.pitch is not None)
