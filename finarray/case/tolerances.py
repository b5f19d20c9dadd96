"""The section `tolerances`: how far each input may be off, and the case with inputs so moved."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from finarray import limits
from finarray.case import schema, units
from finarray.case.readers.yaml_file import Fault
from finarray.case.schema import Case, Section
from finarray.case.sweeps import (
    conflicting_keys,
    flattened,
    in_full,
    key_like,
    keys_within,
    value_at,
    why_unknown,
)

SECTION = "tolerances"
_INPUTS = "tube", "wall", "base", "fins", "material", "geometry", "inside", "sources", "outside"
_PLUS_OR_MINUS = re.compile(r"^\s*(±|\+\s*/?\s*[-−])\s*")
_PER_CENT = re.compile(r"\s*(%|per\s?cent)\s*$", re.IGNORECASE)


class NoNumber(ValueError):
    """The case has no number at a tolerance's key."""


def read_tolerances(typed: Any, faults: list[Fault]) -> dict[str, Any]:
    """Return the amounts by plain dotted keys, and add any faults in those keys to `faults`."""
    if not isinstance(typed, dict):
        faults.append(((SECTION,), "expected keys with amounts, as in 'fins.thickness: 0.05 mm'"))
        return {}
    pairs = list(flattened(typed))
    if len(pairs) > limits.TOLERANCES:
        faults.append(((SECTION,), f"more than the limit of {limits.TOLERANCES} inputs"))
        return {}
    paths = [in_full(key) for key, _ in pairs]
    for index, (key, _) in enumerate(pairs):
        cause = why_unknown(key)
        if not cause and key.split(".")[0] not in _INPUTS:
            cause = (
                f"is no input of the part or its conditions; name a key under {', '.join(_INPUTS)}"
            )
        elif key.startswith("sources.") and key.endswith(".at"):
            cause = "has no one direction in which to be off; sweep it instead"
        elif key == "fins.positions":
            cause = "would move all the fins the same way; put the tolerance on a size or the pitch"
        elif paths[index] in paths[:index]:
            cause = "is given twice"
        if cause:
            faults.append(((SECTION, key), cause))
    return dict(pairs)


@dataclass(frozen=True)
class Input:
    """One input of a case that has a tolerance.

    Attributes:
        key, text: The dotted key and the amount, as they were typed. A bare amount gets its unit.
        path: The keys that lead to its value in the case's data.
        value: That value: a number in SI, a list of them, or a number with its unit as text.
        amount: By how much it may be off, in SI. It is 0 if `share` says that.
        share: By what share of itself it may be off, or None.
        least, most: Where it stops, if its tolerance would take it past 0 or 1 and it cannot be.
    """

    key: str
    text: str
    path: tuple[str, ...]
    value: Any
    amount: float
    share: float | None
    least: float = -math.inf
    most: float = math.inf

    def moved(self, by: float) -> Any:
        """Return the value, higher by this share of its tolerance."""

        def move(value: Any) -> Any:
            if isinstance(value, list):
                return [move(each) for each in value]
            if isinstance(value, str):
                number, unit = value.split(" ", 1)
                return f"{move(float(number))!r} {unit}"
            change = by * (self.amount + (self.share or 0.0) * value)
            return min(max(value + change, self.least), self.most)

        return move(self.value)


def inputs_of(case: Case) -> list[Input]:
    """Return those of a checked case's tolerances whose keys have a number in it.

    At one operating point that may be only some: there is no wind's speed in still air.
    """
    data, found = case.to_dict() if case.tolerances else {}, []
    for key, typed in (case.tolerances or {}).items():
        with suppress(NoNumber):
            found.append(_input(data, key, typed))
    return found


def tolerance_faults(cases: Sequence[Case]) -> Iterator[Fault]:
    """Yield what is wrong with the tolerances of a case, which is given at each operating point."""
    data = [case.to_dict() for case in cases]
    for key, typed in (cases[0].tolerances or {}).items():
        errors = []
        for each in data:
            try:
                _input(each, key, typed)
            except ValueError as error:
                errors.append(error)
        grave = [error for error in errors if not isinstance(error, NoNumber)]
        if grave or len(errors) == len(cases):
            yield (SECTION, key), str((grave or errors)[0])


def with_inputs_moved(
    data: dict[str, Any], inputs: Sequence[Input], shares: Sequence[float]
) -> Case:
    """Return the case of this data with each input moved by a share of its tolerance, unchecked."""

    def with_value(section: dict[str, Any], path: Sequence[str], value: Any) -> dict[str, Any]:
        first, *rest = path
        return section | {first: with_value(section[first], rest, value) if rest else value}

    for each, share in zip(inputs, shares):
        data = with_value(data, each.path, each.moved(share)) if share else data
    return Case.model_validate(data)


