"""The heat equation in weak form, as on the theory page.

The unknown is theta, the temperature above the outside air's. Forms know no mesh, and every number
is a constant or a coefficient, so one compiled form serves any tube, wall or number of fins.
"""

from dataclasses import dataclass
from typing import Any

import basix
import basix.ufl
import ufl
from scipy.constants import Stefan_Boltzmann

from finarray.geometry.grid import Side

METAL = 0  # the tag of the cells, beside those of `Side`
# The columns of the `tally` form, which integrates them over each cell's facets.
TALLIES = (
    "convected",
    "radiated",
    "film",
    "outer_area",
    "outer_theta",
    "root_area",
    "root_theta",
    "tip_area",
    "tip_theta",
    "tip_heat",
)


@dataclass(frozen=True)
class Terms:
    """Everything that decides the compiled code."""

    cell_type: str
    order: int  # of the geometry
    degree: int
    knots: int = 0  # kinks in k(T)
    radiation: bool = False  # to the surroundings; mutual exchange is not a local term
    storage: bool = False


def abstract_mesh(cell_type: str, order: int) -> Any:
    dimension = basix.geometry(basix.CellType[cell_type]).shape[1]
    variant = basix.LagrangeVariant.equispaced
    return ufl.Mesh(basix.ufl.element("P", cell_type, order, variant, shape=(dimension,)))


class HeatForms:
    """The symbols of the problem, and a method for each form."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.mesh = mesh = abstract_mesh(terms.cell_type, terms.order)

        def space(family: str, degree: int, size: int = 0) -> Any:
            element = basix.ufl.element(
                family, terms.cell_type, degree, shape=(size,) if size else None
            )
            return ufl.FunctionSpace(mesh, element)

        self.nodal, self.cellwise = space("P", terms.degree), space("DP", 0)
        self.tallies = space("DP", 0, len(TALLIES))
        self.theta = ufl.Coefficient(self.nodal)
        self.fluid = ufl.Coefficient(self.nodal)  # theta of the inside fluid
        self.earlier = ufl.Coefficient(self.nodal)  # theta from which a time step starts
        self.adjoint = ufl.Coefficient(self.nodal)
        self.k = ufl.Coefficient(self.cellwise)
        self.k_slopes = ufl.Coefficient(space("DP", 0, max(terms.knots, 2)))
        self.capacity = ufl.Coefficient(self.cellwise)  # density times specific heat
        self.h = ufl.Coefficient(self.cellwise)
        self.offset = ufl.Coefficient(self.cellwise)  # flux into the air beyond h theta
        self.weight = ufl.Constant(mesh, (2,))
        self.film = ufl.Constant(mesh, (2,))  # inside: h and the imposed flux
        self.tip = ufl.Constant(mesh, (3,))  # its own h, its share of the faces' h, its emissivity
        self.sky = ufl.Constant(mesh, (3,))  # emissivity, the air's and the surroundings' kelvin
        self.knots = ufl.Constant(mesh, (max(terms.knots, 2),))
        self.rate = ufl.Constant(mesh)  # one over the time step
        self.goal = ufl.Constant(mesh, (3,))  # weights of heat, inside theta and inside area

        self.x = ufl.SpatialCoordinate(mesh)
        self.w = self.weight[0] + self.weight[1] * self.x[0]  # 2 pi r, the width, or 4 quarters
        rule = {"quadrature_degree": 2 * terms.degree + 1}
        self.dx, self.ds = ufl.dx(METAL, domain=mesh, metadata=rule), ufl.ds(mesh, metadata=rule)

    def conductivity(self) -> Any:
        ramps = (ufl.max_value(self.theta - self.knots[i], 0) for i in range(self.terms.knots))
        return self.k + sum(self.k_slopes[i] * ramp for i, ramp in enumerate(ramps))

    def coefficient(self, side: Side) -> Any:
        return self.h if side == Side.FACE else self.tip[0] + self.tip[1] * self.h

    def convected(self, side: Side) -> Any:
        return self.coefficient(side) * self.theta + self.offset

    def radiated(self, side: Side) -> Any:
        if not self.terms.radiation:
            return 0
        emissivity = self.sky[0] if side == Side.FACE else self.tip[2]
        t = self.theta + self.sky[1]
        # T |T|^3 rises everywhere, so Newton's method cannot settle on the root at -T.
        return emissivity * Stefan_Boltzmann * (t**3 * abs(t) - self.sky[2] ** 4)

    def _loss(self, v: Any) -> Any:
        face, tip = (
            (self.convected(side) + self.radiated(side)) * v * self.w * self.ds(int(side))
            for side in (Side.FACE, Side.TIP)
        )
        return face + tip

    def _balance(self, v: Any) -> Any:
        metal = self.conductivity() * ufl.dot(ufl.grad(self.theta), ufl.grad(v))
        if self.terms.storage:
            metal += self.rate * self.capacity * (self.theta - self.earlier) * v
        gain = self.film[0] * (self.fluid - self.theta) + self.film[1]
        return metal * self.w * self.dx - gain * v * self.w * self._inside + self._loss(v)

    @property
    def _inside(self) -> Any:
        return self.ds(int(Side.INSIDE))

    def residual(self) -> Any:
        return self._balance(ufl.TestFunction(self.nodal))

    def jacobian(self) -> Any:
        return ufl.derivative(self.residual(), self.theta)

    def heat(self) -> Any:
        return self._loss(1)

    def inside_weights(self) -> Any:
        return ufl.TestFunction(self.nodal) * self.w * self._inside

    def stored(self) -> Any:
        return self.capacity * self.theta * self.w * self.dx

    def tally(self) -> Any:
        v = dict(zip(TALLIES, ufl.TestFunction(self.tallies)))

        def mean(name: str) -> Any:
            return v[f"{name}_area"] + self.theta * v[f"{name}_theta"]

        form = mean("root") * self.w * self.ds(int(Side.ROOT))
        for side in (Side.FACE, Side.TIP):
            parts = self.convected(side) * v["convected"] + self.radiated(side) * v["radiated"]
            parts += self.coefficient(side) * v["film"] + mean("outer")
            if side == Side.TIP:
                parts += mean("tip") + (self.convected(side) + self.radiated(side)) * v["tip_heat"]
            form += parts * self.w * self.ds(int(side))
        return form

    # Sensitivities: derivatives of the quantity sought plus the balance tested with the adjoint.

    def _lagrangian(self) -> Any:
        inside = (self.goal[1] * self.theta + self.goal[2]) * self.w * self._inside
        return self._loss(self.goal[0]) + inside + self._balance(self.adjoint)

    def by_theta(self) -> Any:
        return ufl.derivative(self._lagrangian(), self.theta)

    def by_fluid(self) -> Any:
        return ufl.derivative(self._lagrangian(), self.fluid)

    def by_h(self) -> Any:
        return ufl.derivative(self._lagrangian(), self.h)

    def by_shape(self) -> Any:
        motion = ufl.FunctionSpace(self.mesh, self.mesh.ufl_coordinate_element())
        return ufl.derivative(self._lagrangian(), self.x, ufl.TestFunction(motion))
