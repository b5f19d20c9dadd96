"""From a `Case` to the solid that it describes: its tube or wall, its fins and its metals.

The checks call these functions on cases that are still faulty, so each reads only the keys that it
needs.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from finarray import limits
from finarray.case import materials, schema, units
from finarray.case.resolve.crossflow import crossflow_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.typical_sizes import assumed_sizes
from finarray.case.schema import Case
from finarray.case.units import trade
from finarray.common import Array, MissingValue, fold, required
from finarray.geometry.design import Design
from finarray.geometry.extruded.flat import from_edge_to_edge
from finarray.geometry.finned.base import Base
from finarray.geometry.finned.sizes import centred, count_at, evenly_spaced, zone_of
from finarray.geometry.imported.own_mesh import OwnMesh
from finarray.geometry.metal import Metal
from finarray.geometry.stacked.fin_types import FIN_TYPES, Plain
from finarray.geometry.stacked.fins import StackedFins
from finarray.geometry.stacked.outlines.circle import Circle
from finarray.geometry.stacked.outlines.ellipse import Ellipse
from finarray.geometry.stacked.outlines.outline import Outline
from finarray.geometry.stacked.outlines.rectangle import Rectangle
from finarray.geometry.stacked.outlines.sheet import Sheet
from finarray.geometry.stacked.outlines.strip import Strip

# The outlines that `fins.outline` can ask for. The keys under it tell which is meant.
PLATES = (Ellipse, Rectangle, Sheet)


def fins_of(case: Case) -> schema.Fins:
    return required(case.fins)


def support_of(case: Case) -> schema.Tube | schema.Wall | schema.Base:
    """Return the section of the case that describes what the fins stand on."""
    return required(case.tube or case.wall or case.base)


def fin_material(case: Case) -> schema.Material:
    """Return the fins' material, or that of the tube or wall if there are no fins."""
    if not case.fins:
        return required(support_of(case).material or case.material)
    return required(case.fins.material or case.material)


def wall_material(case: Case) -> schema.Material:
    return support_of(case).material or case.material or fin_material(case)


def base_of(case: Case) -> Base:
    """Return the tube, wall or base on which the fins stand, with any sleeve as part of it."""
    if case.base:
        return Base(0.0, case.base.thickness, case.base.width, case.base.length)
    if case.wall:
        wall = case.wall
        base = Base(0.0 if wall.thickness else None, wall.thickness or 0.0, wall.length, wall.width)
    else:
        tube = required(case.tube)
        base = Base(*_radii(tube), tube.length, None)
        if case.inside.surface == "end" or case.sources:
            base = replace(base, inner=base.inner or 0.0, heated_end=True)
    sleeve = case.fins.sleeve if case.fins else None
    if not sleeve:
        return base
    inner = base.outer if base.inner is None else base.inner
    return replace(base, inner=inner, outer=base.outer + sleeve, sleeve=sleeve)


def _radii(tube: schema.Tube) -> tuple[float | None, float]:
    """Return the tube's inner and outer radius [m]. The inner is None if there is no wall."""
    if tube.pipe:
        try:
            bore, outside = trade.pipe_diameters(tube.pipe.size, tube.pipe.schedule)
        except ValueError as error:
            raise MissingValue(error) from None
        return bore / 2, outside / 2
    outer = tube.outer_radius or required(tube.outer_diameter) / 2
    if tube.wall_thickness:
        return outer - tube.wall_thickness, outer
    return tube.inner_diameter / 2 if tube.inner_diameter else tube.inner_radius, outer


def outline_of(case: Case) -> Outline:
    base, typed = base_of(case), case.fins.outline if case.fins else None
    if not typed:
        return Strip(base.width) if base.width else Circle(base.outer)
    kind = required(next((k for k in PLATES if k.sizes.keys() == typed.sizes.keys()), None))
    return kind(base.outer).in_bank(crossflow_of(case) if case.outside.crossflow else None)


def pitch_of(case: Case) -> float | None:
    fins = fins_of(case)
    return 1 / fins.per_length if fins.per_length else fins.pitch


def count_of(case: Case) -> int:
    pitch = pitch_of(case)
    if pitch and case.base:  # the outer fins need no half pitch beyond them
        return count_at(pitch, case.base.width - float(np.max(fins_of(case).thickness))) + 1
    return count_at(pitch, required(base_of(case).length)) if pitch else fins_of(case).number


