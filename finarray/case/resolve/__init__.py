"""From a `Case`, as it was typed, to the `Model` that it means.

`part` gives the solid, and `search` the question that is asked of it. The other files here give the
conditions. `case.whole_model` adds any operating points and tolerances.
"""

import math

from finarray.case import schema
from finarray.case.resolve.crossflow import correlated, gas_of
from finarray.case.resolve.extrusion import air_along, extrusion_of, sources_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.moisture import humidity_of
from finarray.case.resolve.open_air import has_a_correlation, solves_the_air
from finarray.case.resolve.part import (
    base_of,
    body_of,
    design_of,
    fin_material,
    kind_of,
    outline_of,
    own_mesh_of,
    pitch_of,
)
from finarray.case.resolve.search import problem_of
from finarray.case.resolve.streams import (
    inlet_quality,
    is_steam,
    steam_of,
    stream_of,
)
from finarray.case.schema import Case
from finarray.case.schema.fields import HAlongFin
from finarray.common import required
from finarray.conditions import inside, outside
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.probes import Place
from finarray.geometry.finned.points import Anchored
from finarray.geometry.finned.sizes import NO_FINS
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.fins import StackedFins
from finarray.geometry.stacked.probes import Anchor
from finarray.model.model import Model, Required, WarmUp


def resolve(case: Case) -> Model:
    """Return the `Model` that a checked case describes."""
    design, transient = design_of(case) if case.fins else NO_FINS, case.transient
    geometry = own_mesh_of(case, case.geometry) if case.geometry else part_of(case)
    named = case.probe_points * bool(case.probe_names)
    anchors: tuple[Anchored, ...] = ()
    if isinstance(geometry, Body):
        anchors = tuple(Anchor.of(geometry, design, point) for point in named)
    elif isinstance(geometry, Extrusion):
        design = geometry.with_true_positions(design)
        anchors = tuple(Place.of(geometry, design, point) for point in named)
    return Model(
        geometry=geometry,
        design=design,
        inside=_inside(case),
        outside=_outside(case),
        tolerance=case.mesh.tolerance or default_tolerance(case),
        warm_up=WarmUp(transient.initial_temperature, transient.times) if transient else None,
        optimization=problem_of(case, case.optimize) if case.optimize else None,
        pitch=pitch_of(case) if case.fins else None,
        probes=case.probe_points,
        probe_names=case.probe_names,
        anchors=anchors,
        required=Required(**dict(case.required)) if case.required else None,
    )


def part_of(case: Case) -> StackedFins | Extrusion:
    """Return the geometry of a case that brings no mesh of its own."""
    return extrusion_of(case) if is_extruded(case) else body_of(case)


def default_tolerance(case: Case) -> float:
    """Return the relative error allowed if `mesh.tolerance` is not given.

    Plates and wet fins need fine meshes, which are not worth refining far beyond the accuracy of a
    correlation's h. So does an extrusion, unless its section is all that has to be solved. Solved
    air flow is dearer still.
    """
    typed = case.outside
    if solves_the_air(case):
        return 1e-2
    if is_extruded(case):
        in_3d = case.base or base_of(case).heated_end or case.inside.fluid
        given_h = 1e-3 if in_3d or len(set(inside_temperatures(case))) > 1 else 1e-4
        return 1e-2 if typed.h_is_computed else given_h
    correlated = typed.h_is_computed and not (typed.crossflow and typed.crossflow.h)
    moist = typed.humidity or (typed.fluid and typed.fluid.h2o)
    return 1e-3 if correlated and (moist or (case.fins and case.fins.outline)) else 1e-4


def inside_temperatures(case: Case) -> tuple[float, ...]:
    """Return the lowest and highest inside temperature [K], or () if the heat is given instead."""
    if is_steam(case):
        return (steam_of(case.inside).saturation,) * 2
    if inlet_quality(case) is not None:
        return (stream_of(case).inlet,) * 2
    return case.inside.temperature.extremes if case.inside.temperature else ()


def given_h(case: Case) -> float | None:
    """Return the outside h [W/(m² K)] from `h` or `biot`, at its greatest. None if computed."""
    h = case.outside.h
    if case.outside.biot is None:
        return max(h.along_fin if case.fins else h.along_fin[:1]) if isinstance(h, HAlongFin) else h
    return case.outside.biot * fin_material(case).typical_conductivity / base_of(case).outer


def _inside(case: Case) -> inside.Inside:
    typed, fouling = case.inside, case.inside.fouling or 0.0
    if case.sources:
        return sources_of(case)
    if typed.heat_flux is not None:
        return inside.HeatLoad(typed.heat_flux, per_area=True)
    if typed.power is not None:
        return inside.HeatLoad(typed.power, per_area=False)
    if is_steam(case):
        return steam_of(typed)
    if typed.fluid:
        return stream_of(case)
    profile = _bore_profile(required(typed.temperature))
    if typed.h or fouling:
        return inside.FluidBehindFilm(profile, typed.h or math.inf, fouling)
    return inside.GivenTemperature(profile)


def _bore_profile(typed: schema.Bore) -> inside.BoreProfile:
    if typed.value is not None:
        return inside.BoreProfile.constant(typed.value)
    if typed.table:
        return inside.BoreProfile("table", typed.table[0][1], typed.table[-1][1], table=typed.table)
    return inside.BoreProfile(
        shape=required(typed.profile),
        start=required(typed.start),
        end=required(typed.end),
        exponent=typed.exponent or 1.0,
        curvature=typed.curvature or 0.0,
    )


def _outside(case: Case) -> outside.Outside:
    typed, emissivity = case.outside, case.outside.emissivity
    convection: outside.GivenH | outside.Correlated | outside.AlongFins | outside.SolvedFlow
    if is_extruded(case) and typed.h_is_computed:
        convection = air_along(case)
    elif has_a_correlation(case):
        convection = correlated(case, kind_of(case))
        emissivity -= convection.emissivity
    elif solves_the_air(case):
        convection = outside.SolvedFlow(gas_of(case))
    elif isinstance(typed.h, HAlongFin):
        convection = outside.GivenH(typed.h.along_fin[0], typed.h.along_fin if case.fins else ())
    else:
        convection = outside.GivenH(required(given_h(case)))
    radiation = outside.MutualRadiation if typed.mutual and case.fins else outside.Radiation
    return outside.Outside(
        temperature=typed.temperature,
        convection=convection,
        radiation=radiation(emissivity, typed.sink) if emissivity else None,
        insulated_tips=typed.tip == "insulated" or not (case.geometry or outline_of(case).has_rim),
        h_tip=typed.h_tip,
        fouling=typed.fouling or 0.0,
        humidity=humidity_of(case),
    )
