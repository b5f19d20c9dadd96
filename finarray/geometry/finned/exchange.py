"""Exchange areas: how much of its radiation each point of a surface sends to each other point."""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from finarray.common import Array, Indices


class Exchange(NamedTuple):
    """The exchange areas [m²] of a set of points, each of which stands for a patch of surface."""

    area: Array  # of each point's patch
    shared: sparse.csr_array  # symmetric; entry (i, j) is area i times its view factor to j
    sky: Array  # area times the view factor to the surroundings

    @classmethod
    def from_rows(cls, area: Array, seen: sparse.csr_array) -> Self:
        """Return exchange areas that obey reciprocity exactly, and so conserve energy.

        Args:
            area: Each point's area [m²].
            seen: Entry (i, j) is area i times its view factor to j, as found by looking from i.
                Quadrature leaves it slightly unlike entry (j, i).
        """
        # Averaging with the transpose makes reciprocity exact; the diagonal restores the row sums.
        total = seen.sum(axis=1)
        shared = (seen + seen.T) / 2
        shared += sparse.diags_array(total - shared.sum(axis=1))
        return cls(area, shared.tocsr(), area - total)


class ExchangeWeights(NamedTuple):
    """The weights of the sum `of_area @ area + left @ shared @ right` over an `Exchange`.

    To first order, any weighted sum of the radiated heat changes with the shape as such a sum does.
    `left` and `right` have a row for each tube, and the tubes' terms add up.
    """

    of_area: Array
    left: Array
    right: Array

    def of_seen(self, row: Indices, column: Indices) -> Array:
        """Return the weight in that sum of these entries of `seen`; see `Exchange.from_rows`."""
        terms = (
            (left[row] - left[column]) * right[column] + (left[row] + left[column]) * right[row]
            for left, right in zip(self.left, self.right)
        )
        return np.asarray(sum(terms)) / 2
