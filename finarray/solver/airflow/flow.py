"""Steady laminar Boussinesq flow in a flat or axisymmetric section, with gravity along -z."""

from collections.abc import Callable
from functools import cache
from typing import Any

from mpi4py import MPI

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, la
from dolfinx import mesh as meshes

from finarray.common import Array, Indices
from finarray.errors import ConvergenceError
from finarray.geometry.meshing.grid import QUADRATIC
from finarray.physics.properties.air import Air
from finarray.records.fields import SampledField
from finarray.solver.fem.compiler import bind, compiled
from finarray.solver.fem.equations import Equations
from finarray.solver.fem.forms import abstract_mesh
from finarray.solver.fem.space import assembled, create_mesh

type Where = Callable[[Array], Any]

_OPEN = 1


@cache
class FlowForms:
    """Taylor–Hood velocity and pressure and quadratic temperature, upwinded along streamlines."""

    def __init__(self) -> None:
        self.mesh = mesh = abstract_mesh("triangle", 1)
        shapes = ((2, (2,)), (1, None), (2, None))
        parts = [
            basix.ufl.element("P", "triangle", degree, shape=shape) for degree, shape in shapes
        ]
        self.space = ufl.FunctionSpace(mesh, basix.ufl.mixed_element(parts))
        self.state = ufl.Coefficient(self.space)
        self.air = ufl.Constant(mesh, (3,))  # viscosity, diffusivity, buoyancy
        self.weight = ufl.Constant(mesh, (2,))
        self.w = self.weight[0] + self.weight[1] * ufl.SpatialCoordinate(mesh)[0]
        self.dx = ufl.dx(mesh, degree=4)
        self.ds = ufl.ds(_OPEN, domain=mesh, degree=5)
        self.outflow = ufl.dot(ufl.split(self.state)[0], ufl.FacetNormal(mesh))

    def residual(self) -> Any:
        """Return the weak form of the balances of momentum, mass and energy.

        With SUPG and grad-div stabilisation, for velocity u, kinematic pressure p and excess
        temperature θ, they are:
            u·∇u = −∇p + ν ∇²u + g β θ e_z,    ∇·u = 0,    u·∇θ = α ∇²θ
        """
        (u, p, theta), (v, q, s) = ufl.split(self.state), ufl.TestFunctions(self.space)
        nu, alpha, buoyancy = self.air
        dot, grad = ufl.dot, ufl.grad
        hoop = self.weight[1] / self.w  # 1 / r on a tube, 0 on a wall

        def div(field: Any) -> Any:
            return ufl.div(field) + hoop * field[0]

        def upwind(diffusivity: Any, test: Any) -> Any:
            size = ufl.CellDiameter(self.mesh) / 2
            time = (4 * dot(u, u) / size**2 + (12 * diffusivity / size**2) ** 2) ** -0.5
            return time * dot(grad(test), u)

        inertia = dot(grad(u), u) - ufl.as_vector([0, buoyancy * theta])
        momentum = dot(inertia, v) + nu * (ufl.inner(grad(u), grad(v)) + hoop**2 * u[0] * v[0])
        momentum += dot(inertia + grad(p) - nu * ufl.div(grad(u)), upwind(nu, v)) - p * div(v)
        # Taylor–Hood conserves mass only weakly, which would leak heat from the plume.
        momentum += ufl.CellDiameter(self.mesh) * ufl.sqrt(dot(u, u) + 1e-12) * div(u) * div(v)
        carried = dot(u, grad(theta))
        energy = carried * s + alpha * dot(grad(theta), grad(s))
        energy += (carried - alpha * div(grad(theta))) * upwind(alpha, s)
        # Air that is drawn in starts from rest, at the ambient pressure and temperature.
        entering = -ufl.min_value(self.outflow, 0) * (dot(u, v) / 2 + theta * s)
        return (momentum + energy - q * div(u)) * self.w * self.dx + entering * self.w * self.ds

    def jacobian(self) -> Any:
        return ufl.derivative(self.residual(), self.state)

    def carried_off(self) -> Any:
        """Return ∫ θ u·n over the open boundary where air leaves: the heat it takes, over ρc."""
        return ufl.max_value(self.outflow, 0) * ufl.split(self.state)[2] * self.w * self.ds


