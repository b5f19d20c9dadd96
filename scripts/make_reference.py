"""Write what is generated from finarray's classes, so that nothing is described twice by hand.

    .venv/bin/python scripts/make_reference.py

The files are the JSON Schema of a case, the types of the keywords that the public classes take,
and the manual's two lists of keys. A test fails if one of them is out of date.
"""

import json
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAliasType, Union, get_args, get_origin

import finarray
from finarray.case import units
from finarray.case.schema import Section
from finarray.case.schema.extrusion import Device

ROOT = Path(__file__).parent.parent
BY_SCRIPT = "`scripts/make_reference.py` writes this page from the"
CLASSES: dict[str, type[Section]] = {
    name: each
    for name in finarray.__all__
    if isinstance(each := getattr(finarray, name), type) and issubclass(each, Section)
}
STUB_OPENING = '''"""The keywords that each public class takes, for editors and type checkers.

A field holds a float in SI, but its keyword also takes text with a unit, or a Pint quantity. This
file is written by scripts/make_reference.py.
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NotRequired, Protocol, SupportsIndex, TypedDict

import finarray

class PintQuantity(Protocol):
    def m_as(self, units: Any) -> Any: ...

class ArrayLike(Protocol):
    def __array__(self) -> Any: ...

type Value = float | str | PintQuantity
type Values = Sequence[Any] | ArrayLike | PintQuantity
type Keys = Mapping[str, Any]
'''


def description(section: type[Section], key: str) -> str:
    return " ".join((section.model_fields[key].description or "").split())


def alternatives(annotation: Any) -> Iterator[Any]:
    """Yield the plain types that an annotation allows."""
    if isinstance(annotation, TypeAliasType):
        yield from alternatives(annotation.__value__)
    elif get_origin(annotation) is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from alternatives(each)
    else:
        yield annotation


def accepted(section: type[Section], key: str) -> Iterator[str]:
    """Yield the types that a program may give for one key, as source text."""
    plain = {float: "Value", int: "SupportsIndex", bool: "bool", NoneType: "None"}
    plain[str] = "str | PathLike[str]" if key == "file" else "str"
    for each in alternatives(section.model_fields[key].annotation):
        if each in plain:
            yield plain[each]
        elif get_origin(each) is Literal:
            yield f"Literal{json.dumps(get_args(each))}".replace("true", "True")
        elif get_origin(each) is tuple:
            yield "Values"
        elif section.section_of_entries(key) is Device:
            yield "Keys | Sequence[finarray.Source | Keys]"
        elif isinstance(each, type) and issubclass(each, Section):
            yield from [f"finarray.{each.__name__}"] * (each.__name__ in CLASSES)
            forms = each.model_json_schema()["type"]
            short = "Value" if "value" in each.model_fields else "str"
            yield from ["Keys", *[short] * ("string" in forms), *["Values"] * ("array" in forms)]
        else:
            yield "Keys" if get_origin(each) is dict or key == "h" else "Value"


def stub() -> str:
    """Return a TypedDict of each public class's keywords, formatted by ruff."""
    lines = [STUB_OPENING]
    for name, section in CLASSES.items():
        lines.append(f"class {name}(TypedDict):")
        for key, field in section.model_fields.items():
            types = " | ".join(dict.fromkeys(accepted(section, key)))
            is_needed = field.is_required() and name != "Material"  # its name can supply the rest
            lines.append(f"    {key}: {types if is_needed else f'NotRequired[{types}]'}")
            text = f'"""{description(section, key)}"""'
            lines += textwrap.wrap(text, 100, initial_indent="    ", subsequent_indent="    ")
    ruff = [sys.executable, "-m", "ruff", "format", "--stdin-filename", "keywords.pyi"]
    return subprocess.check_output(ruff, input="\n".join(lines), encoding="utf-8", cwd=ROOT)


def table(head: list[str], rows: list[list[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(row) + " |\n" for row in lines)


def case_rows(section: type[Section], above: str) -> Iterator[list[str]]:
    """Yield the key, unit, default and meaning of each key of a section, and of those within it."""
    for key, field in section.model_fields.items():
        inner, named = section.subsection(key), section.section_of_entries(key)
        kind = units.NUMBER if inner or named else section.kind_of(key)
        default = "required" if field.is_required() else ""
        if isinstance(field.default, str | float | int):
            default = f"`{json.dumps(field.default).strip(chr(34))}`"
        options = list(alternatives(field.annotation))
        words = [w for each in options if get_origin(each) is Literal for w in get_args(each)]
        choices = f" One of {', '.join(f'`{str(w).lower()}`' for w in words)}." * bool(words)
        unit = "" if kind.si == "dimensionless" else kind.written
        yield [f"`{above}{key}`", unit, default, description(section, key) + choices]
        if above and (inner or named) and key not in ("material", "materials"):
            yield from case_rows(inner or named, f"{above}{key}." + "NAME." * bool(named))  # type: ignore[arg-type]


def case_keys() -> str:
    """Return the page that lists every key of a case."""
    head, case = ["Key", "SI unit", "Default", "Meaning"], finarray.Case
    parts = [
        "# Keys of a case\n\nEvery key that a case file or a `Case` can have, in the order of the "
        "schema.\n[The case file](../case-file.md) explains how they work together. A part's own "
        f"`material` has the\nkeys of [`material`](#material).\n{BY_SCRIPT} schema.\n",
        "## Top level\n\n" + table(head, list(case_rows(case, ""))),
    ]
    for key in case.model_fields:
        if section := case.subsection(key) or case.section_of_entries(key):
            above = f"{key}." if case.subsection(key) else f"{key}.NAME."
            parts.append(f"## `{key}`\n\n" + table(head, list(case_rows(section, above))))
    return "\n".join(parts)


def result_keys() -> str:
    """Return the page that lists every key of a result."""
    groups: dict[str, list[list[str]]] = {}
    for key, unit, meaning in zip(*finarray.Result.describe().values()):
        group = f"`{key.split('.')[0].removesuffix('[]')}`" if "." in key else "Top level"
        groups.setdefault(group, []).append([f"`{key}`", unit, meaning])
    opening = (
        "# Keys of a result\n\nEvery key of `result.json`, which is also every attribute of a "
        "`Result`. Values are in SI, and null\nwhere they do not apply. A key without a unit holds "
        "words, a count or a ratio, unless its meaning says\notherwise. `[]` marks a list. "
        f"[Results](../results.md) describes the files.\n{BY_SCRIPT} classes.\n"
    )
    tables = (
        f"## {name}\n\n{table(['Key', 'Unit', 'Meaning'], rows)}" for name, rows in groups.items()
    )
    return "\n".join([opening, *tables])


def generated() -> dict[str, str]:
    """Return the text of each generated file, by its path in the repository."""
    schema = [sys.executable, "-m", "finarray", "schema"]
    return {
        "docs/case.schema.json": subprocess.check_output(schema, encoding="utf-8", cwd=ROOT),
        "finarray/case/schema/keywords.pyi": stub(),
        "docs/reference/case-keys.md": case_keys(),
        "docs/reference/result-keys.md": result_keys(),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).parent.mkdir(exist_ok=True)
        (ROOT / path).write_text(text, encoding="utf-8")
