"""A named fluid that may boil or condense: liquid, both phases and vapour along one route.

Outside the dome it is a `SinglePhase`, whose temperature is shifted a little so that it meets the
dome at the local pressure. Inside, both phases move at one speed, and a blend's temperature glides
in proportion to its quality.
"""

from collections.abc import Iterator

import numpy as np

from finarray.analytic.ramp import ramp, smooth_step
from finarray.caveats import unrated
from finarray.common import Array, Mask, required
from finarray.conditions.inside import Stream, TwoPhaseStream
from finarray.model.model import Model
from finarray.physics import ranges
from finarray.physics.inside import boiling, condensing, tube_flow
from finarray.physics.properties.fluid_names import fluid_record, full_name
from finarray.physics.properties.fluid_tables import saturation_table
from finarray.records.fluids import FluidRecord
from finarray.solver.exchanger.fluid import Coefficient
from finarray.solver.exchanger.single_phase import SinglePhase

ROUNDING = 0.2  # kelvin of one phase, on each side of the dome's two corners
_ONSET = 0.05  # the quality below which a condensing h passes into the liquid's
_BLEND = 0.8  # at the low end of its range, a blend's h in two phases over a pure fluid's
_CLEAR = 0.02  # kelvin from saturation, at which a phase's own table starts


class TwoPhase:
    """A `Fluid` that may be liquid, vapour or both. The *dome* is its region of two phases."""

    linear, steep = False, True

    def __init__(self, model: Model, stream: TwoPhaseStream) -> None:
        self.stream, self.inlet, self.name = stream, stream.inlet, str(stream.fluid)
        self.diameter = 2 * required(model.part.base.inner)
        self.table = saturation_table(self.name, stream.pressure)
        self.least_pressure: float | None = self.table.least
        self.entering = dome = self.table.at(np.array(stream.pressure))
        bubble, dew = float(dome.kelvin), float(dome.kelvin_at(1))
        self.bubble, self.dew, self.latent_heat = bubble, dew, float(dome.latent_heat)
        self.is_a_blend = dew - bubble > 1  # one whose glide is large enough to lower its h
        self.liquid, self.vapour = (
            SinglePhase(
                model, Stream(self.name, 1.0, kelvin, stream.pressure, None, 0.0, stream.bias)
            )
            for kelvin in (bubble - _CLEAR, dew + _CLEAR)
        )
        # What each phase counts the saturated liquid's enthalpy as, at the inlet's pressure.
        self.origins = (
            self.liquid.enthalpy_at(bubble),
            self.vapour.enthalpy_at(dew) - self.latent_heat,
        )
        self.above_liquid = 0.0  # the inlet's enthalpy over that
        if stream.quality is None:
            self.above_liquid = self.enthalpy_at(stream.inlet)
        else:
            self.above_liquid = stream.quality * self.latent_heat
        furthest = max(model.given_temperatures, key=lambda kelvin: abs(kelvin - self.inlet))
        self.condenses = furthest < self.inlet
        self.greatest_gain = max(self.enthalpy_at(furthest), self.latent_heat * 0.05, key=abs)
        two = condensing.SOURCE if self.condenses else boiling.SOURCE
        change = "condenses" if self.condenses else "boils"
        self.source = f"Gnielinski or Hausen in one phase; where it {change}, {two}"

    def at(self, enthalpy: Array, pressure: Array, flow: Array) -> "TwoPhaseBulk":
        return TwoPhaseBulk(self, *np.broadcast_arrays(enthalpy, pressure, flow))

    def enthalpy_at(self, kelvin: float) -> float:
        if kelvin <= self.bubble:
            found = self.liquid.enthalpy_at(kelvin) - self.origins[0]
        elif kelvin >= self.dew:
            found = self.vapour.enthalpy_at(kelvin) - self.origins[1]
        else:
            found = self.latent_heat * (kelvin - self.bubble) / (self.dew - self.bubble)
        return found - self.above_liquid

    def is_one_phase_leaving_at(self, kelvin: float) -> bool:
        """Return whether an outlet at this kelvin is in one phase, even at a lower pressure."""
        may_be_liquid = self.condenses or self.inlet < self.bubble
        return kelvin > self.dew + 1 or (may_be_liquid and kelvin < self.bubble - 2)

    def record(self) -> FluidRecord:
        """Return the inlet's properties: in two phases the liquid's, with the mean density."""
        quality, dome = self.stream.quality, self.entering
        if quality is None:
            phase = self.liquid if self.inlet < self.bubble else self.vapour
            return fluid_record(full_name(self.name), phase.table.at(np.array(self.inlet)))
        volume = dome.volume_at(quality)
        phase_of_most = dome.vapour if quality == 1 else dome.liquid
        return fluid_record(full_name(self.name), phase_of_most._replace(density=1 / volume))


def _beyond_saturation(surface: Array, bulk: Array) -> Array:
    """Return the share of the difference from bulk to surface that lies beyond saturation.

    `surface` and `bulk` are their distances [K] from saturation, counted to opposite sides of it.
    """
    past = np.maximum(surface, 0)
    return past * smooth_step(past / ROUNDING) / (past + np.maximum(bulk, 0) + 1e-12)


