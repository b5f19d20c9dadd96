"""The result's records of the stream and of the bank, and the warnings about the stream."""

from collections.abc import Iterator
from typing import Any, NamedTuple, cast

import numpy as np
from scipy.constants import atm

from finarray import measures
from finarray.caveats import Gravity, graded, unrated
from finarray.common import Array, Mask, required
from finarray.conditions.inside import Stream
from finarray.conditions.outside import Humidity
from finarray.errors import InputError
from finarray.model.model import Model
from finarray.physics.outside import air_report
from finarray.physics.outside.air_side import air_side_of
from finarray.physics.properties import psychrometrics
from finarray.physics.properties.fluids import phase_of
from finarray.records.fluids import AlongRecord, BankRecord, PhasesRecord, RowRecord, StreamRecord
from finarray.solver.exchanger.air_side import AirStream, BankAir
from finarray.solver.exchanger.phase_end import ends_of
from finarray.solver.exchanger.required_outlet import enthalpy_leaving
from finarray.solver.exchanger.single_phase import SinglePhase
from finarray.solver.exchanger.tube_side import TubeState
from finarray.solver.exchanger.two_phase import TwoPhase

_SLACK = 1e-3  # kelvin. A fluid may enter at the very end of its table.
_FAST = 0.5  # the Mach number above which the fluid's kinetic energy begins to count


class Outflow(NamedTuple):
    """The temperature [K] of a mixed stream, and its quality if it may have two phases."""

    kelvin: float
    quality: float | None


def outflow(state: TubeState, groups: Mask) -> Outflow:
    """Return the state of what leaves the chosen groups of tubes, once it has mixed."""
    side = state.side
    enthalpy, pressure = (
        np.array(state.mixed(v, groups)) for v in (state.enthalpy, state.pressure)
    )
    bulk = side.fluid.at(enthalpy, pressure, np.ones(()))
    return Outflow(float(bulk.kelvin), None if bulk.quality is None else float(bulk.quality))


def stream_record(state: TubeState) -> StreamRecord:
    """Return the result's `stream`.

    Raises `InputError` if a single phase would boil, condense or freeze, or if steam would not last
    to the outlet.
    """
    side, cells, given = state.side, state.side.cells, state.side.given
    for verb, limit, place in _crossings(state, state.bulk.kelvin):
        forgotten = verb in ("boil", "condense") and given.pressure == atm
        raise InputError(
            f"inside.fluid: it would {verb} {place}, where it reaches "
            f"{measures.temperature(limit)}; change the flow, pressure or tube"
            + ". To rate a change of phase, give inside.pressure"
            * forgotten
        )
    kelvin, quality = outflow(state, cells.route.last)
    phases: dict[str, Any] = {}
    if isinstance(side.fluid, TwoPhase):
        phases = _of_the_phases(state, side.fluid)
        quality = quality if 0 < required(quality) < 1 else None
    elif quality is not None:
        _refuse_idle_steam(state, quality)
        quality = min(max(quality, 0.0), 1.0) if given.mass_flow else 0.0
    by_group = cells.by_group(state.friction * cells.lengths).sum(axis=1)
    reynolds = state.bulk.reynolds()
    return StreamRecord(
        outlet_temperature_K=kelvin,
        inlet_temperature_K=side.fluid.inlet,
        h_W_m2K=cells.mean(state.film.h),
        source="as given" if given.h else side.fluid.source,
        accuracy=None if given.h else state.bulk.accuracy(),
        pressure_drop_Pa=state.group_flows @ by_group / state.mass_flow,
        total_pressure_drop_Pa=state.total_pressure_drop,
        mass_flow_kg_s=given.mass_flow or state.mass_flow,
        velocity_m_s=state.velocity,
        reynolds=None if reynolds is None else cells.mean(reynolds),
        condensate_kg_s=None if phases or quality is None else state.mass_flow * (1 - quality),
        outlet_quality=quality,
        fluid=side.fluid.record(),
        **phases,
    )


