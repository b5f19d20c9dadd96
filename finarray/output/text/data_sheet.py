"""The report's first page: an exchanger's data sheet of fluids, performance and construction.

An input is shown as it was typed. What was computed, or changed by a search, is shown in the case's
units.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from finarray.case.operating_points import SECTION, at_point
from finarray.case.schema import Case
from finarray.case.schema.fields import HAlongFin
from finarray.case.sweeps import value_at
from finarray.case.units import is_bare
from finarray.case.units.trade import COPPER_TYPES
from finarray.common import required
from finarray.conditions.inside import LIQUID_DENSITY
from finarray.display import US, Unit, display_for, figure
from finarray.output.text import (
    air_wording,
    answer_wording,
    construction_wording,
    fluid_wording,
    search_wording,
    water_wording,
)
from finarray.output.text.assumptions import assumed_size_sentences
from finarray.output.text.phrases import (
    blown_air,
    outside_name,
    value_range,
    with_range,
)
from finarray.output.text.summary_tables import pitch_of
from finarray.records.fluids import FluidRecord
from finarray.records.solution import Solution

type Column = dict[str, str]  # the text of each row; empty where it does not apply

_MOST_LISTED = 24  # heights of unequal fins; the report's table has them all
# Matches a typed quantity that has a metric unit.
_METRIC = re.compile(
    r"[-+.\d].*?(?<![a-z])([cmn]?m|k|c|[km]?w|kg|kcal|t|l|[km]?pa|bar[ag]?)(?![a-z])", re.I
)
_LONGEST = 70  # characters of a user's text in one cell, so that the sheet stays one page


class Block(NamedTuple):
    """One table of the sheet: its heads, and for each row a name and its cells."""

    head: list[str]
    rows: list[tuple[str, list[str]]]


class DataSheet(NamedTuple):
    title_block: dict[str, str]
    fluids: Block
    performance: Block
    construction: list[Block]
    notes: list[str]


def block(head: list[str], column: Column) -> Block:
    """Return a table of the column's rows that have a text."""
    return Block(head, [(name, [text]) for name, text in column.items() if text])


def side_by_side(title: str, columns: dict[str, Column]) -> Block:
    """Return a table of these columns, by their heads, without the rows that are empty in all."""
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [(name, [column.get(name, "") for column in columns.values()]) for name in names]
    return Block([title, *columns], [row for row in rows if any(row[1])])


def _text(unit: Unit, value: float | None, digits: int = 3) -> str:
    return unit.text(value, digits) if value else ""


def _joined(parts: Iterable[str]) -> str:
    return ", ".join(filter(None, parts))


def abridged(text: str) -> str:
    """Return a user's text, cut so that it fits in a cell."""
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


