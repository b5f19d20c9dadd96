"""All that the formulas say of the air along one design of an extrusion."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np

from finarray.caveats import unrated
from finarray.common import Array, required
from finarray.conditions.inside import HeatLoad, Inside
from finarray.conditions.outside import AlongFins, Outside
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.passages import Passages, passages_of
from finarray.geometry.extruded.strips import Strips
from finarray.model.model import Model
from finarray.physics import fans, ranges
from finarray.physics.extruded import duct
from finarray.physics.extruded.film import Film
from finarray.physics.extruded.open_air import FinsUp, Formula, OpenAir, UprightFins, WindAlongFins
from finarray.physics.outside import air_report, mixed_convection
from finarray.physics.properties.air import Air, air_at, gas_record
from finarray.physics.ranges import Band, Span
from finarray.records.fluids import AirRecord, DuctRecord

_MOST_RISE = 600.0  # K. The air's properties are taken no further than half of this from its inlet.


class AirAlongFins(ABC):
    """The air side of one design. Get it from `air_along_fins`.

    In each method, `theta` is each strip's mean temperature above the approaching air's [K].
    """

    follows_temperature = False
    fan: fans.OperatingPoint | None = None
    pressure_drop: float | None = None
    fan_power: float | None = None

    def __init__(self, model: Model) -> None:
        self.model, self.given = model, cast(AlongFins, model.outside.convection)
        self.strips = strips_of(cast(Extrusion, model.geometry), model.design)
        self.passages = passages_of(self.strips, in_a_duct=bool(self.given.duct))
        self.approaching = air_at(model.outside.temperature, self.given.gas)

    @abstractmethod
    def film(self, theta: Array) -> Film:
        """Return each strip's h and transfer units."""

    @abstractmethod
    def spans(self, theta: Array) -> dict[str, list[Span]]:
        """Return each formula's inputs with their valid ranges, by the formula's name."""

    @abstractmethod
    def results(self, theta: Array, mean_h: float, convected: float) -> dict[str, Any]:
        """Return the result's keys for the air, which takes up the heat `convected` [W]."""

    def warnings(self, theta: Array) -> Iterator[str]:
        yield from ranges.out_of_range(self.spans(theta))

    @property
    def with_its_ends(self) -> list["AirAlongFins"]:
        """This air side, and those at the two ends of its range, where fans find another flow."""
        outside = self.model.outside
        ends = (self.model.changed(outside=outside.correlated(bias=bias)) for bias in (-1, 1))
        return [self, *map(air_along_fins, ends)]

    def evenly(self, excess: float) -> Array:
        """Return the `theta` of a part that is everywhere so much warmer [K] than the air."""
        return np.full(len(self.strips.areas), excess)

    @property
    def _given_excess(self) -> float:
        """The given temperature [K] that lies furthest from the air's, less the air's."""
        given = (*self.model.given_temperatures, self.model.outside.temperature + 1e-3)
        return max((kelvin - self.model.outside.temperature for kelvin in given), key=abs)

    @cached_property
    def likely_excess(self) -> float:
        """The metal's temperature above the air's [K], if it were even and did not radiate."""
        if not self.model.heat_is_given:
            return self._given_excess
        excess = 30.0
        for _ in range(8 if self.follows_temperature else 1):
            conductance = float(self.film(self.evenly(excess)).h @ self.strips.areas)
            excess = min(max(power_of(self.model) / conductance, -100.0), _MOST_RISE)
        return excess

    def _record(
        self, mean_h: float, source: str, band: Band, accuracy: str, **more: Any
    ) -> AirRecord:
        return AirRecord(
            h_W_m2K=mean_h,
            source=source,
            accuracy=accuracy,
            h_range_W_m2K=(mean_h * band.low, mean_h * band.high),
            fluid=gas_record(self.model.outside.temperature, self.given.gas),
            **more,
        )


