"""The solved fields of a result, as plain arrays."""

from dataclasses import dataclass

import numpy as np

from finarray.common import Array, Indices


@dataclass(frozen=True, eq=False)
class SampledField:
    """Fields at the nodes of small plain cells, for files and pictures."""

    points: Array
    cells: Indices
    cell_type: str  # as meshio names it
    values: dict[str, Array]

    @property
    def in_space(self) -> Array:
        """The points, with three coordinates each."""
        return np.pad(self.points, ((0, 0), (0, 3 - self.points.shape[1])))


@dataclass(frozen=True, eq=False)
class Fields:
    """The solved fields of a result, which are stored in VTU files and not in result.json."""

    metal: SampledField
    air: SampledField | None = None
    series: tuple[Array, ...] = ()  # the metal's temperatures at the transient's times
    dew_point: float | None = None  # K, of the air round the metal, if that may be wet
