"""The fluid in the tubes: its enthalpy, its pressure, and how its flow divides.

With `Cells.gain` as D, m a tube's flow, G that over the bore's section and v the specific volume,

    D (m H) + heat to the wall = 0,
    D (p + G² v) + friction + the losses where a tube begins = 0.

The unknowns are the watts m H at each cell, with m its path's flow; then the pressures, above the
inlet's; and then the paths' flows. The last two are left out where the heat does not depend on
them, and the pressure is then marched afterwards.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from finarray import measures
from finarray.common import Array, Indices, Mask, required
from finarray.conditions.inside import Steam
from finarray.model.model import Model
from finarray.physics.inside import tube_flow
from finarray.solver.exchanger.blocks import Block, Factor
from finarray.solver.exchanger.cells import Cells
from finarray.solver.exchanger.fluid import Bulk
from finarray.solver.exchanger.inside import InsideBalance
from finarray.solver.exchanger.steam import CondensingSteam
from finarray.solver.exchanger.tube_film import BoreFilm, film_between, flow_of, fluid_of

_NUDGE = 1e-7  # relative, for derivatives by differences
_CARRIED, _PRESSURE, _FLOW, _WALL = range(4)


class _Local(NamedTuple):
    """The terms of the equations in each cell."""

    heat: Array
    momentum: Array  # G² v, less that at the inlet
    losses: Array  # Pa
    vapour: Array  # kg/s of the path


class TubeSide:
    """The `InsideEquations` of a fluid that flows through these cells.

    A *path* is a circuit, or all the circuits that are alike. A *theta* is a temperature above that
    of the entering air, in kelvin.
    """

    def __init__(self, model: Model, cells: Cells) -> None:
        self.model, self.cells, self.fluid = model, cells, fluid_of(model)
        self.given, route, base = flow_of(model), cells.route, model.part.base
        self.ambient, self.areas = model.outside.temperature, cells.metres * base.bore_circumference
        self.section = np.pi * required(base.inner) ** 2
        self.path, self.flow_share = route.path[cells.group], route.flow_share[cells.group]
        self.outlets = cells.in_flow_order[:, -1]
        self._paths = len(route.copies)
        self._finds_flows = self._paths > 1 or not self.given.mass_flow
        self._finds_pressure = self._paths > 1 or self.fluid.least_pressure is not None
        self._held_pressure, self._strength = np.zeros(cells.count), 1.0
        self.linear = self.fluid.linear and not self._finds_flows
        # What a millionth of a kelvin would condense. It keeps a flow that is found from zero.
        self._least_flow = 0.0
        if not self.given.mass_flow:
            self._least_flow = 1e-3 * float(self.areas.sum()) / abs(self.fluid.greatest_gain)

    @property
    def size(self) -> int:
        return self.cells.count * (1 + self._finds_pressure) + self._paths * self._finds_flows

    def in_time(self, steady: "TubeState") -> Self:
        """Return the equations for a warm-up, in which steam may run out.

        Steam keeps the pressures that it has when `steady`, since a cold tube would draw more of it
        than could pass at any pressure.
        """
        if not isinstance(self.given, Steam):
            return self
        side = copy(self)
        side.fluid = CondensingSteam(self.model, self.given, subcools=bool(self.given.mass_flow))
        side._finds_pressure, side._held_pressure = False, steady.pressure - self.given.pressure
        side._finds_flows = not self.given.mass_flow
        side._given_flows = steady.flows
        return side

    @cached_property
    def _given_flows(self) -> Array:
        """The flow [kg/s] of each path, or its first guess if the flows are unknowns."""
        route = self.cells.route
        even = np.bincount(route.path) ** -0.55  # for equal losses, if turbulent
        return (self.given.mass_flow or 0.0) * even / (route.copies @ even)

    def start(self) -> Array:
        at_cells = np.zeros(self.cells.count * (1 + self._finds_pressure))
        return np.append(at_cells, self._given_flows) if self._finds_flows else at_cells

    def parts(self, unknowns: Array) -> tuple[Array, Array, Array]:
        """Return each cell's watts carried and Pa above the inlet's, and each path's kg/s."""
        count = self.cells.count
        pressure = unknowns[count : 2 * count] if self._finds_pressure else self._held_pressure
        flows = unknowns[-self._paths :] if self._finds_flows else self._given_flows
        flows = np.where(np.abs(flows) < self._least_flow, self._least_flow, flows)
        return unknowns[:count], pressure, flows

    # The laws of one cell.

    def bulk(self, carried: Array, pressure: Array, flow: Array) -> Bulk:
        """Return the fluid's state, from the `parts` of the unknowns with a flow for each cell."""
        absolute = np.maximum(self.given.pressure + pressure, self.fluid.least_pressure or -np.inf)
        return self.fluid.at(carried / flow, absolute, np.abs(flow) * self.flow_share)

    @cached_property
    def inlet_volume(self) -> float:
        """The specific volume [m³/kg] at the inlet."""
        return 1 / self.fluid.record().density_kg_m3

    @cached_property
    def _fittings(self) -> tuple[Array, Array]:
        """The velocity heads and the metres of friction that a fitting costs, at each cell.

        A tube's exit is counted at its entrance, since that is where the static pressure falls.
        """
        cells, route, bank = self.cells, self.cells.route, self.model.outside.bank
        heads, metres = np.zeros((2, cells.count))
        first = cells.in_flow_order[:, 0]
        turns = first[route.step > 0]
        heads[first] = tube_flow.ENTRY_AND_EXIT
        if route.has_headers:
            heads[turns] += tube_flow.TURN_IN_A_HEADER
        else:
            bore, apart = 2 * required(self.model.part.base.inner), required(bank).pitch_normal
            heads[turns], metres[turns] = tube_flow.return_bend(bore, required(apart) / 2)
        return heads, metres

    def momentum_and_losses(self, bulk: Bulk, flow: Array, friction: Array) -> tuple[Array, Array]:
        """Return the flux of momentum above the inlet's, and the pressure lost in each cell [Pa].

        `flow` is that of the cell's path [kg/s], and `friction` is in Pa/m.
        """
        squared, (heads, metres) = (flow * self.flow_share / self.section) ** 2, self._fittings
        losses = friction * (self.cells.lengths + metres) + heads * squared * bulk.volume / 2
        return self._strength * squared * (bulk.volume - self.inlet_volume), self._strength * losses

    def _local(self, values: Array, exact: bool) -> tuple[_Local, Array]:
        """Return the terms for several states at once, and the film's conductance in the first.

        `values` holds the watts carried, the pressures, the flows and the wall's thetas. Each has a
        row for each state.
        """
        carried, pressure, flow, wall = values
        bulk = self.bulk(carried, pressure, flow)
        film = film_between(self.given, bulk, wall + self.ambient, rough=not exact)
        follows = exact or (self.fluid.steep and carried[0].any())
        conductance = film.conductance if follows else film.conductance[0]
        heat = self.areas * conductance * (bulk.kelvin - self.ambient - wall)
        momentum = losses = vapour = heat  # unless they are needed
        if self._finds_pressure:
            momentum, losses = self.momentum_and_losses(bulk, flow, bulk.friction(film.surface))
        if not self.given.mass_flow:
            vapour = flow * required(bulk.quality)
        return _Local(heat, momentum, losses, vapour), film.conductance[0]

    # The equations.

    def residual(self, unknowns: Array, wall: Array) -> tuple[Array, Array, Array]:
        carried, pressure, flows = self.parts(unknowns)
        values = np.array([carried, pressure, flows[self.path], wall])[:, None]
        local, film = self._local(values, exact=True)
        return self._residual(unknowns, local), local.heat[0], film

    def _residual(self, unknowns: Array, local: _Local) -> Array:
        """Return the residuals of the energy, of the momentum and of the paths' flows."""
        (carried, pressure, flows), count = self.parts(unknowns), self.cells.count
        gain, (ends, mixed) = self.cells.gain, self._last_tubes
        residuals = [self._through * gain.times(carried, count) + local.heat[0]]
        if self._finds_pressure:
            residuals.append(gain.times(pressure + local.momentum[0], count) + local.losses[0])
        if not self.given.mass_flow:  # each path takes in just what it condenses
            residuals.append(np.bincount(self.path[ends], mixed * local.vapour[0, ends]))
        elif self._finds_flows:
            residuals.append(self._equal_losses(pressure, flows)[0])
        return np.concatenate(residuals)

    @cached_property
    def _through(self) -> Array:
        """The flow of the mean tube over that of the cell's path, at each cell."""
        return self.cells.shares * self.flow_share / self.model.ua_share

    @cached_property
    def _last_tubes(self) -> tuple[Indices, Array]:
        """The cells at which the paths end, and the share of its path's flow that leaves each."""
        route = self.cells.route
        return self.outlets[route.last], (route.tubes * route.flow_share)[route.last]

    def balance(self, unknowns: Array, wall: Array, exact: bool) -> InsideBalance:
        count, gain = self.cells.count, self.cells.gain
        carried, pressure, flows = self.parts(unknowns)
        flow, each = flows[self.path], np.arange(count)
        # What the laws depend on: the column of each, and a nudge for it.
        nudge = 1.0 if self.linear else _NUDGE
        moving = {
            _CARRIED: (
                each,
                nudge * np.abs(flow * self.fluid.greatest_gain) + _NUDGE * abs(carried),
            )
        }
        if self._finds_pressure:
            moving[_PRESSURE] = count + each, np.full(count, -_NUDGE * self.given.pressure)
        if self._finds_flows:
            moving[_FLOW] = self.size - self._paths + self.path, _NUDGE * flow
        moving[_WALL] = each, np.full(count, 100 * nudge)
        values = np.repeat(np.array([carried, pressure, flow, wall])[:, None], len(moving) + 1, 1)
        for row, (which, (_, step)) in enumerate(moving.items(), 1):
            values[which, row] += step
        local, film = self._local(values, exact)

        by_itself = [gain._replace(values=self._through[gain.rows] * gain.values)]
        if self._finds_pressure:
            by_itself.append(gain.shifted(count, count))
        ends, mixed = self._last_tubes
        of_flows = self.size - self._paths + self.path[ends]
        if self.given.mass_flow and self._finds_flows:
            by_itself += self._equal_losses(pressure, flows)[1]

        by_wall: list[Block] = []
        heat_by: list[Block] = []
        for row, (which, (columns, step)) in enumerate(moving.items(), 1):
            slope = _Local(*((part[row] - part[0]) / step for part in local))
            if not exact:  # the losses are taken to go as the flow squared, and with nothing else
                power = 2 * (which == _FLOW) / flow
                slope = slope._replace(
                    momentum=power * local.momentum[0], losses=power * local.losses[0]
                )
                if which == _CARRIED and self.fluid.steep:  # an h that feeds on its heat is held
                    slope = slope._replace(heat=np.maximum(slope.heat, 0))
            heat_by.append(Block(each, columns, slope.heat))
            blocks = by_wall if which == _WALL else by_itself
            blocks.append(heat_by[-1])
            if self._finds_pressure:
                gained = gain.values * slope.momentum[gain.columns]
                blocks.append(Block(count + gain.rows, columns[gain.columns], gained))
                blocks.append(Block(count + each, columns, slope.losses))
            if not self.given.mass_flow:
                blocks.append(Block(of_flows, columns[ends], mixed * slope.vapour[ends]))
        residual, heat_by_wall = self._residual(unknowns, local), heat_by.pop().values
        return InsideBalance(
            residual, by_itself, by_wall, local.heat[0], heat_by, heat_by_wall, film
        )

    def _equal_losses(self, pressure: Array, flows: Array) -> tuple[Array, list[Block]]:
        """Return the residuals that divide the flow among the circuits, and their derivatives.

        The circuits' flows add up to the whole, and each ends at the pressure of the first.
        """
        route, count = self.cells.route, self.cells.count
        ends = self.outlets[route.last][np.argsort(route.path[route.last])]
        rows, ones = 2 * count + np.arange(self._paths), np.ones(self._paths - 1)
        residual = pressure[ends] - pressure[ends[0]]
        residual[0] = route.copies @ flows - required(self.given.mass_flow)
        return residual, [
            Block(np.full(self._paths, rows[0]), rows, route.copies),
            Block(rows[1:], count + ends[1:], ones),
            Block(rows[1:], np.full(len(ones), count + ends[0]), -ones),
        ]

    def by_log_length(self, state: "TubeState", weights: Array) -> Array:
        """Return the derivative of `weights @ residual` by the logarithm of each cell's length."""
        count = self.cells.count
        found = weights[:count] * state.heat
        if self._finds_pressure:
            found = found + weights[count : 2 * count] * state.friction * self.cells.lengths
        return found

    # The iteration.

    def change(self, unknowns: Array, step: Array) -> float:
        _, pressure, flows = self.parts(unknowns)
        flow, count = np.abs(flows) + 1e3 * self._least_flow, self.cells.count
        changes = [np.abs(step[:count] / flow[self.path]).max() / abs(self.fluid.greatest_gain)]
        if self._finds_pressure:
            scale = max(self.given.pressure, np.abs(pressure).max())
            changes.append(np.abs(step[count : 2 * count]).max() / scale)
        if self._finds_flows:
            changes.append(np.abs(step[-self._paths :] / flow).max())
        return float(max(changes))

    def safe_share(self, unknowns: Array, step: Array) -> float:
        """Return the fraction of a step that takes at most half of any pressure or given flow."""
        _, pressure, flows = self.parts(unknowns)
        falls, count = [0.5], self.cells.count
        if self._finds_pressure and self.fluid.least_pressure:
            falls.append((-step[count : 2 * count] / (self.given.pressure + pressure)).max())
        if self._finds_flows and self.given.mass_flow:
            falls.append((-step[-self._paths :] / flows).max())
        if self.fluid.steep and (way := self.change(unknowns, step)) > 3:
            falls.append(way)  # within the dome, nothing tells it where the heat would end
        return float(0.5 / max(falls))

    def with_scaled_losses(self, factor: float) -> Self | None:
        if not (self._finds_pressure and self.fluid.least_pressure):
            return None
        side = copy(self)
        side._strength = factor
        return side

    def is_possible(self, unknowns: Array, wall: Array) -> bool:
        """Return whether the flow is subsonic and has some pressure left all the way."""
        if not (self._finds_pressure and self.fluid.least_pressure):
            return True
        state = TubeState(self, unknowns, wall)
        subsonic = self._strength * state.mach.max() ** 2 < 1
        return bool(subsonic and state.pressure.min() > self.fluid.least_pressure)

    def refusal(self) -> str:
        what = "so much" if self.given.mass_flow else "the steam that the tubes would condense"
        return (
            f"inside.{'mass_flow' if self.given.mass_flow else 'pressure'}: {what} cannot pass: "
            "the flow would choke, or lose all of its "
            f"{measures.pressure(self.given.pressure)}. Raise "
            "inside.pressure, or take wider, shorter or more tubes side by side"
        )