class InTheOpen(AirAlongFins):
    """Still air or a wind. A slow wind's h is mixed with that of still air."""

    follows_temperature = True

    @cached_property
    def _natural(self) -> Formula:
        return UprightFins() if self.given.orientation == "vertical" else FinsUp()

    @cached_property
    def _formula(self) -> Formula:
        return WindAlongFins() if self.given.wind else self._natural

    def _state(self, theta: Array) -> OpenAir:
        """Return the air at the film temperature, with each gap's own mean temperature."""
        areas, gap, part = self.strips.areas, self.strips.plan.gap, self.strips.part
        mean = min(max(float(np.average(theta, weights=areas)), -_MOST_RISE), 4 * _MOST_RISE)
        air = air_at(self.model.outside.temperature + mean / 2, self.given.gas)
        by_gap = np.bincount(gap, areas * theta) / (np.bincount(gap, areas) + 1e-300)
        return OpenAir(
            air, by_gap[gap], self.given.wind, part.drawn_length, part.breadth, part.is_round
        )

    def _films(self, state: OpenAir) -> tuple[Film, float]:
        """Return the film, and how far its h is owed to natural convection, from 0 to 1."""
        natural = self._natural.film(self.passages, state)
        if not self.given.wind:
            return natural, 1.0
        forced, areas = self._formula.film(self.passages, state), self.strips.areas
        share = mixed_convection.natural_share(
            float(forced.h @ areas), float(natural.h @ areas), 1.0
        )
        return forced._replace(h=mixed_convection.together(forced.h, natural.h, 1.0)), share

    def film(self, theta: Array) -> Film:
        film, bias = self._films(self._state(theta))[0], self.given.bias
        return film._replace(h=film.h * self._bands(theta)[0].at(bias)) if bias else film

    def spans(self, theta: Array) -> dict[str, list[Span]]:
        """Return the ranges for the mean passage between fins."""
        state, weights = self._state(theta), self.strips.areas * (1 - self.passages.exposed)
        state = state._replace(excess=np.average(theta, weights=self.strips.areas, keepdims=True))
        spans = self._formula.spans(state)
        if weights.any():
            mean = (np.average(each, weights=weights, keepdims=True) for each in self.passages)
            spans += self._formula.spans_of_gaps(Passages(*mean), state)
        return {self._formula.name: spans}

    def _bands(self, theta: Array) -> tuple[Band, Band]:
        """Return the range of the true h over ours, and what it would be within the formula's."""
        own = self._formula.band
        if self.given.wind:
            own = mixed_convection.band_of(
                own, self._natural.band, self._films(self._state(theta))[1]
            )
        beyond = ranges.distance(self.spans(theta)[self._formula.name])
        return ranges.widened(own, ranges.OF_H, beyond), own

    def results(self, theta: Array, mean_h: float, convected: float) -> dict[str, Any]:
        state, (band, own), source = self._state(theta), self._bands(theta), self._formula.source
        if self.given.wind and self._films(state)[1] > 0.01:
            source += f", mixed with natural convection by {self._natural.source}"
        excess = float(np.average(theta, weights=self.strips.areas))
        record = self._record(
            mean_h,
            source,
            band,
            air_report.accuracy_in_words(band, own, self._formula.evidence),
            reynolds=state.wind * state.length / state.air.viscosity or None,
            rayleigh=None if state.wind else state.air.rayleigh(excess, state.length),
        )
        return {"air": record}

    def warnings(self, theta: Array) -> Iterator[str]:
        yield from super().warnings(theta)
        if self.given.wind and self._films(self._state(theta))[1] > 0.2:
            how = "A wind that blows downward would cool less."
            if self.given.orientation == "horizontal":
                how = "For a level tube that is only an estimate, made as for a level base."
            yield f"The wind is so slow that natural convection counts, and is mixed into h. {how}"