class Flow:
    """The velocity, pressure and temperature of the air on one mesh of triangles.

    Args:
        points: The nodes (r, z) [m].
        cells: Each triangle's nodes.
        weight: (a, b) such that a + b r turns an area of the section into a volume.
        heated: Tells which points of the boundary have a given temperature.
        open_: Tells at which points of the boundary air may pass. It sticks to all the others.
    """

    def __init__(
        self,
        points: Array,
        cells: Indices,
        weight: tuple[float, float],
        heated: Where,
        open_: Where,
    ) -> None:
        forms = FlowForms()
        mesh = create_mesh(MPI.COMM_SELF, points, cells, "triangle", 1)
        self._space = space = fem.functionspace(mesh, forms.space.ufl_element())
        self._state = fem.Function(space)
        self._air = fem.Constant(mesh, np.zeros(3))
        self._parts = [
            (part, np.ravel(dofs)) for part, dofs in (space.sub(i).collapse() for i in range(3))
        ]
        self.unknowns, self.cells = len(self._state.x.array), len(cells)

        mesh.topology.create_connectivity(1, 2)
        boundary = meshes.exterior_facet_indices(mesh.topology)
        middle = meshes.compute_midpoints(mesh, 1, boundary)[:, :2]
        is_open = open_(middle)
        walls, warm = boundary[~is_open], boundary[heated(middle) & ~is_open]
        thetas, theta_dofs = self._parts[2]
        nodes = fem.locate_dofs_topological(thetas, 1, warm)
        self._heated, self.heated_points = (
            theta_dofs[nodes],
            thetas.tabulate_dof_coordinates()[nodes, :2],
        )
        fixed = [fem.locate_dofs_topological(space.sub(0), 1, walls), self._heated]
        if not is_open.any():  # a closed box leaves the pressure's level free
            fixed.append(self._parts[1][1][:1])
        kind = fem.IntegralType.exterior_facet
        facets = {_OPEN: fem.compute_integration_domains(kind, mesh.topology, boundary[is_open])}
        data = {forms.state: self._state, forms.air: self._air}
        data[forms.weight] = fem.Constant(mesh, np.array(weight))
        self._residual, jacobian, self._carried_off = (
            bind(compiled(forms, name), mesh, [space] * rank, facets, data)
            for name, rank in (("residual", 1), ("jacobian", 2), ("carried_off", 0))
        )
        self._equations = Equations(
            self._state,
            self._residual,
            jacobian,
            np.sort(np.concatenate(fixed)),
            symmetric=False,
            saddle=True,
        )
        self._height = float(np.ptp(self.heated_points[:, 1]))
        self._capacity = 0.0

    def solve(self, air: Air, theta: Array, share: float = 1.0, loose: bool = False) -> bool:
        """Run Newton's method from the present state, and return whether it converged.

        If it did not, the state is left as it was.

        Args:
            air: Its properties.
            theta: The temperature [K] above the ambient at each of `heated_points`.
            share: The fraction of gravity that acts.
            loose: Whether a rough answer is enough.
        """
        values = self._state.x.array
        before = values.copy()
        values[self._heated] = theta
        self._air.value[:] = air.viscosity, air.diffusivity, air.buoyancy * share
        self._capacity = air.conductivity / air.diffusivity
        excess = np.abs(theta).max()
        negligible = np.full(len(values), np.inf)
        negligible[self._parts[0][1]] = np.sqrt(air.buoyancy * share * excess * self._height)
        negligible[self._parts[2][1]] = excess
        negligible *= 3e-2 if loose else 1e-3
        found = self._equations.solve_newton(negligible, 10)
        if not found:
            values[:] = before
        return found

    def ramp(
        self, air: Air, theta: Array, report: Callable[[float], None] = lambda _: None
    ) -> None:
        """Solve from rest, raising gravity step by step. `report` gets each Rayleigh number."""
        rayleigh = air.rayleigh(np.abs(theta).max(), self._height)
        self._state.x.array[:] = 0
        share, factor, reached = min(1.0, 10 / rayleigh), 6.0, 0.0
        while reached < 1:
            report(share * rayleigh)
            if self.solve(air, theta, share, loose=True):
                reached, factor = share, min(factor**1.25, 6.0)
            elif reached and factor > 1.1:
                factor = (share / reached) ** 0.5
            else:
                raise ConvergenceError(
                    "no steady air flow was found beyond a Rayleigh number of "
                    f"{reached * rayleigh:.2g} (the case has {rayleigh:.2g}). "
                    "The real flow is probably unsteady; give h instead"
                )
            share = min(1.0, reached * factor)

    def start_from(self, other: "Flow") -> None:
        """Interpolate the flow on another mesh, as the state from which to solve."""
        cells = np.arange(self.cells, dtype=np.int32)
        for (space, dofs), (source_space, source_dofs) in zip(self._parts, other._parts):
            source, target = fem.Function(source_space), fem.Function(space)
            source.x.array[:] = other._state.x.array[source_dofs]
            where = fem.create_interpolation_data(
                space, source_space, cells, padding=1e-6 * self._height
            )
            target.interpolate_nonmatching(source, cells, where)
            self._state.x.array[dofs] = target.x.array

    def heat_at_nodes(self) -> Array:
        """Return the heat [W] that enters the air at each of `heated_points`, from the residual."""
        values = assembled(self._residual, la.vector(self._space.dofmap.index_map))
        return self._capacity * values[self._heated]

    def carried_off(self) -> float:
        """Return the heat [W] that the air carries out through the open boundary."""
        return self._capacity * float(fem.assemble_scalar(self._carried_off))

    def sample(self, ambient: float) -> SampledField:
        """Return the temperature [K] and velocity [m/s] at the nodes, for pictures and files."""
        (velocities, velocity_dofs), _, (thetas, theta_dofs) = self._parts
        name, order = QUADRATIC["triangle"]
        values, nodes = self._state.x.array, np.asarray(thetas.dofmap.list)
        velocity = np.zeros((len(theta_dofs), 3))
        velocity[nodes, :2] = values[velocity_dofs].reshape(-1, 2)[velocities.dofmap.list]
        fields = {"temperature_K": values[theta_dofs] + ambient, "velocity_m_s": velocity}
        return SampledField(thetas.tabulate_dof_coordinates()[:, :2], nodes[:, order], name, fields)

    def close(self) -> None:
        self._equations.close()
        self.__dict__.clear()