class TwoPhaseBulk:
    """The `Bulk` of a `TwoPhase` fluid. Its corners at the edges of the dome are rounded."""

    def __init__(self, fluid: TwoPhase, enthalpy: Array, pressure: Array, flow: Array) -> None:
        self._fluid, self._flow = fluid, flow
        self.dome = dome = fluid.table.at(pressure)
        bottom = dome.liquid_enthalpy - fluid.entering.liquid_enthalpy
        top, here = bottom + dome.latent_heat, enthalpy + fluid.above_liquid
        under = ramp(bottom - here, ROUNDING * float(fluid.entering.liquid.specific_heat))
        over = ramp(here - top, ROUNDING * float(fluid.entering.vapour.specific_heat))
        self.quality: Array | None = (here - bottom) / dome.latent_heat
        self._share = share = np.clip((here + under - over - bottom) / dome.latent_heat, 0, 1)

        # Each place has the properties of the nearer phase.
        self._of_liquid: Mask = np.asarray(share < 0.5)
        self._phases = []
        self.beyond = np.zeros(share.shape)  # kelvin above the dome, or below it
        volume = np.zeros(share.shape)  # over that of the saturated phase
        for phase, origin, there, edge, past in (
            (fluid.liquid, fluid.origins[0], self._of_liquid, bottom, -under),
            (fluid.vapour, fluid.origins[1], ~self._of_liquid, top, over),
        ):
            if there.any():
                edge = origin + edge[there]
                bulk = phase.at(edge + past[there], pressure[there], flow[there])
                kelvin, properties = phase.table.state(edge, pressure[there])
                self.beyond[there], volume[there] = (
                    bulk.kelvin - kelvin,
                    bulk.volume * properties.density,
                )
                self._phases.append((there, bulk))
        self.saturation = dome.kelvin_at(share)
        self.kelvin = self.saturation + self.beyond
        self.volume = volume * dome.volume_at(share)

    def film(self, rough: bool) -> Coefficient:
        fluid, share, bias = self._fluid, self._share, self._fluid.stream.bias
        films = [(there, bulk.film(rough)) for there, bulk in self._phases]
        begun = smooth_step(share / _ONSET)
        wetted = smooth_step((1 - share) / (1 - boiling.DRYOUT))
        of_a_blend = _BLEND if bias < 0 and fluid.is_a_blend else 1.0
        cooled = condensing.CondensingFilm(self._flow, share, fluid.diameter, self.dome, bias)
        heated = boiling.BoilingFilm(
            self._flow, share, fluid.diameter, self.dome, fluid.stream.pressure, bias
        )

        def h(surface: Array) -> Array:
            """Return the heat flux over the difference between the bulk and the surface.

            That part of the difference which lies beyond saturation has the h of two phases. So a
            subcooled liquid boils on a hot wall, and a superheated vapour condenses on a cold one.
            """
            one = np.empty(np.broadcast_shapes(surface.shape, share.shape))
            for there, film in films:
                one[..., there] = film(np.broadcast_to(surface, one.shape)[..., there])
            drop, found = self.saturation - surface, one
            if (drop < 0).any():
                two = one * (of_a_blend * heated.h(-drop) / one) ** wetted
                found = found + _beyond_saturation(-drop, -self.beyond) * (two - one)
            if (drop > 0).any():
                # Along its tangent, a thick film would be taken straight past a dry wall.
                two = of_a_blend * cooled.h(drop[0] if rough else drop)
                found = found + begun * _beyond_saturation(drop, self.beyond) * (two - one)
            return found

        return h

    def friction(self, surface: Array) -> Array:
        """Return the friction [Pa/m] of two phases, blended into one phase's own at the ends."""
        fluid, dome, own = self._fluid, self.dome, np.empty(self._share.shape)
        for there, bulk in self._phases:
            own[there] = bulk.friction(surface[there])
        liquid, vapour = (
            tube_flow.friction(self._flow, fluid.diameter, each)
            for each in (dome.liquid, dome.vapour)
        )
        ends = np.where(self._of_liquid, 1 - self._share / _ONSET, (self._share - 1) / _ONSET + 1)
        ratio = own / np.where(self._of_liquid, liquid, vapour)
        both = condensing.two_phase_friction(liquid, vapour, self._share, rounding=0.01)
        return both * ratio ** smooth_step(ends)

    def reynolds(self) -> None:
        return None

    def _in_two_phases(self) -> Mask:
        return (self._share > 0.01) & (self._share < 0.99)

    def accuracy(self) -> str:
        if not self._in_two_phases().any():
            return self._phases[0][1].accuracy()
        return f"{(condensing if self._fluid.condenses else boiling).ACCURACY} in two phases"

    def warnings(self, surface: Array) -> Iterator[str]:
        fluid, two = self._fluid, self._in_two_phases()
        alone = np.abs(self.beyond) > ROUNDING
        for phase, there in ((fluid.liquid, self._of_liquid), (fluid.vapour, ~self._of_liquid)):
            if (there & alone).any():
                properties = phase.table.at(self.kelvin[there & alone])
                yield from tube_flow.warnings(self._flow[there & alone], *phase.tube, properties)
        if (alone & self._of_liquid & (surface > self.saturation + 1)).any():
            yield (
                "The liquid boils on the wall while it is still subcooled, where its h is "
                "uncertain."
            )
        if not two.any():
            return
        if (surface - self.saturation > boiling.critical_superheat(self.dome))[
            self._share < boiling.DRYOUT
        ].any():
            yield unrated(
                "The wall passes the critical heat flux, so h may be far lower: that is left out.",
                "the critical heat flux",
            )
        formulas = condensing if fluid.condenses else boiling
        dome = fluid.table.at(self.dome.pressure[two])
        spans = formulas.spans(self._flow[two], fluid.diameter, dome)
        yield from ranges.out_of_range({f"The h of {formulas.SOURCE.split(',')[0]}": spans})
        if fluid.is_a_blend:
            yield (
                f"{full_name(fluid.name)} is a blend. Its temperature glides, but its h is that of "
                "a pure fluid, which may be a fifth too high. The range allows for that."
            )
