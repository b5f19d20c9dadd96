"""The stiffness and mass matrices of an extrusion's section, assembled by DOLFINx."""

from functools import cache
from typing import Any, NamedTuple

import basix
import basix.ufl
import numpy as np
import ufl
from dolfinx import fem
from scipy import sparse
from scipy.sparse.linalg import splu

from finarray.common import Array, Indices
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.mesh import SectionMesh
from finarray.geometry.metal import Metal
from finarray.runtime.parallel import alone
from finarray.solver.fem import compiler
from finarray.solver.fem.forms import abstract_mesh, conduction
from finarray.solver.fem.metals import MetalCoefficients
from finarray.solver.fem.space import Space


class SectionForms:
    """The two bilinear forms of a section, with a weight for each cell."""

    def __init__(self, degree: int) -> None:
        domain, lobatto = abstract_mesh("quadrilateral", 2), basix.LagrangeVariant.gll_warped
        self.element = basix.ufl.element("P", "quadrilateral", degree, lobatto)
        self.by_cell = basix.ufl.element("DG", "quadrilateral", 0)
        self.weight = ufl.Coefficient(ufl.FunctionSpace(domain, self.by_cell))
        space = ufl.FunctionSpace(domain, self.element)
        self._theta, self._v = ufl.TrialFunction(space), ufl.TestFunction(space)
        self._dx = ufl.dx(domain, degree=2 * degree + 1)

    def stiffness(self) -> Any:
        return conduction(self.weight, self._theta, self._v) * self._dx

    def mass(self) -> Any:
        return self.weight * self._theta * self._v * self._dx


_forms = cache(SectionForms)


class Region(NamedTuple):
    """All of the section that is of one metal, with its matrices for a conductivity of 1."""

    metal: Metal
    stiffness: Any  # SciPy's, in compressed rows. All have their entries in the same places.
    mass: Any
    is_solid: bool = True  # False for a contact layer, which stands for no metal

    def potential(self, theta: Array, ambient: float) -> Array:
        """Return ∫ k dθ [W/m], whose gradient is the heat flux (Kirchhoff's transformation)."""
        k = self.metal.conductivity
        if not isinstance(k, tuple):
            return k * (theta - theta.flat[0])  # a constant conducts nothing, but adds round-off
        (base,), (slopes,), knots, _ = MetalCoefficients.of([self.metal])
        found = base * theta
        for slope, knot in zip(slopes, knots - ambient):
            found += slope / 2 * np.maximum(theta - knot, 0) ** 2
        return found - found.flat[0]


class Section:
    """Assembles the matrices of one mesh, for any design that it can be moved to.

    The nodes have the numbers that the `SectionMesh` gives them.
    """

    def __init__(self, mesh: SectionMesh) -> None:
        self.mesh, forms = mesh, _forms(mesh.layout.degree)
        space = self._space = Space(mesh.grid, forms.element, alone())
        self._weight = fem.Function(fem.functionspace(space.mesh, forms.by_cell))
        self._forms = [
            compiler.bind(
                compiler.compiled(forms, name),
                space.mesh,
                [space.V] * 2,
                {},
                {forms.weight: self._weight},
            )
            for name in ("stiffness", "mass")
        ]
        self._assembled = fem.create_matrix(self._forms[0])
        ours = np.empty(mesh.size, dtype=np.intp)
        ours[space.dofs] = mesh.node_numbers(space.element.points)[space.cell]
        theirs = self._assembled.to_scipy().tocoo()
        entries = np.arange(1, theirs.nnz + 1), (ours[theirs.row], ours[theirs.col])
        self.pattern = sparse.csr_array(entries, theirs.shape)
        self._entries = self.pattern.data - 1

    def matrix(self, entries: Array) -> Any:
        """Return the sparse matrix that has these entries in the places of the `pattern`."""
        return sparse.csr_array(
            (entries, self.pattern.indices, self.pattern.indptr), self.pattern.shape
        )

    def regions(self, part: Extrusion, design: Design) -> list[Region]:
        """Return the section's regions for a design, with those of the same metal joined."""
        grid, metals = self.mesh.grid, part.region_metals(self.mesh, 0.0)
        self._space.move(self.mesh.place(design, part))
        weights: dict[tuple[Metal, bool], Array] = {}
        for index, name in enumerate(grid.regions):
            weight = 1.0 * (grid.region == index)
            if name == "contact":  # its thickness goes with the fin's height, and so must its k
                weight *= design.length[grid.fin]
            key = metals[name], name != "contact"
            weights[key] = weights.get(key, 0) + weight
        return [Region(metal, *self._matrices(w), solid) for (metal, solid), w in weights.items()]

    def _matrices(self, weight: Array) -> tuple[Any, Any]:
        self._weight.x.array[:] = weight[self._space.cell]
        found = []
        for form in self._forms:
            self._assembled.set_value(0.0)
            fem.assemble_matrix(self._assembled, form)
            found.append(self.matrix(self._assembled.data[self._entries]))
        return found[0], found[1]

    def elimination_order(self) -> Indices:
        """Return the nodes in an order in which a factorisation fills in few entries."""
        dominant = self.matrix(np.ones(self.pattern.nnz)) + 1e4 * sparse.eye_array(self.mesh.size)
        return np.argsort(splu(dominant.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0).perm_c)