def design_of(case: Case) -> Design:
    """Return each fin's sizes and position, from whichever keys the case gives them by."""
    fins, outline, base = fins_of(case), outline_of(case), base_of(case)
    count, pitch = count_of(case), pitch_of(case)
    lengths = {len(values) for values in fins.lists.values()}
    if not 0 < count <= limits.FINS or lengths - {fins.zones or count}:
        raise MissingValue("the checks refuse this number of fins")
    if fins.positions and len(fins.positions) != count:
        raise MissingValue("the checks refuse positions beside zones")
    if fins.positions:
        position = np.array(fins.positions)
    elif pitch:
        position = centred(count, pitch, required(base.length))
    elif case.base:
        position = from_edge_to_edge(np.resize(fins.thickness, count), case.base.width)
    elif is_extruded(case):
        position = evenly_spaced(count, base.circumference(base.outer))
    else:
        position = evenly_spaced(count, base.length)

    def each(value: Any) -> Array:
        if fins.zones and isinstance(value, tuple) and not fins.positions:
            return np.array(value)[zone_of(position, fins.zones, required(base.length))]
        return np.resize(np.array(required(value), dtype=float), count)

    if fins.outline:
        typed = {size: getattr(fins.outline, key) for key, size in outline.sizes.items()}
        reaches = {size: each(v) / outline.factor - outline.origin for size, v in typed.items()}
    elif fins.outer_diameter:
        reaches = {"length": each(fins.outer_diameter) / 2 - base.outer}
    else:
        reaches = {"length": each(fins.length or fins.height)}
    length = reaches.get("length", np.zeros(count))
    design = Design(
        length=length,
        thickness=each(fins.thickness),
        position=position,
        tip_ratio=each(fins.tip_ratio or 0.0),
        minor=reaches.get("minor", length),
    )
    return design if reaches else outline.completed(design)


def design_with_outline_sizes(case: Case, values: dict[str, float]) -> Design:
    """Return the case's design with these sizes [m], by key under `fins.outline`, on every fin."""
    outline, design = outline_of(case), design_of(case)
    reaches = {outline.sizes[k]: v / outline.factor - outline.origin for k, v in values.items()}
    return design.changed(**{size: np.full(design.count, r) for size, r in reaches.items()})


def fin_type_of(case: Case) -> Plain:
    kind = FIN_TYPES[(case.fins and case.fins.type) or "plain"]
    assumed = assumed_sizes(case.fins)
    sizes: dict[str, Any] = {key: getattr(case.fins, key) for key in kind.size_keys()} | assumed
    sizes = {key: required(size) for key, size in sizes.items()}
    return kind(**sizes | ({"sizes_assumed": True} if assumed else {}))


def kind_of(case: Case) -> str:
    """Return the kind of surface that selects a correlation: "round", "wavy", "bare" and so on."""
    if not case.fins:
        return "bare"
    return outline_of(case).name if case.fins.type in (None, "plain") else required(case.fins.type)


def metal_of(typed: schema.Material) -> Metal:
    as_listed = materials.listed(typed.name).get("conductivity") == typed.conductivity  # no table
    listed_at = materials.REFERENCE_TEMPERATURE if as_listed else None
    return Metal(typed.conductivity, typed.density, typed.specific_heat, typed.name, listed_at)


def body_of(case: Case) -> StackedFins:
    fins = case.fins
    return StackedFins(
        base=base_of(case),
        outline=outline_of(case),
        profile=fins.profile if fins else "rectangular",
        fin_metal=metal_of(fin_material(case)),
        wall_metal=metal_of(wall_material(case)),
        contact_resistance=fins.contact_resistance if fins else 0.0,
        thin=case.model == "thin-fin" and bool(fins),
        fin_type=fin_type_of(case),
    )


def own_mesh_of(case: Case, typed: schema.Geometry) -> OwnMesh:
    return OwnMesh(
        file=typed.file,
        unit=units.to_si(f"1 {typed.unit}", units.LENGTH),
        metals={fold(name): metal_of(material) for name, material in typed.materials.items()},
        other_metal=metal_of(case.material) if case.material else None,
        copies=typed.copies,
        width=typed.width,
        boundaries={role: groups for role, groups in typed.boundaries or () if groups},
        axis=typed.axis,
    )
