"""Small pieces of wording that the summary, the data sheet and the charts share."""

from collections.abc import Iterator
from typing import NamedTuple

from finarray.case.schema import Case
from finarray.common import fold
from finarray.display import Unit, short
from finarray.records.fluids import BankRecord, DuctRecord
from finarray.records.solution import Solution

type Lines = Iterator[tuple[str, str]]  # of a summary: a name, and the text beside it


def value_range(values: list[float], unit: Unit) -> str:
    """Return the least and the greatest of these SI values, as in "2 to 3.5 mm", or just one."""
    low, high = (f"{unit.of(value):.4g}" for value in (min(values), max(values)))
    return f"{low} {unit.name}" if low == high else f"{low} to {high} {unit.name}"


def with_range(value: float, ends: tuple[float, float] | None, unit: Unit) -> str:
    """Return an SI value with the ends of its range, if it has any, as in "120 Pa (98 to 150)"."""
    unit = unit.fitted(value)
    low, high = (short(unit.of(each), 3) for each in ends or (value, value))
    return unit.text(value, 3) + f" ({low} to {high})" * (low != high)


def counted(number: int, one: str, several: str) -> str:
    """Return a number with its noun in the singular or the plural, as in "3 rows"."""
    return f"{number:,} {one if number == 1 else several}"


def gas_name(case: Case) -> str:
    """Return what to call the fluid outside: "air", "gas" or "liquid"."""
    fluid = case.outside.fluid
    if fluid and fluid.is_liquid:
        return "liquid"
    return "gas" if fluid and fold(fluid.name) != "air" else "air"


def outside_name(case: Case) -> str:
    """Return what takes the heat outside: the fluid, or "surroundings" if nothing is convected."""
    return "surroundings" if case.outside.h == 0 else gas_name(case)


def blown_air(solution: Solution) -> BankRecord | DuctRecord | None:
    """Return the record of the air that is blown through a bank or a duct, if there is either."""
    return solution.bank or solution.duct


class Table(NamedTuple):
    """The heads of a table's columns, and its rows, as text that is ready to show."""

    head: list[str]
    rows: list[list[str]]
