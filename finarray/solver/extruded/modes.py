"""The direct solver for an extrusion whose surface is the same all along it.

The equations (A ⊗ W + M ⊗ S) θ = r have the section's matrices A and M, and the line's diagonal W
and stiffness S. With the eigenvectors V for which S V = W V Λ, they fall apart into
(A + λ M) x = r v, one for each mode. PETSc factorises all of those as one block-diagonal matrix.
"""

import numpy as np
from petsc4py import PETSc
from scipy import sparse

from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.solver.extruded.section import Section


class ModalSolver:
    """Factorises and solves such equations for one section and so many modes. Close it after use.

    Attributes:
        modes: The eigenvectors of the last factorisation, as columns, scaled so that Vᵀ W V = 1.
    """

    def __init__(self, section: Section, count: int) -> None:
        self._order, size = section.elimination_order(), section.mesh.size
        upper = sparse.triu(section.pattern[self._order][:, self._order], format="csr")
        upper.sort_indices()
        self._entries = np.argsort(section.pattern.data)[upper.data - 1]
        shifts = np.arange(count)[:, None]
        starts = np.append(upper.indptr[:-1] + upper.nnz * shifts, count * upper.nnz)
        self._rows = (
            starts.astype(PETSc.IntType),
            (upper.indices + size * shifts).ravel().astype(PETSc.IntType),
        )
        self._diagonal = upper.indptr[:-1]
        self._matrix = PETSc.Mat().createSBAIJ(
            count * size, 1, csr=(*self._rows, np.ones(count * upper.nnz)), comm=PETSc.COMM_SELF
        )
        self._factor = PETSc.PC().create(PETSc.COMM_SELF)
        self._factor.setType("cholesky")
        self._factor.setFactorOrdering("natural")
        self._factor.setOperators(self._matrix)
        self._solution, self._right = self._matrix.createVecs()
        self.modes = np.empty((count, count))

    def factorise(
        self, a: Array, surface: Array, m: Array, stiffness: Array, films: Array, weights: Array
    ) -> None:
        """Factorise the equations.

        Args:
            a, m: The entries of the section's matrices, in the places of its pattern.
            surface: What is added to the diagonal of the first [W/(m K)].
            stiffness, films: S, and what is added to its diagonal [1/m].
            weights: The diagonal of W.
        """
        root = np.sqrt(weights)
        vectors = np.linalg.eigh((stiffness + np.diag(films)) / np.outer(root, root))[1]
        self.modes = vectors / root[:, None]
        # The first eigenvalue may be zero, and its round-off could then outweigh the surface. So
        # all are found again from the modes' changes along the line.
        changes = self.modes - self.modes[0]
        values = ((stiffness @ changes) * changes).sum(axis=0) + films @ self.modes**2
        upper = a[self._entries]
        upper[self._diagonal] += surface[self._order]
        entries = upper + values[:, None] * m[self._entries]
        self._matrix.setValuesCSR(*self._rows, entries.ravel())
        self._matrix.assemble()
        self._factor.setUp()
        if self._factor.getFailedReason():
            raise ConvergenceError("the equations of the extrusion are singular")

    def in_modes(self, right: Array) -> Array:
        """Return the solutions of the modes' equations. Both arrays have a row for each mode."""
        self._right.array[:] = right[:, self._order].ravel()
        self._factor.apply(self._right, self._solution)
        found = np.empty_like(right)
        found[:, self._order] = self._solution.array.reshape(right.shape)
        return found

    def solve(self, heat: Array) -> Array:
        """Return the theta [K] that this heat [W] into each node causes."""
        return self.in_modes(self.modes.T @ heat.T).T @ self.modes.T

    def close(self) -> None:
        for each in (self._factor, self._matrix, self._solution, self._right):
            each.destroy()
