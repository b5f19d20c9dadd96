"""One case on one mesh: set up once, then moved and solved as often as a search likes."""

from functools import cache, cached_property
from typing import Any, Self

from mpi4py import MPI

import numpy as np
from dolfinx import fem, la
from scipy.constants import Stefan_Boltzmann
from scipy.optimize import brentq

from finarray.case.derived import Array, Indices, given_h, required, solves_air
from finarray.case.design import Design
from finarray.case.schema import Bore, Case
from finarray.errors import ConvergenceError
from finarray.geometry.blocks import BlockMesh
from finarray.geometry.grid import Grid
from finarray.solver import convection, metals
from finarray.solver.bore import BoreValues, spread
from finarray.solver.compiler import bind, compiled
from finarray.solver.equations import Equations
from finarray.solver.forms import METAL, TALLIES, HeatForms, Terms
from finarray.solver.radiation import MutualRadiation
from finarray.solver.space import Space, assembled

DEGREE = 3
_forms = cache(HeatForms)


class Problem:
    def __init__(
        self, case: Case, mesh: BlockMesh | Grid, design: Design, comm: Any, degree: int = DEGREE
    ) -> None:
        self.case, self.design, outside = case, design, case.outside
        self.blocks = mesh if isinstance(mesh, BlockMesh) else None
        self.grid = grid = mesh.grid if isinstance(mesh, BlockMesh) else mesh
        self.typical_film = convection.typical_film(case, design)
        if self.blocks:
            self.metals = metals.of_blocks(case, self.blocks.body, self.typical_film)
        else:
            self.metals = metals.of_regions(case, grid.regions)
        k = metals.coefficients([self.metals[name] for name in grid.regions])
        radiation = outside.emissivity > 0 and not outside.mutual
        terms = Terms(
            grid.cell_type, grid.order, degree, len(k.knots), radiation, bool(case.transient)
        )
        self.linear = not (terms.knots or outside.emissivity)
        self.symbols = s = _forms(terms)
        self.space = space = Space(grid, s.nodal.ufl_element(), comm, case.model == "thin-fin")
        self._spaces = {s.nodal: space.V}
        self._bound: dict[str, Any] = {}
        self._vectors: dict[Any, Any] = {}
        self.data = _Data(self)
        self.theta = self[s.theta]

        region = grid.region[space.cell]
        self[s.k][:] = k.base[region]
        if terms.knots:
            self[s.k_slopes][:] = k.slopes[region].ravel()
            self[s.knots][:] = k.knots - outside.temperature
        if terms.storage:
            self[s.capacity][:] = k.capacity[region]
        self[s.weight][:] = grid.weight
        self[s.film][:] = case.inside.h or 0.0, case.inside.heat_flux or 0.0
        self[s.sky][:] = outside.emissivity, outside.temperature, outside.sink
        if outside.tip == "convecting":
            self[s.tip][:] = outside.h_tip or 0.0, outside.h_tip is None, outside.emissivity

        span = float(grid.points[:, -1].min()), float(grid.points[:, -1].max())
        bore = case.inside.temperature or Bore.model_construct(value=outside.temperature)
        self.bore = BoreValues(space, bore, span, self.blocks is not None)
        self.inside_dofs, _ = spread(space, self.bore.dofs, self.bore.values())
        self.imposed = case.inside.temperature is not None and not case.inside.h
        self.mutual = (
            MutualRadiation(space, required(self.blocks), outside) if outside.mutual else None
        )
        self.equations = Equations(
            self.data[s.theta],
            self.form("residual"),
            self.form("jacobian"),
            self.inside_dofs if self.imposed else self.inside_dofs[:0],
            symmetric=not terms.knots,
            coupling=self.mutual,
        )
        self.rise = convection.typical_rise(case)  # of the tube over the air, for h in still air
        self._update_film()
        self.move(design, grid.points)

    def __getitem__(self, symbol: Any) -> Array:
        """The numbers behind a symbol of the forms, to read or to write."""
        value = self.data[symbol]
        return value.value if isinstance(value, fem.Constant) else value.x.array

    def function_space(self, abstract: Any) -> Any:
        if abstract not in self._spaces:
            self._spaces[abstract] = fem.functionspace(self.space.mesh, abstract.ufl_element())
        return self._spaces[abstract]

    def _bind(self, name: str, cells: Indices, facets: dict[int, Any]) -> Any:
        form = compiled(self.symbols, name)
        spaces = [self.function_space(a.ufl_function_space()) for a in form.ufl_form.arguments()]
        return bind(
            form, self.space.mesh, spaces, {METAL: cells.astype(np.int32)} | facets, self.data
        )

    def form(self, name: str) -> Any:
        if name not in self._bound:
            self._bound[name] = self._bind(name, np.arange(len(self.space.cell)), self.space.facets)
        return self._bound[name]

    def hold_wall(self) -> None:
        """Promise that only the fins will move, so that the wall's conduction is assembled once."""
        if not self.symbols.terms.knots:
            on_fin, facets = self.grid.fin[self.space.cell] >= 0, self.space.facets
            self.equations.split_jacobian(
                self._bind(
                    "jacobian", np.flatnonzero(~on_fin), {tag: f[:0] for tag, f in facets.items()}
                ),
                self._bind("jacobian", np.flatnonzero(on_fin), facets),
            )

    def vector(self, name: str) -> Array:
        """A linear form's values, valid until it is assembled again."""
        form = self.form(name)
        if name not in self._vectors:
            dofmap = form.function_spaces[0].dofmaps[0]
            self._vectors[name] = la.vector(dofmap.index_map, dofmap.index_map_bs)
        return assembled(form, self._vectors[name])

    def scalar(self, name: str) -> float:
        return float(self.space.total(fem.assemble_scalar(self.form(name))))

    def move(self, design: Design, points: Array) -> None:
        """Take on another design, given its nodes."""
        self.design, s = design, self.symbols
        self.space.move(points)
        self.__dict__.pop("inside_weights", None)
        dofs, kelvin = spread(self.space, self.bore.dofs, self.bore.values())
        self[s.fluid][dofs] = kelvin - self.case.outside.temperature
        if self.case.inside.power is not None:
            self[s.film][1] = self.case.inside.power / self.inside_area
        if self.mutual:
            self.mutual.enclosure = self.mutual.enclosure_at(points)
        if self.correlated:
            self._update_film()
        self._factored = False

    @cached_property
    def correlated(self) -> bool:
        return given_h(self.case) is None and not solves_air(self.case)

    @cached_property
    def inside_weights(self) -> Array:
        """The part of the inside surface's area that belongs to each node here."""
        return self.vector("inside_weights")[: self.space.owned]

    @property
    def inside_area(self) -> float:
        return float(self.space.total(self.inside_weights.sum()))

    def inside_mean(self, values: Array) -> float:
        weighted = self.inside_weights @ values[: self.space.owned]
        return float(self.space.total(weighted)) / self.inside_area

    def film_by_cell(self, design: Design, rise: float) -> Array:
        h = convection.by_gap(self.case, design, rise)
        return h[self.blocks.gaps[self.space.cell]].mean(axis=1) if self.blocks else h

    def _update_film(self) -> None:
        self[self.symbols.h][:] = self.film_by_cell(self.design, self.rise)
        self._factored = False

    def hold_film(self, h: Array, offset: Array) -> None:
        """Use a flux of h theta + offset, given for each cell of the grid."""
        self[self.symbols.h][:] = h[self.space.cell]
        self[self.symbols.offset][:] = offset[self.space.cell]
        self._factored = False

    def set_rate(self, rate: float) -> None:
        if self[self.symbols.rate] != rate:
            self[self.symbols.rate][...] = rate
            self._factored = False

    def solve(self, warm: bool = False) -> None:
        """Find theta. Unless `warm`, the answer does not depend on earlier solves, to the bit."""
        if not warm:
            self.theta[:] = self.rise = self._first_guess()
        if self.case.outside.still_air != "correlation":
            return self._solve_once()
        # h follows the tube's temperature to the power 1/3, so each pass gains a digit or so.
        for _ in range(60):
            self._update_film()
            self._solve_once()
            used, found = self.rise, self.inside_mean(self.theta)
            if abs(found - used) <= 1e-10 * abs(found) + 1e-12:
                return None
            self.rise = found if self.imposed else (3 * found + used) / 4
        raise ConvergenceError("the tube's temperature and the still-air h did not settle")

    def _first_guess(self) -> float:
        """The inside's mean theta, or that at which an isothermal body loses the heat given."""
        outside, s = self.case.outside, self.symbols
        if self.linear and not self.correlated:
            return 0.0
        if self.case.inside.temperature:
            return self.inside_mean(self[s.fluid])
        flux = self[s.film][1] * self.inside_area / self.tally()["outer_area"].sum()
        h = given_h(self.case)

        def excess(t: float) -> float:
            radiated = outside.emissivity * Stefan_Boltzmann * (t**4 - outside.sink**4)
            return (
                (self.typical_film if h is None else h) * (t - outside.temperature)
                + radiated
                - flux
            )

        kelvin = brentq(excess, 1, 1e4) if excess(1) < 0 < excess(1e4) else 300.0
        return (min(kelvin, 1500.0) if self.correlated else kelvin) - outside.temperature

    def _solve_once(self) -> None:
        if self.imposed:
            self.theta[self.inside_dofs] = self[self.symbols.fluid][self.inside_dofs]
        if self.linear:
            if not self._factored:
                self.equations.linearise()
                self._factored = True
            return self.equations.solve_linear()
        start = self.theta.copy()
        scale = self.space.total(np.abs(start).max(initial=0), MPI.MAX)
        negligible = 1e-5 * max(
            scale, abs(self.case.outside.sink - self.case.outside.temperature), 1e-3
        )
        for damped in (False, True):
            self.theta[:] = start
            if self.equations.solve_newton(negligible, 60, damped):
                return None
        raise ConvergenceError(
            "Newton's method did not converge. Check the conductivity table for abrupt steps, and "
            "that the surfaces can carry the heat given"
        )

    def heat(self) -> float:
        """Given off by all outer surfaces."""
        return self.scalar("heat") + (self.mutual.lost(self.theta).sum() if self.mutual else 0.0)

    def heat_in(self) -> float:
        if self.imposed:
            entering = self.equations.imbalance()[
                self.inside_dofs[self.inside_dofs < self.space.owned]
            ]
            return float(self.space.total(entering.sum()))
        h, flux = self[self.symbols.film]
        return (
            h * self.inside_mean(self[self.symbols.fluid] - self.theta) + flux
        ) * self.inside_area

    def tally(self) -> dict[str, Array]:
        """Surface integrals for each cell of the grid; see `forms.TALLIES`."""
        sums = dict(
            zip(TALLIES, self.space.by_cell(self.vector("tally").reshape(-1, len(TALLIES))).T)
        )
        if self.mutual:
            lost, cells = self.mutual.lost(self.theta), len(self.grid.cells)
            sums["radiated"] = np.bincount(self.mutual.cell, lost, cells)
            sums["tip_heat"] += np.bincount(self.mutual.cell, lost * self.mutual.on_tip, cells)
        return sums

    def close(self) -> None:
        self.equations.close()
        self.__dict__.clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _Data(dict[Any, Any]):
    """DOLFINx's function or constant for each symbol, made when first needed."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __missing__(self, symbol: Any) -> Any:
        if hasattr(symbol, "ufl_function_space"):
            self[symbol] = fem.Function(self.problem.function_space(symbol.ufl_function_space()))
        else:
            self[symbol] = fem.Constant(self.problem.space.mesh, np.zeros(symbol.ufl_shape))
        return self[symbol]
