"""The form's fields, made from the case's schema."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from finarray.case import units
from finarray.case.labels import OBJECTIVES, in_words
from finarray.case.schema import Case
from finarray.case.sweeps import conflicting_keys
from finarray.model.optimization import CUSTOM

# The form's groups in order, each with the section whose keys it holds. The rest go under "".
GROUPS = {
    "": "General",
    "tube": "Tube",
    "fins": "Fins",
    "base": "Base",
    "inside": "Inside",
    "sources": "Devices",
    "outside": "Outside",
    "outside.crossflow": "Blown air and bank",
    "outside.duct": "Duct and fan",
    "required": "What the process needs",
    "operating_points": "Operating points",
    "tolerances": "Tolerances",
    "transient": "Warm-up",
    "wall": "Flat wall, in place of a tube",
    "geometry": "Your own mesh, in place of a tube",
    "project": "Title block of the data sheet",
    "optimize": "The question",
    "optimize.vary": "What may vary",
    "optimize.limits": "Limits",
}
# Shown even while they are empty, if their group is in use. The others wait under "More".
_COMMON = {
    "outside": "relative_humidity",
    "required": "duty",
    "": "name units",
    "optimize": "objective equal",
    "optimize.limits": "total_mass",
}
# These wait under "More" even if they are filled in.
_UNDER_MORE = "optimize.method", "model", "mesh.tolerance", "mesh.update", "format"
# What a limit's label ends in, by how the schema's description of it begins.
_SENSES = {"The greatest": ", at most", "The highest": ", at most", "The least": ", at least"}
# Keys that say what another field says, in a file's longer form. Only an opened case shows them.
_LONG_FORMS = r".*(\.(value|name)|(fan_curve|curves)\.(table|file)|temperature\.file)|format|sweep"
_CHOICES = {"true": "Yes", "false": "No", "si": "Metric", "us": "US", **OBJECTIVES}
_CHOICES |= {name: name.upper() for name in ("vdi", "esdu", "escoa")}
_CHOICES |= {"genic": "Genić"} | {
    pair: pair.title().replace("-", "–")
    for pair in ("hooke-jeeves", "briggs-young", "gray-webb", "churchill-bernstein")
}
# What the schema does not say of a key, or says in the terms of a case file.
_UNDESCRIBED = {
    "units": {"description": "The units of the fields, the results and the report."},
    "sources": {
        "description": "Across is across the fins, and along is with the air. A place is counted "
        "from the middle. Junction to sink includes the paste or pad."
    },
    "probes": {"description": "Points whose temperature is reported, or held in a design."},
    "operating_points": {"description": "A blank cell keeps the value that the form has."},
    "tolerances": {"description": "How far each input may be off: an amount, or a per cent."},
    "optimize.objective": {"title": "look for", "description": "What the design is to be."},
    "optimize.at": {"description": "A probe's or a device's name. By default the hottest of all."},
    "outside.still_air": {"description": "Yes lets finarray choose the method."},
    "outside.h": {"description": "The film coefficient, if you know it."},
    **{
        f"outside.{key}": {"description": "Type the rows, paste them, or take them from a file."}
        for key in ("crossflow.fan_curve", "duct.fan_curve")
    },
    "outside.h.along_fin": {
        "description": "At equal steps from the root, as in 10, 30, 70. The tube has the first.",
        "examples": [units.FILM.example],
    },
}


class Field(NamedTuple):
    """One input of the form, for one key of a case."""

    key: str  # dotted
    group: str
    label: str
    help: str
    choices: list[str]  # if nothing else may be typed
    examples: list[str]
    default: str
    takes_list: bool

    @property
    def common(self) -> bool:
        """Whether it is shown even while it is empty, and not only under "More"."""
        return self.key.removeprefix(f"{self.group}.") in _COMMON.get(self.group, "").split()

    @property
    def placing(self) -> str:
        """Where it stands: "common", "more" even if it is filled in, "if-filled", or ""."""
        if re.fullmatch(_LONG_FORMS, self.key):
            return "if-filled"
        return "more" if self.key in _UNDER_MORE else "common" * self.common

    @property
    def options(self) -> dict[str, str]:
        """Its choices in words, by the value that each gives the case."""
        names = sorted(self.choices, key=[*OBJECTIVES, *self.choices].index)
        return {name: _CHOICES.get(name, name.replace("-", " ").capitalize()) for name in names}

    @property
    def replaces(self) -> list[str]:
        """The keys that give the same size in another way. Typing here sets them aside."""
        if self.key == "outside.orientation":  # a method that is named implies an orientation
            return ["outside.still_air"]
        path = tuple(self.key.split("."))
        above = (path[:depth] for depth in range(2, len(path) + 1))
        return [".".join((*each[:-1], key)) for each in above for key in conflicting_keys(each)]

    @property
    def by_lines(self) -> bool:
        """Whether it holds entries by name, which are typed one on each line."""
        return "".join(self.examples).startswith("{")

    @property
    def example_lines(self) -> str:
        """The example for a field that is `by_lines`, as a user would type it."""
        return re.sub(r", (?=[^{}\[\]]*: )", "\n", self.examples[0][1:-1])

    @property
    def is_file(self) -> bool:
        return self.key.endswith(".file")


@cache
def fields() -> dict[str, Field]:
    """Return a field for every key of a case that takes a value, by its dotted name."""
    schema = Case.model_json_schema()
    return {field.key: field for field in _walk(schema, schema["$defs"], (), ())}


def _walk(
    section: Any, definitions: Any, path: tuple[str, ...], titles: tuple[str, ...]
) -> Iterator[Field]:
    """Yield the fields of one section of the JSON schema, and of the sections within it."""
    for name, given in section["properties"].items():
        key, ways = ".".join((*path, name)), given.get("anyOf", [given])
        merged = {word: value for way in reversed(ways) for word, value in way.items()}
        inner = definitions.get(merged.get("$ref", "").rpartition("/")[2], {})
        inner = merged if "properties" in merged else inner
        described = inner | {"title": name.replace("_", " ")} | merged | given
        described |= _UNDESCRIBED.get(key, {})
        title = described["title"]
        title = title.lower() if title.istitle() else title
        above = () if key in GROUPS and inner else (*titles, title)
        if not inner or inner["type"] != "object":  # a material may be typed as just its name
            yield _field(key, above, described)
        if inner:
            yield from _walk(inner, definitions, (*path, name), above)


def _field(key: str, titles: tuple[str, ...], described: Any) -> Field:
    label, kind, default = ": ".join(titles), described.get("type"), described.get("default")
    if key.startswith("optimize.limits.") and len(titles) == 1:
        label += _SENSES.get(" ".join(described.get("description", "").split()[:2]), "")
    # Among words, false and null are the same as a blank field.
    words = ["true" if each is True else each for each in described.get("enum", []) if each]
    words = [each for each in words if each != CUSTOM]  # only a Python program can supply that
    choices = ["true", "false"] if kind == "boolean" else words
    takes_list = "array" in str(described.get("anyOf", kind))
    return Field(
        key=key,
        group=max(
            (group for group in GROUPS if f"{key}.".startswith(f"{group}.")), key=len, default=""
        ),
        label=label if titles[0] == "h" else label[0].upper() + label[1:],
        help=in_words(described.get("description", "").replace("`", "")),
        choices=[] if takes_list else choices,
        examples=described.get("examples", choices),
        default="" if default in (None, {}) else str(default).lower(),
        takes_list=takes_list,
    )
