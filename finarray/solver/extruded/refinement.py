"""An extrusion solved on finer and finer meshes, until two in a row agree within the tolerance."""

import math
from dataclasses import dataclass, field
from itertools import count
from typing import cast

import numpy as np

from finarray import limits
from finarray.common import Array
from finarray.conditions.outside import GivenH
from finarray.conditions.sources import Sources
from finarray.errors import ConvergenceError, InputError
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.layout import Layout, lay_out
from finarray.geometry.extruded.mesh import SectionMesh
from finarray.geometry.meshing.scales import Scales
from finarray.model.model import Model
from finarray.runtime.run import ReportProgress
from finarray.solver.extruded.problem import ExtrudedProblem
from finarray.solver.extruded.state import State
from finarray.solver.extruded.warm_up import History, warm_up
from finarray.solver.fem.boundary import FluidSide
from finarray.solver.refinement import FINEST, MARGIN
from finarray.solver.scales import diffusion_length, longest_cell, typical_h


def scales_of(model: Model) -> Scales:
    """Return the lengths over which an extrusion's temperature changes, which its mesh resolves."""
    part, length = cast(Extrusion, model.geometry), cast(Extrusion, model.geometry).drawn_length
    air_warms = not isinstance(model.outside.convection, GivenH)
    surface = longest_cell(model.inside.profile, length)
    if air_warms or model.has_flow_inside:
        surface = min(surface, length / 4)
    k = min(metal.typical_conductivity for metal in (part.fin_metal, part.wall_metal))
    return Scales(
        conduction=k / typical_h(model),
        surface=surface,
        diffusion=diffusion_length(model),
        ends=length / 16 if air_warms or model.has_flow_inside else math.inf,
        sources=model.inside.devices if isinstance(model.inside, Sources) else (),
        varies_along=not part.is_round or part.base.heated_end or surface < math.inf,
    )


def _layout_of(model: Model, level: int) -> Layout:
    return lay_out(cast(Extrusion, model.geometry), model.design, scales_of(model), level)


def problem_of(model: Model, level: int, layout: Layout | None = None) -> ExtrudedProblem:
    """Return the model's problem at this level, on cells laid out for its `meshed_like` if any."""
    like = model.meshed_like or model
    mesh = SectionMesh(
        cast(Extrusion, like.geometry), like.design, layout or _layout_of(like, level)
    )
    return ExtrudedProblem(model, mesh)


@dataclass
class Solved:
    """The solution on one mesh, and its errors as estimated from the mesh before."""

    state: State
    level: int
    heat_in: float  # W
    fluid: FluidSide | None
    history: History | None
    error: float = math.inf  # relative
    junction_errors: Array = field(default_factory=lambda: np.empty(0))  # K
    probe_errors: Array = field(default_factory=lambda: np.empty(0))
    failure: str | None = None  # why a finer solve, which was tried, gave no answer

    def compare(self, coarser: "Solved") -> None:
        """Set the errors from the differences to a coarser mesh."""
        ours, theirs = self.state, coarser.state
        self.junction_errors = np.abs(ours.junctions - theirs.junctions)
        self.probe_errors = np.abs(ours.probes - theirs.probes)
        self.error = abs(ours.heat - theirs.heat) / max(ours.scale, 1e-12)
        if ours.model.heat_is_given:
            now, before = (
                np.array([each.inside.mean(each.theta), each.peak_theta]) for each in (ours, theirs)
            )
            changes = np.append(np.abs(now - before), self.junction_errors)
            self.error = float(changes.max() / max(np.abs(now).max(), 1e-6))
        if self.history and coarser.history:
            self.error = max(self.error, self.history.distance(coarser.history))


def refined(model: Model, report_progress: ReportProgress) -> Solved:
    """Return the finer of the first two meshes that agree, or the finest that can be solved."""
    coarse, layout = None, _layout_of(model, 0)
    for level in count():
        finer = _layout_of(model, level + 1)
        if not coarse and finer.unknowns > limits.UNKNOWNS:
            raise InputError(
                f"this extrusion needs more than the limit of {limits.UNKNOWNS:,} unknowns; model "
                "a part of it, with fewer fins or devices"
            )
        try:
            solved = _solved(model, level, layout, report_progress)
        except ConvergenceError as error:
            if not coarse or math.isinf(coarse.error):
                raise
            coarse.failure = str(error)
            return coarse
        if coarse:
            solved.compare(coarse)
        last = coarse and (level == FINEST or finer.unknowns > limits.UNKNOWNS)
        if solved.error <= MARGIN * model.tolerance or last:
            break
        coarse, layout = solved, finer
    return solved


def _solved(model: Model, level: int, layout: Layout, report_progress: ReportProgress) -> Solved:
    with problem_of(model, level, layout) as problem:
        size = problem.mesh.size * problem.placed.along.size
        report_progress(f"solving on mesh {level + 1}, {size:,} unknowns")
        state = State(problem, problem.solve())
        heat_in, history = float(problem.inside.heat_in(state.theta).sum()), None
        fluid = problem.inside.fluid_side(state.theta)  # before a warm-up changes its equations
        if model.warm_up:
            history = warm_up(problem, state, level)
        return Solved(state, level, heat_in, fluid, history)
