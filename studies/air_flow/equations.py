"""The Navier–Stokes and energy equations on one mesh, with their boundary conditions.

Everything is dimensionless: lengths by `Flow.radius`, speeds by `Flow.speed`, and the temperature
so that the open air is at 0 and the metal at 1. A state is the vector of all the unknowns.
"""

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from petsc4py import PETSc
from scipy.interpolate import RegularGridInterpolator
from ufl import div, dot, grad, inner

from finarray.common import Array, Indices
from studies.air_flow.flow import AirInMotion
from studies.air_flow.mesh import AIR, TEMPERATURE, UY, Lattice

GRAD_DIV = 0.02  # the weight of the penalty on the velocity's divergence
UNDAMPED = 0.3  # the distance beyond the fins within which no viscosity is added
CLEAR_OF_FINS = 0.02  # the distance beyond the fins at which their faces stop steadying the air
_COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native", "-g0"], "timeout": 120}


class Equations:
    """The discrete equations of one flow.

    Attributes:
        viscosity: One over the Reynolds number. Continuation sets it above the flow's own.
        at_rest: The state with the boundary values, and cold, still air elsewhere.
        nodal: The indices in a state of the velocities and temperatures.
    """

    def __init__(self, flow: AirInMotion, mesh: Lattice, damping: float) -> None:
        """Compile the forms. The viscosity far from the fins grows by `damping` for each radius."""
        self.flow, self.mesh = flow, mesh
        quadratic = basix.ufl.element("Lagrange", "hexahedron", 2)
        velocity = basix.ufl.blocked_element(quadratic, shape=(3,))
        pressure = basix.ufl.element("DPC", "hexahedron", 1, discontinuous=True)
        mixed = basix.ufl.mixed_element([velocity, quadratic, pressure])
        space = fem.functionspace(mesh.domain, mixed)
        # The upwinding reads its direction from a copy, which the Jacobian does not differentiate.
        self._state, self._copy = fem.Function(space), fem.Function(space)
        self.viscosity = fem.Constant(mesh.domain, 1 / flow.reynolds)

        # The index in a state of each field at each node of the lattice, or -1 inside a fin.
        fields = [*(space.sub(0).sub(axis) for axis in range(3)), space.sub(1)]
        self._index = np.full((len(fields), *mesh.fin_at.shape), -1)
        for index, field in zip(self._index, fields):
            index.flat[mesh.cell_nodes] = field.dofmap.list
        self.nodal = self._index[self._index >= 0]
        self._held, self.at_rest = self._boundary_values()

        scalars = fem.functionspace(mesh.domain, quadratic)
        outside_fins = fem.Function(scalars)
        outside_fins.x.array[scalars.dofmap.list] = mesh.outside_fins.flat[mesh.cell_nodes]
        weak_form = self._weak_form(outside_fins, damping)
        self._residual = fem.form(weak_form, jit_options=_COMPILER)
        self._jacobian = fem.form(ufl.derivative(weak_form, self._state), jit_options=_COMPILER)
        self._matrix = petsc.create_matrix(self._jacobian)
        self._matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)

    def _boundary_values(self) -> tuple[Indices, Array]:
        """Return the indices that the boundary holds, and a state that has their values."""
        value = self.mesh.held
        given = ~np.isnan(value) & (self._index >= 0)
        state = np.zeros_like(self._state.x.array)
        state[self._index[given]] = value[given]
        return self._index[given], state

    def _weak_form(self, outside_fins: fem.Function, damping: float) -> ufl.Form:
        flow, domain = self.flow, self.mesh.domain
        u, T, p = ufl.split(self._state)
        v, s, q = ufl.TestFunctions(self._state.function_space)
        richardson = fem.Constant(domain, (flow.buoyant_speed / flow.speed) ** 2)
        prandtl = fem.Constant(domain, flow.air.prandtl)
        damped = ufl.max_value(outside_fins - UNDAMPED, 0)
        nu = self.viscosity + fem.Constant(domain, damping) * damped**2 / (damped + UNDAMPED)

        inertia_less_buoyancy = grad(u) * u - richardson * T * ufl.as_vector(self.mesh.up)
        momentum = dot(inertia_less_buoyancy, v) + nu * inner(grad(u), grad(v)) - p * div(v)
        mass = (GRAD_DIV * div(v) - q) * div(u)
        energy = dot(u, grad(T)) * s + nu / prandtl * dot(grad(T), grad(s))

        # Streamline upwinding (SUPG), of the residuals without their second derivatives. Its time
        # scale is the shortest of convection across a cell, diffusion across it, and a half. Clear
        # of the fins the flow hardly varies along the tube, so the cells' thinness does not count.
        w = ufl.split(self._copy)[0]
        along_tube = 1 / (1 + (outside_fins / CLEAR_OF_FINS) ** 2)
        K = ufl.JacobianInverse(domain) * ufl.diag(ufl.as_vector([1, 1, along_tube]))
        tau = 1 / ufl.sqrt(16 * dot(K * w, K * w) + (48 * self.viscosity * inner(K, K)) ** 2 + 4)
        upwinding = tau * dot(inertia_less_buoyancy + grad(p), grad(v) * w)
        upwinding += tau * dot(u, grad(T)) * dot(w, grad(s))

        # Air that enters through the open boundary comes from rest, and is cold.
        inflow = ufl.max_value(-dot(u, ufl.FacetNormal(domain)), 0)
        entering = inflow * (dot(u, v) / 2 + T * s)

        dx, ds = (measure(degree=5) for measure in (ufl.dx, ufl.ds))
        return (momentum + mass + energy + upwinding) * dx + entering * ds

    def _imbalance(self, state: Array) -> Array:
        """Return the weak form's residual. At a held unknown, it is the boundary's reaction."""
        self._state.x.array[:] = self._copy.x.array[:] = state
        return np.array(fem.assemble_vector(self._residual).array)

    def residual(self, state: Array) -> Array:
        """Return the error of each equation, the boundary conditions included."""
        imbalance = self._imbalance(state)
        imbalance[self._held] = (state - self.at_rest)[self._held]
        return imbalance

    def jacobian(self, state: Array) -> PETSc.Mat:
        """Return the derivative of `residual`, with the upwinding's weights taken as constant."""
        self._state.x.array[:] = self._copy.x.array[:] = state
        self._matrix.zeroEntries()
        petsc.assemble_matrix(self._matrix, self._jacobian)
        self._matrix.assemble()
        self._matrix.zeroRows(self._held.astype(PETSc.IntType))
        return self._matrix

    def heat(self, state: Array) -> tuple[float, Array]:
        """Return the heat of fins and tube together, and of each fin, in W per metre of tube."""
        index, fin_at, flow = self._index[TEMPERATURE], self.mesh.fin_at, self.flow
        unit = flow.air.heat_per_volume * flow.speed * flow.excess * flow.radius  # W/m
        both_sides = self.mesh.copies * unit / self.mesh.axes[2][-1]
        at_nodes = both_sides * np.where(index >= 0, self._imbalance(state)[index], 0)
        heated = self.mesh.held[TEMPERATURE, 0] == 1
        fins = np.array([at_nodes[fin_at == fin].sum() for fin in range(len(flow.height_mm))])
        return float(fins.sum() + at_nodes[0][heated & (fin_at[0] == AIR)].sum()), fins

    def inlet_pressure(self, state: Array) -> float:
        """Return the mean pressure [Pa] where air enters a duct, above that where it leaves."""
        x, _, z = self.mesh.axes
        push = self._imbalance(state)[self._index[UY][:, 0]].sum() / (x[-1] * z[-1])
        # The boundary's reaction also holds the velocity head that `_weak_form` gives entering air.
        return float((push - 0.5) * self.flow.air.density * self.flow.speed**2)

    def interpolate(self, other: "Equations", state: Array) -> Array:
        """Return a state with the velocity and temperature of a `state` on the `other` mesh."""
        source = np.where(other._index >= 0, state[other._index], 0)
        source[TEMPERATURE][other._index[TEMPERATURE] < 0] = 1
        fields_at = RegularGridInterpolator(
            other.mesh.axes, np.moveaxis(source, 0, -1), bounds_error=False, fill_value=None
        )
        fields = fields_at(tuple(np.meshgrid(*self.mesh.axes, indexing="ij")))
        start = self.at_rest.copy()
        start[self.nodal] = np.moveaxis(fields, -1, 0)[self._index >= 0]
        start[self._held] = self.at_rest[self._held]
        return start
