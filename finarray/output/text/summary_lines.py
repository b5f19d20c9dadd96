"""The lines of a result's summary, in order, for the terminal, the notebook and the report."""

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, display_for, figure
from finarray.output.text import (
    air_wording,
    device_wording,
    ladder,
    point_wording,
    search_wording,
    tolerance_wording,
    water_wording,
)
from finarray.output.text.answer_wording import (
    answer_lines,
    heat_sink_lines,
    numerical_error_line,
    probe_lines,
)
from finarray.output.text.construction_wording import (
    base_sizes,
    gaps,
    own_mesh_lines,
    route,
    rows_of_tubes,
    tube_sizes,
    what_to_build,
)
from finarray.output.text.fluid_wording import air_lines, face_velocity, stream_lines
from finarray.output.text.phrases import Lines, blown_air, gas_name
from finarray.records.solution import Solution


def headlines(solution: Solution, case: Case) -> Lines:
    """Yield every line of the summary as a name and its text.

    If a correlation gave any h, the answer and its range come before the fins' description.
    """
    units, search = display_for(case), solution.optimization
    if search and search.outside_range and "within_range" not in search.limits:
        yield "Warning", "outside a correlation's range; set optimize.within_range: true"
    conditions = air_wording.condition_lines(required(solution.setup), case, units)
    part = [("Fins", what_to_build(solution, case)), *_extrusion_lines(solution, case, units)]
    part += conditions
    yield from point_wording.lines(solution)
    yield from device_wording.lines(solution, units)
    yield from probe_lines(solution, units)
    yield from heat_sink_lines(solution, case)
    if solution.heat_rate_range_W:
        yield from answer_lines(solution, case, units)
        yield numerical_error_line(solution)
        yield from part
    else:
        yield from part
        yield from answer_lines(solution, case, units)
    yield from tolerance_wording.lines(solution, units)
    yield from water_wording.condensation_lines(solution, case)
    yield from own_mesh_lines(solution, case, units)
    yield from _bank_lines(solution, case, units)
    if solution.duct:
        yield _outlet_line(solution, case, units)
    if solution.standard_flows:
        yield "Standard flow", "; ".join(solution.standard_flows)
    yield from stream_lines(solution, units)
    yield from _metal_lines(solution, case, units)
    yield from air_lines(solution, case, units)
    if solution.transient and solution.transient.steady_after_s is not None:
        yield "Steady after", f"{figure(solution.transient.steady_after_s, 3)} s (to within 1 %)"
    if not solution.heat_rate_range_W:
        yield numerical_error_line(solution)
    if search:
        yield from search_wording.lines(solution, search, units)
        yield from ladder.lines(solution, case, units)


def _extrusion_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield an extrusion's gaps, base and radiation. Its finish matters, so that is always told."""
    if not required(solution.setup).extruded:
        return
    if widths := gaps(solution, units):
        yield "Gaps", widths
    if case.base:
        yield "Base", base_sizes(solution, units)
    yield "Radiation", air_wording.radiation(solution, case)


def _outlet_line(solution: Solution, case: Case, units: Display) -> tuple[str, str]:
    """Return the line for the air that leaves a bank or a duct."""
    air, speed = required(blown_air(solution)), units.air_speed.text(face_velocity(solution), 3)
    blown = f"{units.mass_flow.text(air.mass_flow_kg_s)} at {speed}"
    return f"{gas_name(case).title()} outlet", f"{units.degrees(air.outlet_temperature_K)}; {blown}"


def _bank_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield a bank's layout, the state in which the air leaves it, and its effectiveness."""
    bank = solution.bank
    if not bank:
        return
    layout = required(required(solution.setup).layout)
    parts = [rows_of_tubes(layout)]
    parts += ["staggered" if layout.staggered else "in line"] * (len(layout.tubes_in_rows) > 1)
    parts += [route(layout)] * bool(case.inside.fluid)
    yield "Bank", ", ".join(parts)
    if bank.tubes > 1:
        yield "Mean tube", units.heat.text(abs(solution.heat_rate_W))
    yield _outlet_line(solution, case, units)
    if humidity := water_wording.leaving(solution, units):
        yield "Its humidity", humidity
    if bank.effectiveness is not None and bank.mean_temperature_difference_K is not None:
        difference = units.difference.text(bank.mean_temperature_difference_K, 3)
        yield "Mean difference", f"{difference} between the fluids"
        yield "Effectiveness ε", f"{bank.effectiveness:.3f} of the most that the inlets allow"


def _metal_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield the metal's extreme temperatures, its sizes, U, the fins' efficiency and the mass."""
    inside, cold = case.inside, solution.heat_rate_W < 0
    each = " on each tube" if solution.bank and solution.bank.tubes > 1 else ""
    peak_is_a_result = (
        cold or required(solution.setup).heat_is_given or inside.h or inside.fouling or inside.fluid
    )
    already_shown = solution.peak_temperature_range_K or (
        solution.thermal_resistance_K_W and not cold
    )
    if peak_is_a_result and not already_shown:
        yield "Peak temperature", units.degrees(solution.peak_temperature_K)
    if cold:
        yield "Lowest temperature", units.degrees(solution.lowest_temperature_K)
    varied = solution.case.get("optimize", {}).get("vary", {}) if solution.optimization else {}
    if case.tube and (case.tube.length or varied.keys() & {"tube_diameter", "wall_thickness"}):
        yield "Tube", tube_sizes(solution, units)
    elif case.wall and varied.keys() & {"tube_length", "wall_thickness"}:
        sizes = {"thick": case.wall.thickness, "long": case.wall.length}
        yield (
            "Wall",
            ", ".join(f"{units.size.text(size, 4)} {word}" for word, size in sizes.items() if size),
        )
    if solution.outside_area_m2:
        area = units.area.text(solution.outside_area_m2)
        if solution.overall_U_W_m2K:
            yield "Overall U", f"{units.h.text(solution.overall_U_W_m2K)} on {area} outside{each}"
        else:
            yield "Outside area", area + each
    if solution.effectiveness is not None and solution.fins and not solution.bank:
        bare = "wall" if case.wall else "tube"
        yield (
            "Fin effectiveness",
            f"{figure(solution.effectiveness, 3)} times the bare {bare}'s heat",
        )
    if solution.efficiency is not None:
        yield "Fin efficiency", figure(solution.efficiency, 3)
    if solution.fin_volume_m3:
        mass = f"{units.mass.text(solution.fin_mass_kg)}, " if solution.fin_mass_kg else ""
        yield "Fin metal", f"{mass}{units.volume.text(solution.fin_volume_m3)}{each}"
    if solution.total_mass_kg and (solution.wall_volume_m3 or each):
        yield "Total mass", units.mass.text(solution.total_mass_kg) + " for all tubes" * bool(each)
