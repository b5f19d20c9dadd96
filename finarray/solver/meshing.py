"""The mesh of a case at a given level of refinement."""

import math

from finarray.case.derived import fin_material, solves_air
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.geometry.blocks import BlockMesh
from finarray.geometry.body import Body
from finarray.geometry.layout import Layout, Scales, lay_out
from finarray.solver import bore, convection
from finarray.solver.problem import DEGREE


def layout_of(case: Case, design: Design, level: int) -> Layout:
    body, metal = Body.of(case), fin_material(case)
    k, diffusion = metal.typical_conductivity, math.inf
    if case.transient and metal.density and metal.specific_heat:
        first = min(t for t in case.transient.times if t > 0)
        diffusion = math.sqrt(k / (metal.density * metal.specific_heat) * first)
    surface = bore.longest_cell(case.inside.temperature, body.base.length)
    if solves_air(case):  # the level then refines the air, where nearly all of the error lies
        surface, level = min(surface, (body.base.length or 0) / 20), 0
    scales = Scales(
        conduction=k / convection.typical_film(case, design),
        surface=surface,
        diffusion=diffusion,
        cavities=(case.outside.mutual and design.count > 1) or solves_air(case),
    )
    return lay_out(body, design, scales, level)


def mesh_of(case: Case, design: Design, level: int) -> BlockMesh:
    return BlockMesh(Body.of(case), design, layout_of(case, design, level))


def unknowns_of(layout: Layout) -> int:
    """Roughly, without building anything."""
    return layout.cell_count * (DEGREE**3 + 8 if layout.sectors else DEGREE**2 + 2)
