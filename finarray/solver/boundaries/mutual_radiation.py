"""Radiation between the outer surfaces, which are grey and diffuse, and to the surroundings.

It links distant nodes, so it is a `Coupling` and has no term in the weak form. It acts at the
points of a `RadiatingSurface`, and needs the whole mesh on one rank.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.constants import Stefan_Boltzmann
from scipy.sparse.linalg import splu

from finarray.common import Array, required
from finarray.conditions.outside import Outside
from finarray.geometry.design import Design
from finarray.geometry.finned.exchange import Exchange, ExchangeWeights
from finarray.geometry.stacked.radiation.radiating import RadiatingSurface, radiating_surface
from finarray.model.model import Model
from finarray.solver.boundaries.radiation import emissive_power, escaping_share
from finarray.solver.fem.assembly import Assembly
from finarray.solver.fem.boundary import Adjoint, Boundary, Derivatives


class Enclosure:
    """The radiosity equations of one design, factorised once for any temperatures.

    Emissive powers E [W/m²] are counted above the surroundings'. With areas A, exchange areas S and
    emissivities e, the irradiation G solves A G = S J, where J = e E + (1 - e) G is the radiosity.

    Args:
        exchange: The exchange areas of one tube's points.
        emissivity: That of each of those points.
        shares: A factor on the heat of each tube that the mesh holds. The methods' arrays list the
            points of each tube in turn.
    """

    def __init__(
        self, exchange: Exchange, emissivity: Array, shares: tuple[float, ...] = (1.0,)
    ) -> None:
        area, self._shared, _ = exchange
        balance = sparse.diags_array(area) - self._shared * (1 - emissivity)
        self._factor, self._shares = splu(balance.tocsc(), permc_spec="NATURAL"), np.array(shares)
        self.area, self.emissivity = np.kron(shares, area), np.tile(emissivity, len(shares))

    def _irradiation(self, emissive: Array) -> Array:
        """Return the flux [W/m²] that arrives at each point, after any number of reflections."""
        emitted = (self.emissivity * emissive).reshape(len(self._shares), -1).T
        return self._factor.solve(self._shared @ emitted).T.ravel()

    def net(self, emissive: Array) -> Array:
        """Return the heat [W] that each point loses. The map is linear and symmetric."""
        return self.emissivity * self.area * (emissive - self._irradiation(emissive))

    def sensitivity(self, weights: Array, emissive: Array) -> ExchangeWeights:
        """Return the derivative of `weights @ net(emissive)` with respect to the exchange areas.

        By symmetry, the adjoint of the radiosity equations is the radiosity that `weights` would
        cause if they were emissive powers.
        """
        e, shares = self.emissivity, self._shares[:, None]
        arriving = self._irradiation(emissive)
        radiosity = e * emissive + (1 - e) * arriving
        adjoint = e * weights + (1 - e) * self._irradiation(weights)
        of_area = e * weights * (emissive - arriving) + adjoint * arriving
        of_area, left, right = (v.reshape(len(shares), -1) for v in (of_area, -adjoint, radiosity))
        return ExchangeWeights((shares * of_area).sum(axis=0), shares * left, right)


def emissivities(surface: RadiatingSurface, outside: Outside) -> Array:
    """Return each point's emissivity. An insulated tip has none: it reflects all that arrives."""
    return np.where(surface.on_tip & outside.insulated_tips, 0.0, outside.emissivity)


