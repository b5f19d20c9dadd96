"""From pydantic's errors to messages that name the key and the cause in the user's terms."""

from typing import Any, Self

from pydantic import ValidationError

from finarray.case.readers.yaml_file import Fault, KeyPath
from finarray.errors import InputError

FORMAT = 1  # of the case files that this release reads

_CAUSES = {
    "missing": "is missing",
    "extra": "unknown key",
    "model": "expected keys with values, each as 'key: value'",
    "dict": "expected keys with values, each as 'key: value'",
    "list": "expected a list of values, in [brackets]",
    "bool": "expected true or false",
    "string": "expected text, and not a list or a section",
    "less": f"this release reads format {FORMAT}; update finarray",
}


class InvalidCase(InputError, ValidationError):  # type: ignore[misc]
    """The `InputError` of `Case(...)` and its parts. It can also be caught as pydantic's own."""

    def __init__(self, *_: Any) -> None:
        """Build the messages from the errors that pydantic has stored. Use `InvalidCase.of`."""
        super().__init__(*fault_messages(list(map(explain, self.errors())), "", {}))

    @classmethod
    def of(cls, faults: list[Fault]) -> Self:
        errors: list[Any] = [
            {"type": "value_error", "loc": path, "input": None, "ctx": {"error": cause}}
            for path, cause in faults
        ]
        return cls.from_exception_data("Case", errors)


def explain(error: Any) -> Fault:
    """Return one of pydantic's errors as a key path and a cause in the user's terms."""
    path = tuple(error["loc"])
    if path[-2:] in (("temperature", "value"), ("fan_curve", "table")):
        path = path[:-1]
    kind = error["type"]
    if kind == "value_error":  # from one of our own readers
        return path, error["msg"].removeprefix("Value error, ")
    if kind == "literal_error":
        return path, f"{str(error['input'])[:60]!r} is not one of {error['ctx']['expected']}"
    return path, _CAUSES.get(kind.partition("_")[0], "this kind of value does not belong here")


def fault_messages(faults: list[Fault], source: str, lines: dict[KeyPath, int]) -> list[str]:
    """Return a message for each distinct fault, with its file, line and key, in order of line."""
    messages = []
    for path, cause in dict.fromkeys(faults):
        line = next((lines[path[:n]] for n in range(len(path), -1, -1) if path[:n] in lines), 0)
        place = f"{source}, line {line}: " if source else ""
        messages.append((line, f"{place}{'.'.join(map(str, path)) or 'the case'}: {cause}"))
    return [message for _, message in sorted(messages, key=lambda item: item[0])]