def _of_the_phases(state: TubeState, fluid: TwoPhase) -> dict[str, Any]:
    """Return the keys of a `StreamRecord` that only a fluid which may change its phase has."""
    cells, last = state.side.cells, state.side.cells.route.last
    enthalpy, pressure = (np.array(state.mixed(v, last)) for v in (state.enthalpy, state.pressure))
    outlet = fluid.at(enthalpy, pressure, np.ones(()))
    quality, beyond = float(required(outlet.quality)), float(outlet.beyond)
    fine = cells.at((np.arange(400) + 0.5) / 400 * cells.cuts[-1], required(state.bulk.quality))
    vapour, liquid = (
        float(cells.route.shares @ each.mean(axis=1)) for each in (fine > 1, fine < 0)
    )
    return {
        "superheat_K": beyond if quality >= 1 else None,
        "subcooling_K": -beyond if quality <= 0 else None,
        "phases": PhasesRecord(
            vapour_share=vapour,
            two_phase_share=max(1 - vapour - liquid, 0.0),
            liquid_share=liquid,
            inlet_quality=fluid.stream.quality,
            inlet_saturation_K=min(max(fluid.inlet, fluid.bubble), fluid.dew),
            outlet_saturation_K=float(outlet.saturation),
            outlet_pressure_Pa=float(pressure),
        ),
    }


