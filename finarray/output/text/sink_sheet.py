"""The data sheet of an extruded heat sink: its devices, its air and the sizes of its section."""

from finarray.common import required
from finarray.display import figure
from finarray.output.text import air_wording, answer_wording, device_wording
from finarray.output.text.data_sheet import Block, Column, DataSheet, Sheet, abridged, block
from finarray.output.text.phrases import blown_air, value_range

_MOST_DEVICES = 8  # on the sheet's one page; the report's table has them all


class SinkSheet(Sheet):
    """Words the data sheet of an extrusion that is heated through its back or its end."""

    def whole(self) -> DataSheet:
        built = {
            "Air": self.air(),
            "Fins": self.fins() | self.for_the_die(),
            "Base" if self.case.base else "Core": self.base() if self.case.base else self.tubes(),
            "Mass and fan" if self.solution.duct else "Mass": self.mass_and_fan(),
        }
        blocks = [block([name], column) for name, column in built.items()]
        return DataSheet(
            self.title_block(),
            self.devices()
            if self.solution.sources
            else block(["Heated through its back"], self.inside()),
            self.performance(),
            [each for each in blocks if each.rows],
            list(self.notes()),
        )

    def devices(self) -> Block:
        """Return a row for each of the most critical devices, with what it is and how hot."""
        rows, units, typed = [], self.units, required(self.case.sources)
        devices = device_wording.most_critical_first(self.solution)
        for device in devices[:_MOST_DEVICES]:
            given = typed[device.name]
            sides = given.size or (required(given.diameter),)
            footprint = "Ø " * (not given.size) + " × ".join(
                f"{units.size.of(s):.4g}" for s in sides
            )
            place = ", ".join(f"{units.size.of(each):z.4g}" for each in given.at)
            what = f"{device.power_W:.4g} W on {footprint} {units.size.name} at ({place})"
            if given.resistance:
                what += f", {units.thermal_resistance.text(given.resistance, 3)} to the sink"
            between = device_wording.likely_range(device, units)
            how_hot = (
                self.degrees(device.junction_temperature_K),
                device_wording.margin(device, units),
                between and f"likely {between}",
            )
            rows.append((abridged(device.name), [what, "; ".join(filter(None, how_hot))]))
        if len(devices) > _MOST_DEVICES:
            rows.append((f"{len(devices) - _MOST_DEVICES} more", ["See the table of devices."]))
        return Block(["Devices", "Power and footprint", "Junction"], rows)

    def performance(self) -> Block:
        result, units = self.solution, self.units
        heat = units.heat.text(abs(result.heat_rate_W))
        if result.heat_rate_range_W and not result.peak_temperature_range_K:
            heat += f"; likely {answer_wording.heat_range(result, units)}"
        radiation_counts = self.case.outside.emissivity or not blown_air(result)
        column = {
            **dict(answer_wording.heat_sink_lines(result, self.case)),
            "Heat" + " taken in" * (result.heat_rate_W < 0): heat,
            "Overdesign": "" if result.overdesign is None else answer_wording.overdesign(result),
            "Radiation": air_wording.radiation(result, self.case) if radiation_counts else "",
            "Cooled surface": units.small_area.text(required(result.outside_area_m2)),
        }
        return block(["Performance", "", ""], column)

    def air(self) -> Column:
        """Return the rows for the air, without its properties, which a sink's user knows."""
        column = {"Orientation": air_wording.orientation(self.setup)} | self.outside()
        left_out = "Emissivity", *self.properties(None)
        plain = {"Inlet temperature": "Temperature", "Velocity at the inlet": "Velocity"}
        names = {"Inlet pressure": "Pressure"} | ({} if self.solution.duct else plain)
        return {names.get(name, name): column[name] for name in column if name not in left_out}

    def base(self) -> Column:
        base = required(self.case.base)
        sizes = {"width": "Width, across the fins", "length": "Length", "thickness": "Thickness"}
        tallest = max((fin.length_m or 0.0 for fin in self.solution.fins), default=0.0)
        return {
            **{name: self.size(f"base.{key}", [getattr(base, key)]) for key, name in sizes.items()},
            "Overall height": value_range([base.thickness + tallest], self.units.size),
            "Metal": self.metal("base"),
        }

    def tubes(self) -> Column:
        return super().tubes() | {"Orientation": ""}

    def for_the_die(self) -> Column:
        """Return the rows that an extruder asks for: the gaps, and the fins' height over them."""
        gaps, ratio = self.setup.gaps_m, self.setup.height_over_gap
        if not (gaps and ratio):
            return {}
        return {
            "Gap at the root": value_range(list(gaps), self.units.size),
            "Height over gap": f"up to {figure(ratio, 3)}",
        }
