"""From a `Case`, as it was typed, to the `Model` that it means; and a design's way back.

The checks call the smaller functions on cases that are still faulty, so each reads only the keys
that it needs.
"""

from typing import Any

import numpy as np

from finarray.case import materials, schema, units
from finarray.case.schema import Case
from finarray.common import Array, fold, required
from finarray.model import inside, outside
from finarray.model.body import Base, Body, OwnMesh
from finarray.model.design import Design, evenly_spaced
from finarray.model.metal import Metal
from finarray.model.model import Model, WarmUp
from finarray.model.outlines.circle import Circle
from finarray.model.outlines.ellipse import Ellipse
from finarray.model.outlines.outline import Outline
from finarray.model.outlines.strip import Strip
from finarray.model.question import Question, Range

# The outlines that `fins.outline` can ask for. The keys under it tell which is meant.
PLATES = (Ellipse,)


def resolve(case: Case) -> Model:
    transient = case.transient
    return Model(
        body=_own_mesh(case, case.geometry) if case.geometry else _body(case),
        design=design_of(case) if case.fins else Design.bare(),
        inside=_inside(case.inside),
        outside=_outside(case),
        tolerance=case.mesh.tolerance or (1e-2 if case.outside.still_air == "flow" else 1e-4),
        warm_up=WarmUp(transient.initial_temperature, transient.times) if transient else None,
        question=_question(case, case.optimize) if case.optimize else None,
    )


def with_fins_of(case: Case, model: Model) -> Case:
    """The case with the model's fins, and with no search or sweep."""
    body, design = model.finned, model.design

    def short(values: Array) -> Any:
        return float(values[0]) if np.ptp(values) == 0 else tuple(values.tolist())

    even = np.array_equal(design.position, evenly_spaced(design.count, body.base.length))
    reaches = {
        key: short(getattr(design, size) + body.outline.origin)
        for key, size in body.outline.sizes.items()
    }
    fins: dict[str, Any] = {
        "count": design.count,
        "thickness": short(design.thickness),
        "positions": None if even else tuple(design.position.tolist()),
        "profile": body.profile,
        **({"outline": schema.Outline(**reaches)} if body.plate else reaches),
    }
    if body.profile in ("trapezoidal", "parabolic"):
        fins["tip_ratio"] = short(design.tip_ratio)
    changes = {"fins": fins_of(case).model_copy(update=fins), "optimize": None, "sweep": None}
    return case.model_copy(update=changes)


def fins_of(case: Case) -> schema.Fins:
    return required(case.fins)


def search_of(case: Case) -> schema.Optimize:
    return required(case.optimize)


def fin_material(case: Case) -> schema.Material:
    return required(fins_of(case).material or case.material)


def wall_material(case: Case) -> schema.Material:
    return required(case.tube or case.wall).material or case.material or fin_material(case)


def base_of(case: Case) -> Base:
    if case.wall:
        wall = case.wall
        return Base(0.0 if wall.thickness else None, wall.thickness or 0.0, wall.length, wall.width)
    tube = required(case.tube)
    inner = tube.inner_diameter / 2 if tube.inner_diameter else tube.inner_radius
    return Base(inner, tube.outer_radius or required(tube.outer_diameter) / 2, tube.length, None)


def outline_of(case: Case) -> Outline:
    base, typed = base_of(case), fins_of(case).outline
    if not typed:
        return Strip(base.width) if base.width else Circle(base.outer)
    keys = {key for key, value in typed if value is not None}
    return required(next((k for k in PLATES if k.sizes.keys() == keys), None))(base.outer)


def design_of(case: Case) -> Design:
    fins, outline = fins_of(case), outline_of(case)

    def each(value: Any) -> Array:
        return np.full(fins.number, required(value), dtype=float)

    reaches = {
        size: each(getattr(fins.outline or fins, key)) - outline.origin
        for key, size in outline.sizes.items()
    }
    return Design(
        length=reaches["length"],
        thickness=each(fins.thickness),
        position=each(fins.positions or evenly_spaced(fins.number, base_of(case).length)),
        tip_ratio=each(fins.tip_ratio or 0.0),
        minor=reaches.get("minor", reaches["length"]),
    )