def route_record(state: TubeState) -> AlongRecord | None:
    """Return the temperatures along the stream's whole way, or None if that is one tube.

    Of unequal circuits it follows the longest.
    """
    cells, route, ambient = state.side.cells, state.side.cells.route, state.side.ambient
    steps, span = int(route.step.max()) + 1, cells.cuts[-1]
    if steps == 1:
        return None
    along = np.linspace(0, span, max(200 // steps, 2) + 1)
    on_its_way = route.tubes * (route.path == route.path[route.step.argmax()])
    found = []
    for step in range(steps):
        weights = on_its_way * (route.step == step)
        means = (
            weights @ cells.by_group(each) / weights.sum() for each in (state.theta, state.wall)
        )
        z = along[::-1] if step % 2 else along
        found.append([step * span + along, *(ambient + cells.at(z, mean)[0] for mean in means)])
    position, fluid, wall = np.hstack(found).tolist()
    return AlongRecord(position_m=position, fluid_temperature_K=fluid, wall_temperature_K=wall)


def _refuse_idle_steam(state: TubeState, quality: float) -> None:
    """Raise `InputError` if no steam condenses, or if all of it does before the outlet."""
    side, route = state.side, state.side.cells.route
    if state.heat_given <= 0:
        raise InputError("inside.fluid: the outside heats the tube, so no steam would condense")
    if side.given.mass_flow and quality < 0:
        place = side.cells.cuts[-1] * (route.step.max() + 1) / (1 - quality)
        raise InputError(
            "inside.mass_flow: the steam would all have condensed at about "
            f"{measures.length(place)} from "
            "the inlet; the whole tube condenses "
            f"{measures.mass_flow(state.mass_flow * (1 - quality))}. "
            "Leave mass_flow out to supply just that, or give quality: 1 to let the condensate cool"
        )


def _crossings(state: TubeState, kelvin: Array) -> Iterator[tuple[str, float, str]]:
    """Yield the verb, the temperature [K] and the place of each end of a phase that is passed.

    `kelvin` is the temperature to test in each cell: the bulk's, or the wetted surface's.
    """
    fluid, cells, route = state.side.fluid, state.side.cells, state.side.cells.route
    for end, sign in ends_of(fluid):
        passed = cells.group[sign * (kelvin - end.kelvin) > _SLACK]
        if len(passed) and route.groups > 1:
            first = passed[route.step[passed].argmin()]
            yield end.verb, end.kelvin, f"in row {route.row[first] + 1}"
        elif len(passed):
            fine = np.linspace(cells.cuts[0], cells.cuts[-1], 4001)
            past = sign * (cells.at(fine, kelvin)[0] - end.kelvin)
            height = fine[np.argmax(past >= min(past.max(), 0))]
            yield end.verb, end.kelvin, f"at {measures.length(height)} from the inlet"


def stream_warnings(state: TubeState) -> Iterator[str]:
    """Yield the warnings about the h, the phase and the pressure of the fluid in the tubes."""
    side = state.side
    if not side.given.h:
        yield from state.bulk.warnings(state.film.surface)
    for verb, limit, place in _crossings(state, state.film.surface):
        yield unrated(
            f"The fluid may {verb} on the wall, which is left out: the wall passes "
            f"{measures.temperature(limit)} {place}.",
            f"that the fluid may {verb} on the wall",
        )
    subcooled = isinstance(side.fluid, TwoPhase) and side.fluid.inlet < side.fluid.bubble - 1
    if subcooled and required(state.bulk.quality).max() > 0:
        yield graded(
            "The liquid boils in the tubes. If it should not, raise its flow or its pressure.",
            Gravity.VERDICT,
        )
    yield from _of_the_pressure(state)


def _of_the_pressure(state: TubeState) -> Iterator[str]:
    """Yield a warning if the stream loses so much pressure that its rating is in doubt."""
    side, given = state.side, state.side.given
    if side.fluid.linear:  # constants have no pressure
        return
    share = 1 - state.pressure.min() / given.pressure
    if side.fluid.least_pressure is None:
        if isinstance(given, Stream) and share > 0.05 and _would_flash(state, given):
            yield unrated(
                f"The liquid cannot pass at inside.pressure: it loses {share:.0%} of that, and "
                "would flash or stop. The heat is that of a liquid which is pumped through.",
                "that the liquid cannot pass",
            )
        return
    if state.mach.max() > _FAST:
        yield unrated(
            f"The flow inside is close to choking: it reaches Mach {state.mach.max():.2g}. Its "
            "kinetic energy is left out, and its pressure drop is very uncertain.",
            "the choking of the flow inside",
        )
    if isinstance(side.fluid, SinglePhase):
        throttled = np.abs(state.bulk.kelvin - side.fluid.table.kelvin(state.enthalpy)).max()
        if share > 0.1 and throttled > 1:
            yield (
                f"The gas inside is far from ideal, and loses {share:.0%} of its pressure: the "
                f"{measures.difference(throttled)} by which that changes its temperature are only "
                "an estimate."
            )
    elif share > 0.1 and (((quality := required(state.bulk.quality)) > 0) & (quality < 1)).any():
        dome = cast(TwoPhase, side.fluid).table.at(np.array([given.pressure, state.pressure.min()]))
        yield unrated(
            f"The {'fluid' if isinstance(given, Stream) else 'steam'} loses {share:.0%} of its "
            f"pressure, and so cools by {measures.difference(np.ptp(dome.kelvin))}: the duty "
            "depends on a friction that is known to about 40 %, which the range does not cover.",
            "the uncertainty in the friction inside",
        )


def _would_flash(state: TubeState, stream: Stream) -> bool:
    """Return whether the liquid would boil, or have no pressure left, where that is lowest."""
    cell = state.pressure.argmin()
    pressure, kelvin = float(state.pressure[cell]), float(state.bulk.kelvin[cell])
    try:
        return pressure <= 0 or phase_of(str(stream.fluid), pressure, kelvin).name != "liquid"
    except ValueError:
        return True


def bank_record(
    model: Model, air: BankAir, stream: TubeState | None, heats: Array, inside: float | None
) -> BankRecord:
    """Return the result's `bank`.

    Args:
        model: Of a bank.
        air: The solved air.
        stream: The solved fluid inside, or None if nothing flows.
        heats: The watts of the mean tube that each group gives off.
        inside: The mean theta of the fluid inside. None where the heat is given.
    """
    bank, route = required(model.outside.bank), air.stream.route
    side, mixed = air_side_of(model), air.mixed()
    flow = side.air.flow_per_metre * required(model.part.base.length) * bank.tubes_across
    duties, kelvins = np.bincount(route.row, heats) * bank.tubes, air.stream.state_at(mixed)[0]
    humidity = model.outside.humidity
    ratios: Any = [None] * bank.rows
    if humidity:
        ratios = (
            air.stream.ratio_at(mixed[1]) if air.stream.humidity else [humidity.ratio] * bank.rows
        )
    rows = []
    for row, tubes in enumerate(bank.routing.counts(bank.rows)):
        here = route.row == row
        passes = route.step[here] + 1 if stream and route.has_headers else None
        rows.append(
            RowRecord(
                duty_W=duties[row],
                outlet_temperature_K=kelvins[row],
                stream_outlet_temperature_K=stream
                and outflow(stream, here & route.leaves_its_row).kelvin,
                stream_pass=None if passes is None else passes.min(),
                stream_last_pass=None if passes is None else passes.max(),
                tubes=tubes,
                outlet_humidity_ratio=ratios[row],
            )
        )
    effectiveness = difference = None
    if inside is not None:
        difference = abs(inside - air.mean_theta)
        gained = abs(duties.sum() if air.stream.humidity else flow * mixed[0, -1])
        most = _most_heat(model, air.stream, flow, stream, inside)
        effectiveness = gained / most if abs(inside) > 1e-9 and most else None
    return BankRecord(
        duty_W=duties.sum(),
        outlet_temperature_K=kelvins[-1],
        mass_flow_kg_s=flow,
        tubes=bank.tubes,
        rows=rows,
        effectiveness=effectiveness,
        mean_temperature_difference_K=difference,
        **air_report.of_the_fans(side),
        **(_moist_outlet(humidity, kelvins[-1], ratios[-1]) if humidity else {}),
    )


def _most_heat(
    model: Model, air: AirStream, flow: float, stream: TubeState | None, inside: float
) -> float:
    """Return the watts that an endless counterflow exchanger could pass between the two fluids.

    That is the lesser of two duties: the one that brings the air to the inside fluid's furthest
    temperature, and the one that brings that fluid to the air's. A fluid that feels its pressure
    counts at whichever of its inlet and outlet pressures allows more, since a refrigerant that
    loses pressure boils colder than it entered.

    Args:
        model: Of a bank.
        air: The air's way through it.
        flow: The air's, in kg/s.
        stream: As solved, if a fluid flows inside.
        inside: The mean excess of the fluid inside over the entering air, in kelvin.
    """
    ambient = model.outside.temperature
    furthest, of_the_stream = ambient + inside, np.inf
    if stream:
        fluid = stream.side.fluid
        lowest = np.array(stream.pressure.min())
        throttled = float(fluid.at(np.zeros(()), lowest, np.ones(())).kelvin)
        furthest = max(fluid.inlet, throttled, key=lambda kelvin: abs(kelvin - ambient))
        if stream.side.given.mass_flow:
            gains = [fluid.enthalpy_at(ambient)]
            if isinstance(model.inside, Stream):  # steam is never rated beyond its dome
                gains.append(enthalpy_leaving(fluid, ambient, float(lowest)))
            of_the_stream = stream.mass_flow * max(map(abs, gains))
    of_the_air = abs(flow * float(air.table.enthalpy(np.array(furthest))))
    if gas := air.humidity:  # the air could leave saturated at that temperature
        dried = max(gas.ratio - psychrometrics.saturated(gas, furthest), 0) / (1 + gas.ratio)
        of_the_air += flow * dried * psychrometrics.latent_heat(furthest)
    return float(min(of_the_air, of_the_stream))


def _moist_outlet(gas: Humidity, kelvin: float, ratio: float) -> dict[str, Any]:
    """Return the keys of a `BankRecord` for the humidity of the air that leaves."""
    state = psychrometrics.record(psychrometrics.with_ratio(gas, ratio), kelvin)
    return {
        "outlet_humidity_ratio": ratio,
        "outlet_wet_bulb_K": state.wet_bulb_K,
        "outlet_relative_humidity": state.relative_humidity,
    }