class RadiationBetweenFins(Boundary):
    """The boundary for `outside.radiation: mutual`, which is also its own `Coupling`."""

    linear = False

    def __init__(self, model: Model, assembly: Assembly) -> None:
        self.coupling = self
        self._assembly, self._model, self._outside = assembly, model, model.outside
        self._blocks, space, tubes = required(assembly.blocks), assembly.space, assembly.grid.tubes
        self._surface = surface = radiating_surface(self._blocks, assembly.design)
        self._on_tip, self._fin = np.tile(surface.on_tip, tubes), np.tile(surface.fin, tubes)
        weights = surface.node_weights(space.element.points)
        cells = len(assembly.grid.cells) // tubes
        each = (weights._replace(cell=weights.cell + tube * cells) for tube in range(tubes))
        self._at_points = sparse.vstack(list(map(space.trace, each)), "csr")
        self._to_nodes = self._at_points.T.tocsr()
        to_cells = sparse.csr_array(
            (weights.weight, (weights.cell, weights.point)), (cells, len(surface.fin))
        )
        self._to_cells = sparse.block_diag([to_cells] * tubes, "csr")
        self._emissivity = emissivities(surface, model.outside)

    def _emissive(self, theta_at_points: Array) -> Array:
        outside = self._outside
        return emissive_power(theta_at_points + outside.temperature, outside.surroundings)

    def _lost(self, theta: Array) -> Array:
        """Return the heat [W] that each point radiates away, given theta at the nodes."""
        return self._enclosure.net(self._emissive(self._at_points @ theta))

    def follow_model(self, model: Model) -> None:
        self._model = model

    def follow_design(self) -> None:
        design = self._assembly.design
        self._views = self._surface.views(design, self._assembly.space.points)
        self._escaping = escaping_share(self._model, design)
        shares = self._escaping * np.array(self._assembly.grid.shares)
        self._enclosure = Enclosure(self._views.exchange, self._emissivity, tuple(shares))

    # As a coupling.

    def residual(self, theta: Array) -> Array:
        return self._to_nodes @ self._lost(theta)

    def given_off(self, theta: Array) -> float:
        return float(self._lost(theta).sum())

    def linearise(self, theta: Array) -> Any:
        kelvin = self._at_points @ theta + self._outside.temperature
        self._slope = 4 * Stefan_Boltzmann * np.abs(kelvin) ** 3  # of the emissive power
        # A point may depend on a whole face's nodes, so the sparse matrix gets only a diagonal.
        emitting = self._enclosure.emissivity * self._enclosure.area * self._slope
        self._diagonal = self._to_nodes @ emitting
        return sparse.diags_array(self._diagonal, format="csr")

    def distant(self, change: Array, transposed: bool) -> Array:
        before, after = (1.0, self._slope) if transposed else (self._slope, 1.0)
        lost = self._enclosure.net(before * (self._at_points @ change))
        return self._to_nodes @ (after * lost) - self._diagonal * change

    def given_off_by_theta(self) -> Array:
        return self._to_nodes @ (self._slope * self._enclosure.net(np.ones(len(self._slope))))

    # As a boundary.

    def derivatives(self, adjoint: Adjoint) -> Derivatives:
        emissive = self._emissive(self._at_points @ self._assembly.theta)
        weights = self._at_points @ adjoint.values + adjoint.of_heat
        by_exchange = self._enclosure.sensitivity(weights, emissive)
        by_escaping = float(weights @ self._enclosure.net(emissive)) / self._escaping

        def of_design(design: Design) -> float:
            change = self._views.change_in(by_exchange, design, self._blocks.place(design))
            return change + by_escaping * (escaping_share(self._model, design) - self._escaping)

        return Derivatives(of_design=of_design)

    def add_to_tally(self, sums: dict[str, Array]) -> None:
        lost = self._lost(self._assembly.theta)
        sums["radiated"] += self._to_cells @ lost
        sums["tip_heat"] += self._to_cells @ (lost * self._on_tip)

    def ideal_heat(self, root_theta: Array, cooled_area: Array) -> Array:
        fin, as_solved = self._fin, self._at_points @ self._assembly.theta
        theta = np.where(fin >= 0, np.append(root_theta, 0)[fin], as_solved)
        lost = self._enclosure.net(self._emissive(theta))
        return np.bincount(fin + 1, lost, len(root_theta) + 1)[1:]