def given_h(case: Case) -> float | None:
    """The outside coefficient, or None where it comes from the air."""
    if case.outside.biot is None:
        return case.outside.h
    return case.outside.biot * fin_material(case).typical_conductivity / base_of(case).outer


def crossflow_of(typed: schema.Crossflow) -> outside.Crossflow:
    return outside.Crossflow(typed.velocity, typed.pitch_normal, typed.pitch_parallel, typed.rows)


def range_of(search: schema.Optimize, key: str) -> Range:
    span = search.vary.ranges[key]
    own = getattr(span, "equal", False)  # positions and the count have no such key
    return Range(span.min, span.max, span.step, shared=search.equal if own is None else own)


def _metal(typed: schema.Material) -> Metal:
    as_listed = materials.listed(typed.name).get("conductivity") == typed.conductivity
    listed_at = materials.REFERENCE_TEMPERATURE if as_listed else None
    return Metal(typed.conductivity, typed.density, typed.specific_heat, typed.name, listed_at)


def _body(case: Case) -> Body:
    fins = fins_of(case)
    return Body(
        base=base_of(case),
        outline=outline_of(case),
        profile=fins.profile,
        fin_metal=_metal(fin_material(case)),
        wall_metal=_metal(wall_material(case)),
        contact_resistance=fins.contact_resistance,
        thin=case.model == "thin-fin",
    )


def _own_mesh(case: Case, typed: schema.Geometry) -> OwnMesh:
    return OwnMesh(
        file=typed.file,
        unit=units.to_si(f"1 {typed.unit}", units.LENGTH),
        metals={fold(name): _metal(material) for name, material in typed.materials.items()},
        other_metal=_metal(case.material) if case.material else None,
        copies=typed.copies,
        width=typed.width,
    )


def _inside(typed: schema.Inside) -> inside.Inside:
    if typed.heat_flux is not None:
        return inside.HeatLoad(typed.heat_flux, per_area=True)
    if typed.power is not None:
        return inside.HeatLoad(typed.power, per_area=False)
    profile = _bore_profile(required(typed.temperature))
    return inside.FluidBehindFilm(profile, typed.h) if typed.h else inside.GivenTemperature(profile)


def _bore_profile(typed: schema.Bore) -> inside.BoreProfile:
    if typed.value is not None:
        return inside.BoreProfile("uniform", typed.value, typed.value)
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
    typed = case.outside
    convection: outside.GivenH | outside.Correlated | outside.SolvedFlow
    if typed.crossflow:
        crossflow = crossflow_of(typed.crossflow)
        convection = outside.Correlated("briggs-young", typed.pressure, crossflow)
    elif typed.still_air == "correlation":
        convection = outside.Correlated("still-air", typed.pressure)
    elif typed.still_air == "flow":
        convection = outside.SolvedFlow(typed.pressure)
    else:
        convection = outside.GivenH(required(given_h(case)))
    radiation = outside.MutualRadiation if typed.mutual else outside.Radiation
    return outside.Outside(
        temperature=typed.temperature,
        convection=convection,
        radiation=radiation(typed.emissivity, typed.sink) if typed.emissivity else None,
        insulated_tips=typed.tip == "insulated",
        h_tip=typed.h_tip,
    )


def _question(case: Case, typed: schema.Optimize) -> Question:
    named = {"both": ("length", "thickness"), None: tuple(typed.vary.ranges) or ("length",)}
    update = case.mesh.update or ("regenerate" if typed.method == "hooke-jeeves" else "morph")
    return Question(
        objective=typed.objective or ("max-heat" if case.inside.temperature else "min-temperature"),
        method=typed.method,
        ranges={key: range_of(typed, key) for key in typed.vary.ranges},
        limits=typed.limits.given,
        local=typed.local,
        rules=named.get(typed.rule, (str(typed.rule),)) if typed.method == "rules" else (),
        regenerate=update == "regenerate",
    )
