"""Continuous, piecewise polynomials of one coordinate, with their nodes at Gauss–Lobatto points."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from finarray.common import Array, Indices


class _Cell(NamedTuple):
    """The Lagrange polynomials of one degree on [0, 1]."""

    points: Array
    weights: Array  # the integral of each polynomial
    to_legendre: Array  # a column for each polynomial, with its Legendre coefficients
    stiffness: Array  # the integrals of the products of their slopes

    def values(self, x: Array) -> Array:
        """Return each polynomial at these points, along a new last axis."""
        return legendre.legvander(2 * x - 1, len(self.points) - 1) @ self.to_legendre


@cache
def _cell(degree: int) -> _Cell:
    if not degree:
        return _Cell(np.array([0.5]), np.ones(1), np.ones((1, 1)), np.zeros((1, 1)))
    points = np.concatenate([[-1], legendre.Legendre.basis(degree).deriv().roots().real, [1]])
    to_legendre = np.linalg.inv(legendre.legvander(points, degree))
    slopes = 2 * legendre.legval(points, legendre.legder(to_legendre))
    weights = to_legendre[0]
    return _Cell((points + 1) / 2, weights, to_legendre, slopes * weights @ slopes.T)


@cache
def gauss_rule(points: int) -> tuple[Array, Array]:
    """Return the points and weights of Gauss's quadrature on [0, 1]."""
    at, weights = legendre.leggauss(points)
    return (at + 1) / 2, weights / 2


class Line:
    """Cells between rising `breaks`, with a polynomial of one degree on each.

    A function is given by its values at the `nodes`. With degree 0, a line of one cell holds a
    constant.
    """

    def __init__(self, breaks: Array, degree: int) -> None:
        self.breaks, self.degree, self.widths = breaks, degree, np.diff(breaks)
        self.size, self._cell = len(self.widths) * degree + 1, _cell(degree)
        # For each cell, the numbers of its nodes.
        self.of_cells: Indices = degree * np.arange(len(self.widths))[:, None] + np.arange(
            degree + 1
        )

    @cached_property
    def nodes(self) -> Array:
        nodes = np.empty(self.size)
        nodes[self.of_cells] = self.breaks[:-1, None] + np.outer(self.widths, self._cell.points)
        return nodes

    @cached_property
    def weights(self) -> Array:
        """The length that each node stands for. They also serve as the diagonal mass matrix."""
        return np.bincount(self.of_cells.ravel(), np.outer(self.widths, self._cell.weights).ravel())

    @cached_property
    def stiffness(self) -> Array:
        """The matrix of the integrals of the products of the shape functions' slopes."""
        matrix, cells = np.zeros((self.size, self.size)), self.of_cells
        entries = self._cell.stiffness / self.widths[:, None, None]
        np.add.at(matrix, (cells[:, :, None], cells[:, None]), entries)
        return matrix

    def cut(self, pieces: int) -> Array:
        """Return the points that cut every cell into so many equal pieces, the ends included."""
        steps = np.arange(len(self.widths) * pieces + 1) / pieces
        return np.interp(steps, np.arange(len(self.breaks)), self.breaks)

    def at(self, x: Array) -> Array:
        """Return the matrix that takes the values at the nodes to those at the points `x`."""
        cell = np.searchsorted(self.breaks[1:-1], x)
        matrix, local = np.zeros((len(x), self.size)), (x - self.breaks[cell]) / self.widths[cell]
        np.put_along_axis(matrix, self.of_cells[cell], self._cell.values(local), axis=1)
        return matrix

    def integrals(self, low: Array, high: Array, power: int = 0) -> Array:
        """Return the matrix that takes nodal values f to ∫ f x^power dx over each interval.

        What lies beyond the line's ends is left out.
        """
        starts = np.maximum(low[:, None], self.breaks[:-1])
        lengths = np.minimum(high[:, None], self.breaks[1:]) - starts
        row, cell = np.nonzero(lengths > 0)
        points, weights = gauss_rule(self.degree // 2 + 2)
        length = lengths[row, cell, None]
        x = starts[row, cell, None] + length * points
        values = self._cell.values((x - self.breaks[cell, None]) / self.widths[cell, None])
        parts = np.einsum("ij,ijk->ik", length * weights * x**power, values)
        places = row[:, None] * self.size + self.of_cells[cell]
        return np.bincount(places.ravel(), parts.ravel(), len(low) * self.size).reshape(
            -1, self.size
        )
