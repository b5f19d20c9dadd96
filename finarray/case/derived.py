"""Values that follow from a checked case."""

import numpy as np
from numpy.typing import NDArray

from finarray.case.schema import Base, Bore, Case, Fins, Material, Optimize

type Array = NDArray[np.float64]
type Indices = NDArray[np.intp]


def required[T](value: T | None) -> T:
    """A value that the case's checks guarantee."""
    if value is None:
        raise LookupError("a value that the checks require is missing")
    return value


def base_of(case: Case) -> Base:
    if wall := case.wall:
        return Base(0.0 if wall.thickness else None, wall.thickness or 0.0, wall.length, wall.width)
    tube = required(case.tube)
    inner = tube.inner_diameter / 2 if tube.inner_diameter else tube.inner_radius
    return Base(inner, tube.outer_radius or required(tube.outer_diameter) / 2, tube.length, None)


def fins_of(case: Case) -> Fins:
    return required(case.fins)


def search_of(case: Case) -> Optimize:
    return required(case.optimize)


def fin_material(case: Case) -> Material:
    return required(fins_of(case).material or case.material)


def wall_material(case: Case) -> Material:
    return required(case.tube or case.wall).material or case.material or fin_material(case)


def given_h(case: Case) -> float | None:
    """The outside coefficient, or None where it comes from the air."""
    if case.outside.biot is None:
        return case.outside.h
    return case.outside.biot * fin_material(case).typical_conductivity / base_of(case).outer


def heat_is_given(case: Case) -> bool:
    return case.inside.temperature is None


def solves_air(case: Case) -> bool:
    return case.outside.still_air == "flow"


def tolerance_of(case: Case) -> float:
    return case.mesh.tolerance or (1e-2 if solves_air(case) else 1e-4)


def bore_temperature(bore: Bore, z: Array, start: float, end: float) -> Array:
    """The inside temperature at heights `z` on a tube that runs from `start` to `end`."""
    if bore.table:
        return np.interp(z, *np.array(bore.table).T)
    if bore.value is not None:
        return np.full_like(z, bore.value)
    x = np.clip((z - start) / (end - start), 0, 1)
    if bore.profile == "sinusoidal":
        x = np.sin(np.pi * x / 2) ** (bore.exponent or 1)
    elif bore.curvature:
        x = np.log1p(bore.curvature * x) / np.log1p(bore.curvature)
    return required(bore.start) + (required(bore.end) - required(bore.start)) * x
