"""The material of each region of a mesh, as coefficients of the weak form."""

from typing import NamedTuple

import numpy as np

from finarray.case.derived import Array, fin_material, fins_of, required, wall_material
from finarray.case.document import fold
from finarray.case.schema import Case, Material
from finarray.errors import InputError
from finarray.geometry.body import Body


class Coefficients(NamedTuple):
    """k = base + sum of slopes times max(T - knots, 0). One row for each region."""

    base: Array
    slopes: Array
    knots: Array
    capacity: Array


def of_blocks(case: Case, body: Body, film: float) -> dict[str, Material]:
    """`film` is a typical h, beside which the bare skin is to have no resistance."""

    def layer(resistance: float) -> Material:
        k = body.sliver / resistance
        return Material.model_construct(conductivity=k, density=1e-9, specific_heat=1e-3)

    return {
        "wall": wall_material(case),
        "fins": fin_material(case),
        "contact": layer(fins_of(case).contact_resistance or 1.0),
        "skin": layer(1e-7 / film),
    }


def of_regions(case: Case, regions: tuple[str, ...]) -> dict[str, Material]:
    named = {fold(name): metal for name, metal in required(case.geometry).materials.items()}
    if not case.material and (missing := [name for name in regions if name not in named]):
        raise InputError(f"geometry.materials: region {missing[0]} has no material")
    return {name: named.get(name) or required(case.material) for name in regions}


def coefficients(metals: list[Material]) -> Coefficients:
    tables = [k if isinstance(k := metal.conductivity, tuple) else ((0.0, k),) for metal in metals]
    knots = np.unique([t for table in tables if len(table) > 1 for t, _ in table])
    if len(knots) > 64:
        raise InputError("material.conductivity: the tables hold more than 64 temperatures in all")
    slopes = np.zeros((len(metals), -(-len(knots) // 4) * 4))  # padded, for fewer compiled forms
    for row, table in zip(slopes, tables if len(knots) else ()):
        gradient = np.diff(np.interp(knots, *np.array(table).T)) / np.diff(knots)
        row[: len(knots)] = np.diff(gradient, prepend=0, append=0)
    return Coefficients(
        np.array([table[0][1] for table in tables]),
        slopes,
        np.pad(knots, (0, slopes.shape[1] - len(knots))),
        np.array([(metal.density or 0) * (metal.specific_heat or 0) for metal in metals]),
    )