class InADuct(AirAlongFins):
    """Air in a duct. Its properties are those halfway through it, by a rating made by hand."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.duct, self.ducted = required(self.given.duct), duct.Ducted(self.strips, self.passages)
        self.volume_flow = self.duct.volume_flow or (self.duct.velocity or 0) * self.ducted.section
        self._h_factor = self._drop_factor = 1.0
        if bias := self.given.bias:
            unbiased = air_along_fins(model.changed(outside=model.outside.correlated(bias=0)))
            of_h, of_drop = cast(InADuct, unbiased).bands
            self._h_factor, self._drop_factor = of_h.at(bias), of_drop.at(-bias)
        if self.duct.fans.curve:
            point = fans.operating_point(self.duct.fans, lambda volume: self._at(volume)[1].drop)
            self.fan, self.volume_flow = point._replace(part="heat sink"), point.volume
        self.air, self._flow = self._at(self.volume_flow)
        self.pressure_drop, density = self._flow.drop, self.approaching.density
        self.fan_power = fans.power(self.duct.fans, self.volume_flow, self._flow.drop, density)

    def _at(self, volume: float) -> tuple[Air, duct.Flow]:
        """Return the air halfway through the duct, and its flow if this one [m³/s] enters."""
        inlet, capacity = self.approaching, volume * self.approaching.heat_per_volume
        if self.model.heat_is_given:
            rise = power_of(self.model) / capacity
        else:
            film = self.ducted.film(self.ducted.flow(volume, inlet), inlet)
            rise = self._given_excess * float(film.h @ self.strips.areas) / capacity
        kelvin = self.model.outside.temperature
        air = air_at(kelvin + min(max(rise, -0.6 * kelvin), _MOST_RISE) / 2, self.given.gas)
        flow = self.ducted.flow(volume * inlet.density / air.density, air)
        return air, flow._replace(drop=flow.drop * self._drop_factor)

    @cached_property
    def _film(self) -> Film:
        return self.ducted.film(self._flow, self.air).scaled(self._h_factor)

    def film(self, theta: Array) -> Film:
        return self._film

    def spans(self, theta: Array) -> dict[str, list[Span]]:
        return {duct.NAME: self.ducted.spans(self._flow, self.air)}

    @property
    def bands(self) -> list[Band]:
        """The range of the true h over ours, and that of the true pressure drop."""
        beyond = ranges.distance(self.ducted.spans(self._flow, self.air))
        own = self.ducted.bands(self._flow, self.air)
        return [ranges.widened(each, ranges.OF_H, beyond) for each in own]

    def results(self, theta: Array, mean_h: float, convected: float) -> dict[str, Any]:
        ends = cast(list[InADuct], self.with_its_ends)
        (of_h, of_drop), evidence = self.bands, self.ducted.evidence(self._flow, self.air)
        accuracy, drop_accuracy = (
            air_report.accuracy_in_words(band, own, evidence)
            for band, own in zip(self.bands, self.ducted.bands(self._flow, self.air))
        )
        mass_flow = self.volume_flow * self.approaching.density
        capacity = mass_flow * self.air.heat_per_volume / self.air.density
        air = self._record(
            mean_h,
            duct.SOURCE,
            of_h,
            accuracy,
            reynolds=self.ducted.reynolds(self._flow, self.air),
            pressure_drop_Pa=self.pressure_drop,
            pressure_drop_range_Pa=air_report.extremes([each.pressure_drop for each in ends]),
            pressure_drop_source=duct.DROP_SOURCE,
            pressure_drop_accuracy=drop_accuracy,
        )
        volumes = [each.volume_flow for each in ends]
        record = DuctRecord(
            volume_flow_m3_s=self.volume_flow,
            mass_flow_kg_s=mass_flow,
            face_velocity_m_s=self.volume_flow / self.ducted.section,
            outlet_temperature_K=self.model.outside.temperature + convected / capacity,
            gap_shares=self.ducted.shares(self._flow).round(9).tolist(),
            fan_power_W=required(self.fan_power),
            fan_power_range_W=air_report.extremes([each.fan_power for each in ends]),
            fan=self.fan and air_report.fan_record(self.fan, volumes, of_drop),
        )
        return {"air": air, "duct": record}

    def warnings(self, theta: Array) -> Iterator[str]:
        yield from super().warnings(theta)
        if self.fan:
            yield from air_report.fan_warnings(self.fan, self.approaching.density)
        heights = self.strips.design.length
        if heights.mean() < 0.95 * heights.max():
            yield unrated(
                "In the duct, the air that passes over the shorter fins is taken not to mix with "
                "that between them. That is on the safe side: solved flows carried up to 14 % more "
                "heat.",
                "the mixing of the air above the shorter fins",
            )
        excess = float(np.average(theta, weights=self.strips.areas))
        draught = self.air.density * self.air.buoyancy * abs(excess) * self.strips.part.drawn_length
        if draught > 0.5 * self._flow.drop:
            yield (
                "The air in the duct is so slow that its buoyancy counts, which is left out. It "
                "would help air that is blown upward, and hinder air that is blown downward."
            )


def power_of(model: Model) -> float:
    """Return the whole of a heat [W] that is given."""
    load, part = cast(HeatLoad, model.inside), cast(Extrusion, model.geometry)
    return load.amount * (part.heated_area(model.design) if load.per_area else 1.0)


strips_of = lru_cache(maxsize=32)(Strips)


def air_along_fins(model: Model) -> AirAlongFins:
    """Return the air side of a model whose convection is `AlongFins`.

    The latest ones are kept, so all who ask about the same design share one.
    """
    part, design = model.part.resized(model.design)
    return _air_side(cast(Extrusion, part), design, model.inside, model.outside)


@lru_cache(maxsize=32)
def _air_side(part: Extrusion, design: Design, inside: Inside, outside: Outside) -> AirAlongFins:
    model = Model(part, design, inside, outside, tolerance=0.0)
    return InADuct(model) if outside.duct else InTheOpen(model)
