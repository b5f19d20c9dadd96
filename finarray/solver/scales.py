"""Estimates of temperatures, h and lengths before any solve, for the mesh and first guesses."""

import math

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray.common import required
from finarray.conditions.inside import BoreProfile
from finarray.conditions.outside import AlongFins, Correlated, GivenH, Humidity
from finarray.geometry.meshing.scales import Scales
from finarray.model.model import Model
from finarray.physics.extruded.air_side import air_along_fins
from finarray.physics.outside.air_side import air_side_of
from finarray.physics.wet_law import WetLaw

_STILL_AIR = 5.0  # W/(m² K): a first guess, before the air is solved


def typical_excess(model: Model) -> float:
    """Return the given temperature [K] furthest from the air's, less the air's; or else 50 K."""
    given = [*model.inside.profile.extremes] if model.inside.profile else []
    given += [model.warm_up.initial_temperature] if model.warm_up else []
    given += [model.outside.surroundings]
    return max((kelvin - model.outside.temperature for kelvin in given), key=abs) or 50.0


def typical_convection(model: Model) -> float:
    """Return an estimate of the mean outside h [W/(m² K)], without radiation."""
    match model.outside.convection:
        case GivenH() as given:
            return given.typical
        case Correlated():
            return float(air_side_of(model).convection.h_by_gap(typical_excess(model)).faces.mean())
        case AlongFins():
            air = air_along_fins(model)
            return float(
                np.average(air.film(air.evenly(air.likely_excess)).h, weights=air.strips.areas)
            )
    return _STILL_AIR


def fouling_number(model: Model) -> float:
    """Return the outside fouling's resistance times the typical h, which has no unit."""
    return model.outside.fouling and model.outside.fouling * typical_convection(model)


def typical_h(model: Model) -> float:
    """Return an estimate of h [W/(m² K)] for convection plus radiation. It is never zero."""
    outside = model.outside
    hottest = outside.temperature + max(typical_excess(model), model.inside.least_assumed_rise)
    radiative = 4 * outside.emissivity * Stefan_Boltzmann * max(hottest, outside.surroundings) ** 3
    return typical_convection(model) + radiative or outside.h_tip or 1.0


def scales_of(model: Model) -> Scales:
    """Return the lengths over which this model's temperature changes, which its mesh resolves."""
    metal, span, outside = model.body.fin_metal, model.body.base.length, model.outside
    surface = longest_cell(model.inside.profile, span)
    if outside.solves_air and span:
        surface = min(surface, span / 20)
    base, ends = model.body.base, math.inf
    if model.has_flow_inside and span and not base.whole_length:
        surface, ends = span / 6, min(span / 6, base.outer)
    if base.heated_end:
        surface, ends = required(span) / 4, base.outer
    water = model.outside.humidity if model.may_condense else model.water_left_out
    has_gaps = model.design.count + bool(base.whole_length) > 1
    return Scales(
        conduction=metal.typical_conductivity / typical_h(model),
        surface=surface,
        diffusion=diffusion_length(model),
        cavities=(outside.mutual and has_gaps and not model.body.plate) or outside.solves_air,
        ends=ends,
        pointwise=bool(model.warm_up or model.probes or (water and not model.body.plate)),
        wet_decay=wet_decay(water),
        h_steps=max(len(outside.h_along_fin) - 1, 1),
    )


def diffusion_length(model: Model) -> float:
    """Return how far [m] heat has spread at the first time of a warm-up. Infinite without one."""
    if not model.warm_up:
        return math.inf
    metal, first = model.part.fin_metal, min(time for time in model.warm_up.times if time > 0)
    return math.sqrt(metal.typical_conductivity / metal.capacity * first)


def wet_decay(water: Humidity | None) -> float:
    """Return the length over which a wet fin's excess decays, as a share of the dry fin's.

    It is rounded to a power of √2, so that similar gases share a mesh. Without water it is
    infinite, since there is then no wet line to resolve.
    """
    if water is None or not water.ratio:
        return math.inf
    return 2.0 ** (-round(math.log2(1 + WetLaw(water).latent_gain)) / 2)


def longest_cell(profile: BoreProfile | None, span: float | None) -> float:
    """Return a length [m] of tube over which a cubic can follow the inside's temperature."""
    if profile is None or span is None or profile.uniform:
        return math.inf
    cubics = np.vander(np.linspace(-1, 1, 40), 4)
    for pieces in (2, 4, 8, 16, 32):
        z = (np.arange(pieces)[:, None] + np.linspace(0, 1, 40)) * span / pieces
        kelvin = profile.at(z, 0.0, span).T
        misfit = kelvin - cubics @ np.linalg.lstsq(cubics, kelvin)[0]
        if np.std(misfit) <= 3e-3 * np.ptp(kelvin) + 1e-9:
            break
    return span / pieces
