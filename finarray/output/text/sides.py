"""What enters and what leaves on each side of the metal, as a short table below the answer."""

from finarray.output.text import fluid_wording
from finarray.output.text.data_sheet import Block, Column, Sheet, side_by_side
from finarray.output.text.phrases import blown_air


def sides(sheet: Sheet) -> Block | None:
    """Return the flow, the inlet, the outlet and the pressure drop of each fluid that flows.

    None if neither does. The texts are those of the data sheet.
    """
    solution, (inside, outside) = sheet.solution, sheet.side_names
    columns = {inside: _shortened(sheet.inside())} if solution.stream else {}
    if blown_air(solution):
        fan = fluid_wording.operating_point(solution, sheet.case)
        power = fluid_wording.fan_power(solution, sheet.case, in_full=False)
        columns[outside] = _shortened(sheet.outside()) | {
            "Operating point": fan,
            "Fan power": power,
        }
    elif columns:
        air = _shortened(sheet.outside())
        columns[outside] = {"Fluid": air["Fluid"], "Enters at": air["Enters at"]}
    return side_by_side("", columns) if columns else None


def _shortened(column: Column) -> Column:
    def at(end: str) -> str:
        parts = column[f"{end.title()} temperature"], column[f"State at the {end}"]
        return "; ".join(filter(None, parts))

    return {
        "Fluid": column["Fluid"],
        "Flow": column["Mass flow"],
        "Enters at": at("inlet"),
        "Leaves at": at("outlet"),
        "Pressure drop": column["Pressure drop"],
    }
