"""Turn a `Rating`, the solver's raw figures, into the `Solution` that is stored and shown."""

from itertools import zip_longest
from typing import Any

import numpy as np

from finarray.conditions.inside import GivenTemperature
from finarray.geometry.finned.part import FinnedPart
from finarray.physics.properties import psychrometrics
from finarray.records.fluids import AlongRecord, BankRecord
from finarray.records.metal import FinRecord, ProbeRecord
from finarray.records.solution import Solution
from finarray.runtime.environment import versions
from finarray.solver.exchanger.metal import WetHeats
from finarray.solver.exchanger.rating import bank_record, route_record
from finarray.solver.results import warnings
from finarray.solver.results.balance import efficiency
from finarray.solver.results.hand_methods import estimates
from finarray.solver.results.rating import Rating
from finarray.solver.results.resistances import overall_u, resistances
from finarray.solver.results.setup_record import setup_record


def describe(rating: Rating) -> Solution:
    """Return a rating as a `Solution`. Its `case` is left empty, since the solver sees none."""
    model, fins = rating.model, rating.fins
    ambient = model.outside.temperature
    bank, lost_by_the_air = _bank_and_its_imbalance(rating)
    imbalance = (
        max(rating.imbalance, lost_by_the_air) / rating.scale if rating.scale > 1e-9 else 0.0
    )
    body_keys = _body_keys(rating) if isinstance(model.geometry, FinnedPart) else {}
    all_warnings = list(
        dict.fromkeys([*rating.warnings, *warnings.rating_warnings(rating, imbalance)])
    )
    solution = Solution(
        heat_rate_W=rating.heat,
        convected_W=rating.heat - rating.all_radiated,
        radiated_W=rating.all_radiated,
        efficiency=efficiency(fins.heat, fins.ideal, rating.scale),
        outside_area_m2=rating.outer_area,
        overall_U_W_m2K=overall_u(rating),
        inside_mean_temperature_K=ambient + rating.mean_theta,
        peak_temperature_K=ambient + rating.peak_theta,
        lowest_temperature_K=max(ambient + rating.lowest_theta, 0.0),
        error_estimate=rating.error,
        energy_imbalance=imbalance,
        bank=bank,
        setup=setup_record(model),
        mesh=rating.mesh,
        case={},
        versions=versions(),
        **body_keys,
        **_moisture_keys(rating),
        **rating.parts | {"probes": _named(rating)},
    )
    # Added after validation, which would turn each `Caveat` into a plain string.
    return solution.model_copy(update={"warnings": all_warnings})


def _named(rating: Rating) -> list[ProbeRecord]:
    """Return the probes' records, with their names if they have any."""
    records = zip_longest(rating.parts.get("probes", ()), rating.model.probe_names)
    return [record.model_copy(update={"name": name}) for record, name in records]


def _bank_and_its_imbalance(rating: Rating) -> tuple[BankRecord | None, float]:
    """Return the bank's record, and the heat [W] per tube by which the air's balance is off."""
    if not rating.air:
        return None, 0.0
    (air, heats), fluid = rating.air, rating.fluid
    stream, inside = (fluid.stream, fluid.mean_theta) if fluid else (None, None)
    record = bank_record(rating.model, air, stream, heats, inside)
    gained = record.mass_flow_kg_s * air.mixed()[:, -1] / record.tubes
    wanted: Any = [rating.heat - rating.radiated]
    if rating.condensate:
        wet = WetHeats(*np.array([0.0, *rating.condensate[:2]]))
        wanted = np.add(wet.for_the_air(rating.model.outside.temperature), [*wanted, 0.0])
    return record, float(np.abs(gained - wanted).max())


def _moisture_keys(rating: Rating) -> dict[str, Any]:
    """Return the solution's keys for humidity and condensation. There are none in dry air."""
    outside, (latent, water, wet) = rating.model.outside, rating.condensate or (0.0, 0.0, 0.0)
    if not outside.humidity:
        return {}
    return {
        "humidity": psychrometrics.record(outside.humidity, outside.temperature),
        "latent_W": -latent or 0.0,
        "condensate_kg_s": water,
        "sensible_heat_ratio": 1 + latent / rating.heat if latent else 1.0,
        "wet_share": wet,
    }


def _body_keys(rating: Rating) -> dict[str, Any]:
    """Return the solution's keys that only a generated body has, and a user's mesh lacks."""
    model, fins = rating.model, rating.fins
    body, design, fluid = model.part, model.design, rating.fluid
    volume, density = body.fin_metal_volume(design), body.fin_metal.density
    mass, wet = body.total_mass(design), rating.condensate and rating.condensate.water
    solved = efficiency(fins.heat, fins.ideal, rating.scale)
    is_a_sink = body.base.heated_end or body.HAS_A_BACK
    by_hand = not (wet or model.is_extruded)
    return {
        "thermal_resistance_K_W": _thermal_resistance(rating) if is_a_sink else None,
        "fins": _fin_records(rating),
        "fin_volume_m3": volume or None,
        "fin_mass_kg": volume * density if volume and density else None,
        "wall_volume_m3": body.wall_volume(design) or None,
        "total_mass_kg": mass and mass * model.outside.tubes,
        "estimates": estimates(model, fins.fouled_h, fins.ideal, solved) if by_hand else [],
        "resistances": resistances(rating),
        "along": _along_record(rating),
        "along_route": route_record(fluid.stream) if fluid and fluid.stream else None,
    }


def _thermal_resistance(rating: Rating) -> float | None:
    """Return a heat sink's resistance [K/W] from its hottest metal to the air.

    Where heat is drawn off, it is from the coldest metal.
    """
    theta = rating.peak_theta if rating.heat > 0 else rating.lowest_theta
    return theta / rating.heat if theta * rating.heat > 0 else None


def _fin_records(rating: Rating) -> list[FinRecord]:
    model, fins = rating.model, rating.fins
    design, part, ambient = model.design, model.part, model.outside.temperature
    columns = {
        **{f"{key}_m": values for key, values in part.reaches(design).items()},
        "thickness_m": design.thickness,
        "tip_thickness_m": part.tip_thicknesses(design),
        "position_m": design.position,
        "heat_rate_W": fins.heat,
        "root_temperature_K": ambient + fins.root_theta,
        "tip_temperature_K": ambient + fins.tip_theta,
        "h_W_m2K": fins.h,
    }
    rows = zip(*(column.tolist() for column in columns.values()))
    return [FinRecord(**dict(zip(columns, row))) for row in rows]


def _along_record(rating: Rating) -> AlongRecord | None:
    """Return the fluid's and the wall's temperatures along the tube, or None if uniform."""
    model, fluid = rating.model, rating.fluid
    span, profile = model.part.axial_length, model.inside.profile
    if not (span and fluid and profile) or (profile.uniform and not model.has_flow_inside):
        return None
    z, ambient = np.linspace(0, span, 101), model.outside.temperature
    imposed = isinstance(model.inside, GivenTemperature)
    wall = fluid.theta_at(z) if imposed else np.interp(z, *rating.wall)
    return AlongRecord(
        position_m=z.tolist(),
        fluid_temperature_K=(ambient + fluid.theta_at(z)).tolist(),
        wall_temperature_K=(ambient + wall).tolist(),
    )