class Sheet:
    """Words the data sheet of a result, and of the design that was solved for it.

    An empty text leaves its row out.
    """

    def __init__(self, solution: Solution, case: Case) -> None:
        self.solution, self.case, self.units = solution, case, display_for(case)
        self.setup = required(solution.setup)
        self.tube_count = solution.bank.tubes if solution.bank else 1
        self.side_names = (
            "Tube side" if case.tube else "Inside",
            "Air side" if outside_name(case) == "air" else "Outside",
        )
        self._typed = solution.typed
        if solution.typed and solution.governing_point:
            own = solution.typed[SECTION][solution.governing_point]
            self._typed = at_point(solution.typed, own)

    def whole(self) -> DataSheet:
        """Return the sheet's tables and notes."""
        solution, case = self.solution, self.case
        columns = dict(zip(self.side_names, (self.inside(), self.outside())))
        if not (solution.stream or case.inside.h):  # the table of performance has what is given
            del columns[self.side_names[0]]
        fluids = side_by_side("Fluids" if len(columns) > 1 else "Conditions", columns)
        if not (solution.stream or blown_air(solution)):  # nothing flows in or out
            fluids.rows[:] = [
                (name.removeprefix("Inlet ").removesuffix(" at the inlet").capitalize(), texts)
                for name, texts in fluids.rows
            ]
        built = {
            ("Tubes" if self.tube_count > 1 else "Tube") if case.tube else "Body": self.tubes(),
            "Fins": self.fins(),
            "Bank": self.bank(),
            "Mass and fan" if blown_air(solution) else "Mass": self.mass_and_fan(),
        }
        blocks = [block([name], column) for name, column in built.items()]
        return DataSheet(
            self.title_block(),
            fluids,
            self.performance(),
            [block for block in blocks if block.rows],
            list(self.notes()),
        )

    def title_block(self) -> Column:
        """Return those of the customer, the item, the date and the revision that are given."""
        return {key.title(): text for key, text in self.case.project or () if text}

    def typed(self, *keys: str) -> str:
        """Return the user's own text for the first of these dotted keys that can be shown as typed.

        It has to carry a unit, and a search must not have changed it. The text is empty if there is
        none, or if it is metric on a sheet in US units.
        """
        result = self.solution
        for key in keys:
            text = value_at(self._typed, key)
            kept = value_at(result.design or result.case, key) == value_at(result.case, key)
            if isinstance(text, str) and kept and not is_bare(text):
                return "" if self.units is US and _METRIC.match(text) else abridged(text)
        return ""

    def size(self, key: str, metres: list[float]) -> str:
        """Return a size as it was typed, or else from `metres`. A gauge gets its thickness too."""
        typed, found = self.typed(key), value_range(metres, self.units.size)
        return f"{typed} ({found})" if "bwg" in typed.lower() else typed or found

    def degrees(self, kelvin: float | None) -> str:
        """Return a temperature as text, or "" if there is none."""
        return self.units.degrees(kelvin) if kelvin else ""

    def flow(self, section: str, mass: float | None, fluid: FluidRecord | None) -> Column:
        """Return the rows for the mass flow [kg/s] and the volume flow of one section's fluid."""
        units, volume = self.units, ""
        if mass and fluid:
            unit = units.liquid_flow if fluid.density_kg_m3 > LIQUID_DENSITY else units.gas_flow
            volume = unit.text(mass / fluid.density_kg_m3)
        typed = self.typed(f"{section}.volume_flow")
        if typed and isinstance(value_at(self.solution.case, f"{section}.volume_flow"), str):
            typed += f" ({volume} at the inlet)" * bool(volume)  # it is at standard conditions
        return {
            "Mass flow": self.typed(f"{section}.mass_flow") or _text(units.mass_flow, mass),
            "Volume flow at the inlet": typed or volume,
        }

    def properties(self, fluid: FluidRecord | None) -> Column:
        units = self.units
        return {
            name: unit.text(getattr(fluid, key), 4) if fluid else ""
            for name, key, unit in (
                ("Density at the inlet", "density_kg_m3", units.density),
                ("Specific heat at the inlet", "specific_heat_J_kgK", units.specific_heat),
                ("Viscosity at the inlet", "viscosity_Pa_s", units.viscosity),
                ("Conductivity at the inlet", "conductivity_W_mK", units.conductivity),
            )
        }

    def inside(self) -> Column:
        """Return the column for the fluid in the tubes, or for what is given in its place."""
        given, stream, units = self.case.inside, self.solution.stream, self.units
        fluid = stream.fluid if stream else None
        entering = (
            [stream.inlet_temperature_K]
            if stream
            else given.temperature.extremes
            if given.temperature
            else []
        )
        pressure = self.setup.inside_pressure_Pa if stream else None
        name = "steam, condensing" if self.setup.condenses_steam else fluid and abridged(fluid.name)
        return {
            "Fluid": name or "",
            **self.flow("inside", stream.mass_flow_kg_s if stream else None, fluid),
            "Condensate": _text(units.mass_flow, stream.condensate_kg_s if stream else None),
            "Inlet temperature": self.typed("inside.temperature")
            or " to ".join(dict.fromkeys(map(self.degrees, entering))),
            "Outlet temperature": self.degrees(stream.outlet_temperature_K if stream else None),
            "State at the inlet": water_wording.inlet_state(stream, units) if stream else "",
            "State at the outlet": water_wording.outlet_state(stream, units) if stream else "",
            "Inlet pressure": self.typed("inside.pressure")
            or _text(units.absolute_pressure, pressure),
            **self.properties(fluid),
            "Velocity at the inlet": _text(units.speed, stream.velocity_m_s if stream else None, 3),
            "Film coefficient h": self.typed("inside.h")
            or _text(units.h, stream.h_W_m2K if stream else given.h, 3),
            "Fouling resistance": self.typed("inside.fouling")
            or _text(units.resistance, given.fouling, 2),
            "Pressure drop": _text(
                units.pressure, stream.total_pressure_drop_Pa if stream else None, 3
            ),
        }

    def outside(self) -> Column:
        """Return the column for the air, gas or liquid outside."""
        given, air, units = self.case.outside, self.solution.air, self.units
        blown, section = (
            blown_air(self.solution),
            f"outside.{'duct' if given.duct else 'crossflow'}",
        )
        fluid = air.fluid if air else None
        name = abridged(fluid.name) if fluid else "air" * (given.h != 0)
        speed = ""
        if self.setup.air_motion not in (None, "still"):
            speed = self.typed(f"{section}.velocity", "outside.wind")
            speed = speed or units.air_speed.text(fluid_wording.face_velocity(self.solution), 3)
            speed += f" {air_wording.where_the_speed_holds(self.setup)}"
        height = self.typed("outside.elevation") or _text(units.length, given.elevation)
        pressure = self.typed("outside.pressure") or _text(
            units.absolute_pressure, given.air_pressure if air else None
        )
        given_h = given.h.along_fin[0] if isinstance(given.h, HAlongFin) else given.h
        h = air.h_W_m2K if air else given_h
        return {
            "Fluid": air_wording.fluid_in_motion(self.setup, name),
            **self.flow(section, blown.mass_flow_kg_s if blown else None, fluid),
            "Inlet temperature": self.typed("outside.temperature")
            or self.degrees(given.temperature),
            "Outlet temperature": self.degrees(blown.outlet_temperature_K if blown else None),
            "State at the inlet": water_wording.entering(self.solution, units),
            "State at the outlet": water_wording.leaving(self.solution, units),
            "Inlet pressure": pressure
            + f", at an elevation of {height}" * bool(height and pressure),
            **self.properties(fluid if blown else None),
            "Velocity at the inlet": speed,
            "Film coefficient h": self.typed("outside.h", "outside.crossflow.h")
            or air_wording.h_along_fin(self.setup, units)
            or _text(units.h, h, 3),
            "Fouling resistance": self.typed("outside.fouling")
            or _text(units.resistance, given.fouling, 2),
            "Pressure drop": with_range(
                air.pressure_drop_Pa, air.pressure_drop_range_Pa, units.air_pressure
            )
            + ", dry" * bool(self.solution.latent_W)
            if air and air.pressure_drop_Pa
            else "not calculated" * bool(blown),
            "Emissivity": f"{given.emissivity:g}" * bool(given.emissivity),
        }

    def performance(self) -> Block:
        """Return the table of duty, overdesign, surface and U, on the finned and the bare area."""
        result, case, units = self.solution, self.case, self.units
        duty, area, u = (
            abs(result.heat_rate_W) * self.tube_count,
            result.outside_area_m2,
            result.overall_U_W_m2K,
        )
        peak = self.degrees(result.peak_temperature_K)
        if result.peak_temperature_range_K:
            peak += "; likely {} to {}".format(*map(self.degrees, result.peak_temperature_range_K))
            peak += answer_wording.range_caveat(result)
        needed = self.typed("required.duty") or _text(units.heat, result.required_duty_W, 4)
        if case.required and case.required.outlet_temperature:
            phase = f"of {result.required_outlet_phase} " * bool(result.required_outlet_phase)
            needed += f", for an outlet {phase}at {self.degrees(case.required.outlet_temperature)}"
        likely, in_all = "", units.heat.text(duty, answer_wording.digits_deserved(result))
        if result.heat_rate_range_W and not result.peak_temperature_range_K:
            likely = answer_wording.heat_range(result, units) + answer_wording.range_caveat(result)
        is_a_result = result.heat_rate_W > 0 and bool(
            self.setup.heat_is_given or result.stream or case.inside.h or case.inside.fouling
        )
        column = {
            "Duty": f"{in_all}, {answer_wording.heat_direction(result, case)}",
            **self.without_a_fluid_inside(),
            **dict(answer_wording.heat_sink_lines(result, case)),
            "Likely range of the duty": likely,
            **dict(water_wording.condensation_lines(result, case)),
            "Required duty": needed,
            "Overdesign": "" if result.overdesign is None else answer_wording.overdesign(result),
            "Mean temperature difference": _text(
                units.difference, area and u and duty / (self.tube_count * area * u), 3
            ),
            "Hottest metal": peak * (is_a_result and not result.thermal_resistance_K_W),
        }
        rows = block([], column).rows
        bases = {"finned" if result.fins else "outside": area} if area else {}
        if result.fins and case.tube and case.tube.length:
            bases["bare"] = required(required(self.setup.base).bare_area_m2)
        fouling = sum(step.share for step in result.resistances if step.name.endswith("fouling"))

        def on_each(name: str, unit: Unit, value: Any) -> None:
            rows.append(
                (name, [f"{unit.text(value(each))}, {basis}" for basis, each in bases.items()])
            )

        if area:
            on_each("Surface", units.area, lambda each: each * self.tube_count)
        if area and u:
            on_each(
                "Overall U" + ", clean" * bool(fouling),
                units.h,
                lambda each: u * area / each / (1 - fouling),
            )
            if fouling:
                on_each("Overall U, fouled", units.h, lambda each: u * area / each)
        return Block(["Performance", "", ""], rows)

    def without_a_fluid_inside(self) -> Column:
        """Return the rows for a wall temperature or fouling that is given with no fluid inside."""
        if self.solution.stream or self.case.inside.h:
            return {}
        given = self.inside()
        return {
            "Inside surface at": given["Inlet temperature"],
            "Fouling inside": given["Fouling resistance"],
        }

    def metal(self, section: str) -> str:
        """Return the name and the conductivity of the metal of one section, such as "fins"."""
        metal = getattr(getattr(self.case, section), "material", None)
        key, metal = (f"{section}.material", metal) if metal else ("material", self.case.material)
        if not metal:
            return ""
        name = self.typed(key, f"{key}.name") or abridged(metal.name or "")
        varies = isinstance(metal.conductivity, tuple)
        k = (
            "k follows temperature"
            if varies
            else self.units.conductivity.text(metal.typical_conductivity, 3)
        )
        return _joined([name, self.typed(f"{key}.conductivity") or k])

    def tubes(self) -> Column:
        case, units = self.case, self.units
        if case.geometry:
            return {"Shape": "your own mesh", "Metal": self.metal("geometry")}
        base, section = required(self.setup.base), "tube" if case.tube else "wall"
        wall, is_a_rod = base.wall_thickness_m, bool(case.tube and base.inner_radius_m == 0)
        pipe = case.tube.pipe if case.tube else None
        nominal = self.typed("tube.pipe.size") or (pipe and pipe.size)
        series = "type" if pipe and pipe.schedule in COPPER_TYPES else "schedule"
        return {
            "Number": f"{self.tube_count:,}" * (self.tube_count > 1),
            "Orientation": air_wording.orientation(self.setup),
            "Pipe": f"{nominal}, {series} {pipe.schedule}" if pipe else "",
            "Outer diameter": self.size("tube.outer_diameter", [2 * base.outer_radius_m])
            * bool(case.tube),
            "Form": "solid rod" * is_a_rod,
            "Wall": self.size("tube.wall_thickness", [wall]) * bool(wall and not is_a_rod),
            "Length": self.typed(f"{section}.length")
            or (value_range([base.length_m], units.length) if base.length_m else ""),
            "Heat passes through": "one end" * base.heated_end,
            "Width": self.typed("wall.width") or _text(units.length, base.width_m),
            "Metal": self.metal(section) * bool(wall),
        }

    def fins(self) -> Column:
        given, fins, units = self.case.fins, self.solution.fins, self.units
        if not (given and fins):
            return {}
        pitch, lengths = pitch_of(fins), [fin.length_m for fin in fins if fin.length_m]
        density = (
            (f"{units.size.size / pitch:.4g} per in" if units is US else f"{1 / pitch:.4g} per m")
            if pitch and not self.setup.extruded
            else ""
        )
        listed = len(lengths) <= _MOST_LISTED and len(set(lengths)) > 1
        heights = _joined(f"{units.size.of(each):.4g}" for each in lengths if listed)
        shape = construction_wording.what_to_build(self.solution, self.case).split(", ")
        return {
            "On each tube" if self.tube_count > 1 else "Kind": _joined(
                shape[: 1 if lengths else -1]
            ),
            "Cuts": shape[1].partition(" with ")[2] if lengths else "",
            "Height": self.typed("fins.height", "fins.length") or value_range(lengths, units.size)
            if lengths
            else "",
            "From first to last": heights and f"{heights} {units.size.name}",
            "Thickness": self.size("fins.thickness", [fin.thickness_m for fin in fins]),
            "At the tip": value_range([fin.tip_thickness_m for fin in fins], units.size)
            * any(fin.tip_thickness_m != fin.thickness_m for fin in fins),
            "Pitch": _joined(
                [self.size("fins.pitch", [pitch]), self.typed("fins.per_length") or density]
            )
            if pitch
            else "",
            "Sleeve or collar": self.size("fins.sleeve", [given.sleeve]) if given.sleeve else "",
            "Contact resistance": self.typed("fins.contact_resistance")
            or _text(units.resistance, given.contact_resistance, 2),
            "Metal": self.metal("fins"),
            "Efficiency": figure(self.solution.efficiency, 3) if self.solution.efficiency else "",
        }

    def bank(self) -> Column:
        typed, layout, key = self.case.outside.crossflow, self.setup.layout, "outside.crossflow"
        if not (self.solution.bank and typed and layout):
            return {}
        several_rows = len(layout.tubes_in_rows) > 1
        pitches = [self.size(f"{key}.pitch_normal", [layout.pitch_normal_m]) + " across"]
        if several_rows:
            along = self.size(f"{key}.pitch_parallel", [layout.pitch_parallel_m or 0])
            pitches.append(f"{along} along")
        pattern = _joined([self.typed(f"{key}.pitch"), typed.layout or "staggered"])
        route = construction_wording.route(layout, in_full=True)
        return {
            "Rows": construction_wording.rows_of_tubes(layout),
            "Layout": pattern * several_rows,
            "Tube pitch": _joined(pitches),
            "Route": route * bool(self.case.inside.fluid),
            "Face area": _text(self.units.area, layout.face_area_m2),
        }

    def mass_and_fan(self) -> Column:
        result = self.solution
        return {
            "Fins": _text(self.units.mass, (result.fin_mass_kg or 0) * self.tube_count),
            "All metal, dry": _text(self.units.mass, result.total_mass_kg),
            "Operating point": fluid_wording.operating_point(result, self.case),
            "Fan power": fluid_wording.fan_power(result, self.case),
        }

    def notes(self) -> Iterator[str]:
        """Yield the sentences that stand under the tables."""
        result, search = self.solution, self.solution.optimization
        if result.governing_point:
            yield f"This sheet is for the operating point {result.governing_point}, which governs."
        if search:
            ending = search_wording.ENDINGS[search.status]
            yield f"Found by a search for {search_wording.meaning(result, search)}, which {ending}."
        for side, record in (("Inside", result.stream), ("Outside", result.air)):
            if record and record.accuracy:
                yield f"{side} h: {record.source}; {record.accuracy}."
        if self.setup.air_warms_between_fins:
            yield f"The outside h is on the approaching {outside_name(self.case)}'s temperature."
        yield from assumed_size_sentences(result, self.units)
        yield from (f"{reading}." for reading in result.standard_flows)
        if result.stream and result.stream.phases:
            yield f"Inside: {water_wording.zones(result.stream, result.heat_rate_W < 0)}."
        if result.latent_W:
            yield "U is the whole duty, latent heat included, over the surface and the difference."
        if result.bank:
            yield "The mass leaves out headers, bends and frame."