@dataclass(frozen=True, eq=False)
class TubeState:
    """A stream that has been solved along a wall. Arrays have an entry for each cell."""

    side: TubeSide
    unknowns: Array
    wall: Array  # theta

    @cached_property
    def flows(self) -> Array:
        """The flow [kg/s] of each path."""
        return self.side.parts(self.unknowns)[2]

    @property
    def mass_flow(self) -> float:
        """The whole flow [kg/s]."""
        return float(self.side.cells.route.copies @ self.flows)

    @cached_property
    def group_flows(self) -> Array:
        """The flow [kg/s] through all the tubes of each group together."""
        route = self.side.cells.route
        return route.tubes * route.flow_share * self.flows[route.path]

    @property
    def enthalpy(self) -> Array:
        """The enthalpy above the inlet's [J/kg]."""
        return self.side.parts(self.unknowns)[0] / self.flows[self.side.path]

    @cached_property
    def bulk(self) -> Bulk:
        carried, pressure, flows = self.side.parts(self.unknowns)
        return self.side.bulk(carried, pressure, flows[self.side.path])

    @cached_property
    def theta(self) -> Array:
        """The fluid's temperature above that of the entering air [K]."""
        return self.bulk.kelvin - self.side.ambient

    @cached_property
    def film(self) -> BoreFilm:
        return film_between(self.side.given, self.bulk, self.wall + self.side.ambient)

    @property
    def heat(self) -> Array:
        """The watts of the mean tube that the fluid gives the wall."""
        return self.side.areas * self.film.conductance * (self.theta - self.wall)

    @cached_property
    def friction(self) -> Array:
        """The fall of pressure by friction [Pa/m]."""
        return self.bulk.friction(self.film.surface)

    @cached_property
    def pressure(self) -> Array:
        """The absolute pressure [Pa]."""
        side, cells = self.side, self.side.cells
        change = side.parts(self.unknowns)[1]
        if not change.any():  # the heat did not need it
            flow = self.flows[side.path]
            momentum, losses = side.momentum_and_losses(self.bulk, flow, self.friction)
            change = -Factor([cells.gain], cells.count).solve(losses) - momentum
        return side.given.pressure + change

    @property
    def mach(self) -> Array:
        """The speed over that of sound at constant enthalpy, at which the flow chokes."""
        side = self.side
        carried, pressure, flows = side.parts(self.unknowns)
        flow, step = flows[side.path], 1e-4 * side.given.pressure
        squeezed = self.bulk.volume - side.bulk(carried, pressure + step, flow).volume
        return np.abs(flow) * side.flow_share / side.section * np.sqrt(np.abs(squeezed) / step)

    def mixed(self, values: Array, groups: Mask) -> float:
        """Return the mean of a value over the outflow of the chosen groups, weighted by flow."""
        flows = self.group_flows * groups
        return float(flows @ values[self.side.outlets] / flows.sum())

    @property
    def outlets(self) -> Array:
        """The fluid's temperature above the entering air's [K], where it leaves each group."""
        return self.theta[self.side.outlets]

    @property
    def heat_given(self) -> float:
        """The watts that the mean tube takes from the stream, by its loss of enthalpy."""
        route = self.side.cells.route
        return -self.mass_flow * self.mixed(self.enthalpy, route.last) / float(route.tubes.sum())

    @property
    def total_pressure_drop(self) -> float:
        """The fall of pressure [Pa] from inlet to outlet, with fittings and acceleration."""
        return self.side.given.pressure - self.mixed(self.pressure, self.side.cells.route.last)

    @property
    def velocity(self) -> float:
        """The mean speed [m/s] in the tubes where the stream enters."""
        side = self.side
        return self.mass_flow / side.model.tubes_fed * side.inlet_volume / side.section
