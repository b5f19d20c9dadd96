"""A fluid of given temperature inside, behind a film."""

from typing import Any, cast

import ufl

from finarray.common import Array
from finarray.meshing.grid import Side
from finarray.model.inside import FluidBehindFilm
from finarray.model.model import Model
from finarray.solver.boundaries.bore import BoreValues
from finarray.solver.fem.assembly import Assembly
from finarray.solver.fem.boundary import Adjoint, Derivatives, InsideBoundary
from finarray.solver.fem.equations import Equations
from finarray.solver.fem.forms import HeatForms, Term


class InsideFilmTerm(Term):
    sides = (Side.INSIDE,)

    def __init__(self, forms: HeatForms) -> None:
        self.theta = forms.theta
        self.h = ufl.Constant(forms.mesh)
        self.fluid = ufl.Coefficient(forms.nodal)  # its theta

    def flux(self, side: Side) -> Any:
        return self.h * (self.theta - self.fluid)


class InsideFilm(InsideBoundary):
    term = InsideFilmTerm

    def __init__(self, model: Model, assembly: Assembly) -> None:
        inside = cast(FluidBehindFilm, model.inside)
        self._assembly, self._symbols = assembly, assembly.forms.term(InsideFilmTerm)
        self._bore = BoreValues(assembly, inside.profile, model.outside.temperature)
        self._h, self._fluid = inside.h, assembly[self._symbols.fluid]
        assembly[self._symbols.h][...] = inside.h

    def follow_design(self) -> None:
        self._fluid[:] = self._bore.theta()

    def starting_theta(self) -> float:
        return self._assembly.inside_mean(self._fluid)

    def heat_in(self, equations: Equations) -> float:
        assembly = self._assembly
        return self._h * assembly.inside_mean(self._fluid - assembly.theta) * assembly.inside_area

    def derivatives(self, adjoint: Adjoint) -> Derivatives:
        def by_fluid() -> Array:
            return self._assembly.vector("lagrangian_by", self._symbols.fluid)

        return Derivatives(by_height=self._bore.by_height(by_fluid, adjoint.sizes))
