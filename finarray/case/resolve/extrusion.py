"""From a `Case` to an extrusion, its devices and its air.

The checks call these functions on faulty cases too. One that lacks a value raises MissingValue.
"""

import numpy as np

from finarray.case.resolve.crossflow import at_the_inlet, density_at_the_inlet, gas_of
from finarray.case.resolve.part import base_of, design_of, fin_material, metal_of, wall_material
from finarray.case.schema import Case
from finarray.case.units import VELOCITY, VOLUME_FLOW
from finarray.common import required
from finarray.conditions.outside import AlongFins, Duct, Fans
from finarray.conditions.sources import Source, Sources
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.flat import FinsOnABase, from_edge_to_edge
from finarray.geometry.extruded.star import LongitudinalFins

_FLUSH = 1e-6  # of the base's width: how near to its edge a fin counts as flush


def extrusion_of(case: Case) -> Extrusion:
    fins = case.fins
    shared = (
        base_of(case),
        fins.profile if fins else "rectangular",
        metal_of(fin_material(case)),
        metal_of(wall_material(case)),
        fins.contact_resistance if fins else 0.0,
    )
    return FinsOnABase(*shared, flush=_is_flush(case)) if case.base else LongitudinalFins(*shared)


def _is_flush(case: Case) -> bool:
    """Return whether the outer fins are flush with a base's edges, and may stay so."""
    if not case.fins:
        return True
    design, width = design_of(case), required(case.base).width
    ends = from_edge_to_edge(design.thickness, width)[[0, -1]]
    allowed, slack = case.optimize and case.optimize.vary.position, _FLUSH * width
    if allowed and (
        design.count < 2 or allowed.min > ends[0] + slack or allowed.max < ends[1] - slack
    ):
        return False
    return bool(np.abs(design.position[[0, -1]] - ends).max() <= slack)


def with_fins_kept_flush(case: Case) -> Case:
    """Return the case with its outer fins' typed positions moved to the edges of its base."""
    fins = required(case.fins)
    if not fins.positions:
        return case
    first, *_, last = from_edge_to_edge(design_of(case).thickness, required(case.base).width)[
        [0, -1]
    ]
    positions = (first, *fins.positions[1:-1], last)[: len(fins.positions)]
    return case.model_copy(
        update={"fins": fins.model_copy(update={"positions": tuple(map(float, positions))})}
    )


def sources_of(case: Case) -> Sources:
    devices = tuple(
        Source(
            name=name,
            power=typed.power,
            size=typed.size or (required(typed.diameter),) * 2,
            is_round=not typed.size,
            at=typed.at,
            resistance=typed.resistance,
            max_temperature=typed.max_temperature,
        )
        for name, typed in required(case.sources).items()
    )
    return Sources(sum(each.power for each in devices), per_area=False, devices=devices)


def air_along(case: Case) -> AlongFins:
    """Return the still air, the wind or the duct of an extrusion."""
    outside = case.outside
    orientation = outside.orientation or ("vertical" if case.base else "horizontal")
    return AlongFins(
        gas_of(case), orientation, outside.wind or 0.0, duct_of(case) if outside.duct else None
    )


def duct_of(case: Case) -> Duct:
    typed = required(case.outside.duct)
    curve = required(typed.fan_curve.table) if typed.fan_curve else ()
    fans = Fans(typed.fans or 1, typed.fan_efficiency or 1.0, curve=curve)
    if typed.velocity:
        return Duct(velocity=at_the_inlet(case, typed.velocity, VELOCITY), fans=fans)
    if typed.mass_flow:
        return Duct(typed.mass_flow / density_at_the_inlet(case), fans=fans)
    return Duct(
        None if curve else at_the_inlet(case, required(typed.volume_flow), VOLUME_FLOW), fans=fans
    )