def _input(data: dict[str, Any], key: str, typed: Any) -> Input:
    """Return one tolerance of a case's plain data. Raises `ValueError` if it cannot apply."""
    path, value = _number_at(data, key)
    section, field = _field_of(path)
    kind, text = section.kind_of(field), _PLUS_OR_MINUS.sub("", str(typed))
    amount, share = _amount(text if isinstance(typed, str) else typed, kind)
    if share is None and isinstance(value, str) and kind is not units.TEMPERATURE:
        raise ValueError("give a per cent, since this flow is at standard conditions")
    is_bare = share is None and units.is_bare(text) and kind is not units.NUMBER
    text += f" {kind.written}" * is_bare
    found, stops = Input(key, text, path, value, amount, share), {}

    def fault_of(moved: Any) -> str | None:
        try:
            section.read_alone(field, {"along_fin": moved} if "along_fin" in path else moved)
        except ValidationError as error:
            return (
                str(error.errors()[0]["msg"]).removeprefix("Value error, ").partition(", not ")[0]
            )
        return None

    for end, name, stop in ((-1, "least", 0.0), (1, "most", 1.0)):
        if cause := fault_of(found.moved(end)):
            stops[name] = stop
            stopped = Input(key, text, path, value, amount, share, **stops)
            if fault_of(stopped.moved(end)) or (end > 0 and kind is not units.NUMBER):
                raise ValueError(
                    f"is too wide: at its {'low' if end < 0 else 'high'} end the value {cause}"
                    + f"; without a unit it is read as {text}" * is_bare
                )
    return Input(key, text, path, value, amount, share, **stops)


def _amount(typed: Any, kind: units.Kind) -> tuple[float, float | None]:
    """Return a tolerance as an amount in SI and no share, or as no amount and a share."""
    if isinstance(typed, str) and _PER_CENT.search(typed):
        if kind is units.TEMPERATURE:
            raise ValueError(
                "a per cent of a temperature means nothing; give an amount, such as 2 K"
            )
        size = units.to_si(_PER_CENT.sub("", typed), units.NUMBER) / 100
        amount, share = 0.0, size
    else:
        size, unit = units.to_si(typed, kind), (units.number_and_unit(typed) or (0, ""))[1]
        if kind in (units.TEMPERATURE, units.PRESSURE) and unit:  # a difference has no offset
            size -= units.conversion(unit, kind)[1]
        amount, share = size, None
    if size <= 0:
        raise ValueError(f"must be above zero, not {typed}")
    return amount, share


def _number_at(data: dict[str, Any], key: str) -> tuple[tuple[str, ...], Any]:
    """Return the path to a key's number or list of numbers in a case's data, and that value."""
    path = keys_within(key.removesuffix(".value"))
    if path in (("fins", "length"), ("fins", "height")):  # two words for one size
        path = "fins", "length" if value_at(data, "fins.length") else "height"
    value = value_at(data, ".".join(path))
    if isinstance(value, dict) and "along_fin" in value:
        path, value = (*path, "along_fin"), value["along_fin"]
    first = value[0] if isinstance(value, list) else value
    if isinstance(first, float) or (
        isinstance(first, str)
        and units.number_and_unit(first)
        and path[-1] != "name"
        and "pipe" not in path
    ):
        return _as_spelt(data, path), value
    if isinstance(first, int) and not isinstance(first, bool):
        raise ValueError("is a whole number, which cannot be a little off; sweep it instead")
    if value is not None:
        raise NoNumber("holds no number, but a word, a table or further keys")
    rivals = (".".join((*path[:-1], rival)) for rival in conflicting_keys(path))
    given = next(
        (rival for rival in rivals if isinstance(value_at(data, rival), float | list)), None
    )
    if path == ("outside", "h") and not given:
        raise NoNumber(
            "has no number in this case: h is computed, and the answer's range allows for it"
        )
    raise NoNumber(
        "has no number in this case; " + (f"it gives {given}" if given else "give it one first")
    )


def _as_spelt(data: dict[str, Any], path: tuple[str, ...]) -> tuple[str, ...]:
    """Return a path with the name of a device or of a mesh's region as the case spells it."""
    if path[0] == "sources":
        return path[0], key_like(data["sources"], path[1]), *path[2:]
    if path[:2] != ("geometry", "materials"):
        return path
    return *path[:2], key_like(data["geometry"]["materials"], path[2]), *path[3:]


def _field_of(path: tuple[str, ...]) -> tuple[type[Section], str]:
    """Return the section that reads the value at this path, and its key there."""
    section: type[Section] = Case
    if path[:2] == ("geometry", "materials"):
        section, path = schema.Material, path[3:]
    elif path[0] == "sources":
        section, path = schema.Device, path[2:]
    while inner := section.subsection(path[0]):
        section, path = inner, path[1:] or ("value",)  # a temperature is written in its short form
    return section, path[0]
