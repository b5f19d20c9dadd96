"""What is reported of a correlated air side, and what its reader should be warned of.

Throughout, `excess` is the kelvin by which the tube's inside surface is warmer than the air.
"""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from finarray.common import required
from finarray.conditions.inside import LIQUID_DENSITY
from finarray.conditions.outside import Correlated
from finarray.physics import ranges
from finarray.physics.fans import OperatingPoint
from finarray.physics.outside.air_side import AirSide
from finarray.physics.outside.surfaces.passage import passage_and_flow
from finarray.physics.outside.surfaces.surface import SurfaceCorrelation
from finarray.physics.properties.air import gas_record
from finarray.physics.ranges import Band
from finarray.records.fluids import AirRecord, FanRecord

_CATALOGUE_DENSITY = 1.2  # kg/m³


def accuracy_in_words(band: Band, own: Band, evidence: str) -> str:
    """Return a phrase for a design's range. `own` is the formula's range where it is valid."""
    if band.high - band.low < 1e-9:
        return "the answer is no surer than that"
    return f"{band}, {evidence}" + " and widened beyond its range" * (str(band) != str(own))


def record(side: AirSide, excess: float, mean_h: float) -> AirRecord:
    """Return the result's `air`. `mean_h` is the solved surface's mean h [W/(m² K)]."""
    state, channels, outside = side.air.state(excess), side.channels.between, side.model.outside
    correlation, h = side.formulas.correlation, mean_h - side.air.estimate.radiation
    source = correlation.source
    if side.convection.natural_share(excess) > 0.01:
        source += f", mixed with natural convection by {required(side.formulas.natural).source}"
    size = float(channels.fin_diameter.mean())
    return AirRecord(
        h_W_m2K=h,
        source=source,
        accuracy=accuracy_in_words(
            side.accuracy.h_band, correlation.band_at(channels, state), correlation.evidence
        ),
        h_range_W_m2K=(h * side.accuracy.h_band.low, h * side.accuracy.h_band.high),
        reynolds=passage_and_flow(channels, state)[1].reynolds.mean() if state.crossflow else None,
        rayleigh=None if state.crossflow else state.air.rayleigh(state.excess, size),
        fluid=gas_record(outside.temperature, cast(Correlated, outside.convection).gas),
        **_of_the_pressure_drop(side),
    )


def _of_the_pressure_drop(side: AirSide) -> dict[str, Any]:
    if not side.formulas.friction:
        return {}
    own = side.formulas.friction.band_at(
        *passage_and_flow(side.channels.between, side.air.state(0.0))
    )
    return {
        "pressure_drop_Pa": side.pressure_drop,
        "pressure_drop_range_Pa": extremes([each.pressure_drop for each in side.with_its_ends]),
        "pressure_drop_source": side.formulas.friction.source,
        "pressure_drop_accuracy": accuracy_in_words(
            side.accuracy.drop_band, own, side.formulas.friction.evidence
        ),
    }


def extremes(values: list[Any]) -> tuple[float, float]:
    return min(values), max(values)


def of_the_fans(side: AirSide) -> dict[str, Any]:
    """Return the keys of a bank's record that tell of its fans."""
    found: dict[str, Any] = {"face_velocity_m_s": side.air.crossflow.velocity}
    if not side.formulas.friction:
        return found
    found["fan_power_W"] = side.fan_power
    found["fan_power_range_W"] = extremes([each.fan_power for each in side.with_its_ends])
    if side.fan:
        volumes = [each.volume_flow for each in side.with_its_ends]
        found["fan"] = fan_record(side.fan, volumes, side.accuracy.drop_band)
    return found


def fan_record(point: OperatingPoint, volumes: list[float], drop_band: Band) -> FanRecord:
    """Return the record of an operating point. `volumes` are its flow and those of its range."""
    flows = np.linspace(0.04, 1, 25) * point.fans.curve[-1][0] * point.fans.count
    return FanRecord(
        volume_flow_m3_s=volumes[0],
        volume_flow_range_m3_s=extremes(volumes),
        system_flow_m3_s=flows.tolist(),
        system_pressure_Pa=list(map(point.drop_at, flows)),
        system_band=drop_band,
    )


def out_of_range(side: AirSide, excess: float) -> Iterator[str]:
    return ranges.out_of_range(side.accuracy.spans(excess))


def warnings(side: AirSide, excess: float) -> Iterator[str]:
    body, design, correlation = side.model.body, side.model.design, side.formulas.correlation
    yield from side.accuracy.layout_warnings(excess)
    yield from out_of_range(side, excess)
    yield from _of_slow_air(side, excess)
    if side.fan:
        yield from fan_warnings(side.fan, side.air.approaching.density)
    if not design.count:
        return
    if side.model.outside.bank and not side.formulas.friction:
        yield (
            "No pressure drop or fan power is given: finarray has no source for that of "
            f"{required(body.plate).noun}s. Give their j and f as crossflow.curves."
        )
    sizes = body.round_equivalents(design)[0], side.channels.between.gap
    unequal = max(np.ptp(values) / values.mean() for values in sizes) > 0.25
    if unequal and isinstance(correlation, SurfaceCorrelation):
        yield (
            "The correlation was fitted to equal fins. Here it is applied to the local gap, a rule "
            "that has been tested only in open air."
        )
    if (
        body.contact_resistance
        and isinstance(correlation, SurfaceCorrelation)
        and correlation.includes_contact_resistance
    ):
        yield (
            "Wang's h already holds the contact resistance of the collars that were tested, so "
            "fins.contact_resistance counts that twice. Give only what yours have beyond it."
        )


def fan_warnings(point: OperatingPoint, density: float) -> Iterator[str]:
    """Yield the warnings of fans that work at this point, in air of this density [kg/m³]."""
    yield from point.warnings()
    share = density / _CATALOGUE_DENSITY
    if abs(share - 1) > 0.1 and density <= LIQUID_DENSITY:
        yield (
            f"The fan curve is used as it was given, but the air has {share:.0%} of the "
            "density for "
            "which catalogues draw theirs. If yours is from one, scale its pressures by that."
        )


def _of_slow_air(side: AirSide, excess: float) -> Iterator[str]:
    if side.convection.natural_share(excess) < 0.2:
        return
    slow = "The air is so slow that natural convection counts, and is mixed into h."
    if side.air.crossflow.pitch_normal:
        yield (
            f"{slow} The flow through the bank stays as given. In open air the bank's own "
            "draught would add to it; outside.still_air rates one tube in that."
        )
    elif side.air.convection.upright:
        yield f"{slow} For a vertical tube that is only an estimate; outside.still_air solves it."
    else:
        yield f"{slow} The tube is taken as horizontal. Air blown against its plume cools less."
    natural, state = required(side.formulas.natural), side.air.still(excess)
    yield from ranges.out_of_range({natural.name: natural.spans(side.channels.between, state)})
