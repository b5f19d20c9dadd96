"""Record in a result the model that was solved: the kind of fin, the tube and the bank."""

from typing import Any

import numpy as np

from finarray.conditions.inside import Steam
from finarray.conditions.outside import AlongFins, Correlated, Crossflow, GivenH, Outside, Wind
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned.base import Base
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.model.model import Model
from finarray.records.setup import (
    AirMotion,
    BaseRecord,
    FinKindRecord,
    HSource,
    LayoutRecord,
    SetupRecord,
)


def setup_record(model: Model) -> SetupRecord:
    """Return the facts of a model that the summary and the data sheet put into words."""
    if isinstance(model.geometry, Extrusion):
        return _of_an_extrusion(model, model.geometry)
    body = model.geometry if isinstance(model.geometry, Body) else None
    convection = model.outside.convection
    blown = convection.crossflow if isinstance(convection, Correlated) else None
    motion, finned = _air_motion(model.outside), model.design.count > 0
    upright = model.outside.solves_air or (
        isinstance(convection, Correlated) and convection.upright
    )
    # A search's model also counts fins that could come to differ.
    h_varies = model.changed(optimization=None).h_varies_over_fins
    return SetupRecord(
        **_of_the_inside(model),
        outside_h_source=_h_source(model.outside),
        air_velocity_m_s=blown.velocity if blown else None,
        base=_base(body.base) if body else None,
        fin_kind=_fin_kind(body) if body and model.design.count else None,
        layout=layout_record(blown, body.base.length if body else None) if blown else None,
        orientation=("vertical" if upright else "horizontal") if motion else None,
        air_motion=motion,
        air_warms_between_fins=finned and motion in ("wind", "blown"),
        h_varies_over_fins=h_varies or (finned and model.outside.solves_air),
        h_along_fin_W_m2K=list(model.outside.h_along_fin),
    )


def _of_an_extrusion(model: Model, part: Extrusion) -> SetupRecord:
    air, base, finned = model.outside.convection, _base(part.base), model.design.count > 0
    if not part.is_round:  # in the terms of a case's `base`
        base = base.model_copy(update={"length_m": part.drawn_length, "width_m": part.breadth})
    tapered, profile = (
        part.profile != "rectangular",
        part.profile if isinstance(part.profile, str) else "profiled",
    )
    kind = FinKindRecord(
        name=f"{profile} " * tapered + ("longitudinal fin" if part.is_round else "straight fin"),
        type="plain",
        has_rim=True,
        tapered=tapered,
        sizes_in_words="{length_m} high",
        type_sizes_m={},
    )
    record = SetupRecord(
        **_of_the_inside(model),
        outside_h_source=_h_source(model.outside),
        air_velocity_m_s=None,
        base=base,
        fin_kind=kind if finned else None,
        layout=None,
        h_varies_over_fins=finned and bool(model.outside.h_along_fin or isinstance(air, AlongFins)),
        h_along_fin_W_m2K=list(model.outside.h_along_fin),
        extruded=True,
    )
    if model.design.count > 1:
        gaps = part.gaps_beside_fins(model.design)
        between = gaps[np.isfinite(gaps)].round(12)  # so that equal gaps are equal
        record = record.model_copy(
            update={
                "gaps_m": (float(between.min()), float(between.max())),
                "height_over_gap": float((model.design.length / gaps).max()),
            }
        )
    if not isinstance(air, AlongFins):
        return record
    of_the_air = {
        "air_velocity_m_s": air.wind or None,
        "orientation": None if air.duct else air.orientation,
        "air_motion": "duct" if air.duct else "wind" if air.wind else "still",
        "air_warms_between_fins": finned and not air.duct,
    }
    return record.model_copy(update=of_the_air)


def _of_the_inside(model: Model) -> dict[str, Any]:
    return {
        "heat_is_given": model.heat_is_given,
        "condenses_steam": isinstance(model.inside, Steam),
        "inside_pressure_Pa": getattr(model.inside, "pressure", None),
    }


def _air_motion(outside: Outside) -> AirMotion | None:
    moving = outside.crossflow
    if isinstance(outside.convection, GivenH):
        return None
    if not moving:
        return "still"
    return "wind" if isinstance(moving, Wind) else "bank" if moving.pitch_normal else "blown"


def _h_source(outside: Outside) -> HSource:
    convection = outside.convection
    if isinstance(convection, GivenH):
        return "given" if convection.typical else "none"
    if not isinstance(convection, Correlated):
        return "correlation" if isinstance(convection, AlongFins) else "flow"
    blown = convection.crossflow
    return "curves" if blown and blown.j else "given" if blown and blown.h else "correlation"


def _base(base: Base) -> BaseRecord:
    has_wall = base.section(base.inner, base.wall_outer)
    return BaseRecord(
        length_m=base.length,
        width_m=base.width,
        inner_radius_m=base.inner,
        outer_radius_m=base.wall_outer,
        wall_thickness_m=base.wall_outer - (base.inner or 0.0) if has_wall else 0.0,
        sleeve_m=base.sleeve or 0.0,
        heated_end=base.heated_end,
        bare_area_m2=base.length and base.circumference(base.wall_outer) * base.length,
    )


def _fin_kind(body: Body) -> FinKindRecord:
    outline, fin_type, tapered = body.outline, body.fin_type, body.profile != "rectangular"
    placeholders = [f"{{{key}_m}}" for key in outline.sizes]
    if isinstance(outline, Plate):
        name, sizes = outline.noun, outline.wording.format(*placeholders)
    else:
        profile = body.profile if isinstance(body.profile, str) else "profiled"
        name = f"{profile} " * tapered + ("straight fin" if body.base.width else "annular fin")
        sizes = f"{placeholders[0]} long"
    type_sizes = {key: getattr(fin_type, key) for key in fin_type.size_keys()}
    if type_sizes:
        name = f"{fin_type.name} {name.removeprefix('annular ')}"
        sizes += " with " if outline.sizes else ", with "
        sizes += fin_type.wording.format(*(f"{{{key}}}" for key in type_sizes))
    return FinKindRecord(
        name=name,
        type=fin_type.name,
        has_rim=outline.has_rim,
        tapered=tapered,
        sizes_in_words=sizes,
        type_sizes_m=type_sizes,
    )


def layout_record(bank: Crossflow, tube_length: float | None = None) -> LayoutRecord | None:
    """Return the layout of the bank, or None if the air is blown across one tube alone."""
    if not bank.pitch_normal:
        return None
    return LayoutRecord(
        tubes_in_rows=list(bank.routing.counts(bank.rows)),
        staggered=bank.staggered,
        pitch_normal_m=bank.pitch_normal,
        pitch_parallel_m=bank.pitch_parallel,
        face_area_m2=tube_length and bank.face_area(tube_length),
        passes=bank.routing.passes,
        circuits=bank.routing.circuits,
        parallel_flow=bank.routing.parallel,
        fans=bank.fans.count,
    )
