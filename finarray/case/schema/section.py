"""What all sections of a case file share."""

import copy
import inspect
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, PrivateAttr, TypeAdapter, ValidationError

from finarray.case import units
from finarray.case.readers.yaml_file import Fault
from finarray.case.schema.faults import InvalidCase, explain
from finarray.case.schema.python_values import plain, with_kelvin
from finarray.hints import likely


@dataclass(frozen=True)
class AsTyped:
    """How a case or a section was written, kept for warnings and for writing it back.

    None of this is compared, so two cases that differ only in how they were written are equal.
    """

    bare_numbers: dict[str, str] = field(default_factory=dict, compare=False)
    data: dict[str, Any] | None = field(default=None, compare=False)
    read_as: dict[str, Any] | None = field(default=None, compare=False)  # that data, in SI
    bare_keys: frozenset[str] = field(default=frozenset(), compare=False)  # see `missing_units`
    scale: str | None = field(default=None, compare=False)  # of the air's temperature, such as "°C"


_UNTYPED = AsTyped()
_KEYS_HEADING = "\n\nArgs:"


def _default(key: Any) -> Any:
    """Return the default to show for a pydantic field. That of a section is shown as None."""
    if key.is_required():
        return inspect.Parameter.empty
    return None if isinstance(key.default, BaseModel) else key.default


class Section(BaseModel):
    """Frozen keys with values in SI. A program can build one by calling its class."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, coerce_numbers_to_str=True
    )
    # For each key that may hold a table with temperatures, the column in which they stand.
    TEMPERATURE_COLUMNS: ClassVar[dict[str, int]] = {}
    _as_typed: AsTyped = PrivateAttr(default_factory=lambda: _UNTYPED)

    def __init__(self, /, **keys: Any) -> None:
        """Read the keys as Python values, and raise `InputError` with every fault in them."""
        given = {key: value for key, value in plain(keys).items() if value is not None}
        data = with_kelvin(type(self), given)
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise InvalidCase.of(list(map(self._fault_of, error.errors()))) from None
        self._as_typed = AsTyped(data=data, read_as=self._in_si())

    # This tells pydantic not to call it for the sections of a file, whose rules are stricter.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """Have `help` list the keys with their meanings, and not with their validators."""
        keys = cls.model_fields
        lines = (f"    {key}: {' '.join((keys[key].description or '').split())}" for key in keys)
        cls.__doc__ = "\n".join([inspect.cleandoc(cls.__doc__ or "") + _KEYS_HEADING, *lines])
        cls.__signature__ = inspect.Signature(
            [
                inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=_default(each))
                for key, each in keys.items()
            ]
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        """Leave that list out of the section's description, since each key has its own there."""
        schema = handler(core_schema)
        own = handler.resolve_ref_schema(schema)
        if text := (cls.__doc__ or "").partition(_KEYS_HEADING)[0]:
            own["description"] = text
        else:
            own.pop("description", None)
        return schema

    def _in_si(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def as_given(self) -> Any:
        """Return the data from which a program built this section, or else the section itself."""
        typed = self._as_typed
        if typed.data is None:
            return self
        now = self._in_si()
        return copy.deepcopy(typed.data) if typed.read_as == now else now

    @classmethod
    def _fault_of(cls, error: Any) -> Fault:
        """Return one of pydantic's errors as a fault, placed under the name of this class."""
        path, cause = explain(error)
        section: type[Section] | None = cls
        for key in map(str, path[:-1]):
            section = section.subsection(key) if section and key in section.model_fields else None
        if section and error["type"] == "extra_forbidden":
            cause = section.suggest_key(str(path[-1]))[1]
        return (cls.__name__, *path), cause

    @classmethod
    def suggest_key(cls, key: str) -> tuple[str | None, str]:
        """Return the key that an unknown one was meant to be, if that is clear, and the message."""
        near = likely(key, cls.model_fields)
        if not near and (within := list(cls._places_of(key))) and len(within) <= 2:
            return None, f"unknown key; did you mean {' or '.join(within)}?"
        if not near:
            return None, f"unknown key; the keys here are {', '.join(cls.model_fields)}"
        return near[0] if len(
            near
        ) == 1 else None, f"unknown key; did you mean {' or '.join(near)}?"

    @classmethod
    def _places_of(cls, key: str) -> Iterator[str]:
        """Yield the dotted key under which each of this section's own subsections has this key."""
        for name in cls.model_fields:
            inner = cls.subsection(name)
            if inner and key in inner.model_fields:
                yield f"{name}.{key}"

    @classmethod
    def subsection(cls, key: str) -> "type[Section] | None":
        """Return the class of the section under this key, or None if it holds a plain value."""
        annotation = cls.model_fields[key].annotation
        options = () if get_origin(annotation) is dict else (annotation, *get_args(annotation))
        return next((o for o in options if isinstance(o, type) and issubclass(o, Section)), None)

    @classmethod
    def section_of_entries(cls, key: str) -> "type[Section] | None":
        """Return the class of the entries, if this key holds sections by the user's own names."""
        found = [] if cls.subsection(key) else [cls.model_fields[key].annotation]
        for each in found:
            if isinstance(each, type) and issubclass(each, Section):
                return each
            found += get_args(each)
        return None

    @classmethod
    def read_alone(cls, key: str, value: Any) -> Any:
        """Return one key's value as the whole section would read it, or raise ValidationError."""
        return _adapter(cls, key).validate_python(value)

    @classmethod
    @cache
    def kind_of(cls, key: str) -> units.Kind:
        """Return the physical quantity of the number under this key, which its example shows."""
        described = _adapter(cls, key).json_schema()
        examples = [
            text for way in described.get("anyOf", [described]) for text in way.get("examples", ())
        ]
        return units.kind_with_example("".join(examples)) or units.NUMBER


@cache
def _adapter(section: type[Section], key: str) -> TypeAdapter[Any]:
    return TypeAdapter(section.model_fields[key].rebuild_annotation())


def or_text(*examples: str, **more: Any) -> ConfigDict:
    """Return the pydantic configuration of a section that may also be typed as one string.

    `examples` are such strings, for editors to show. `more` is added to its JSON Schema.
    """
    return _or_short("string", examples, **more)


def or_list(*examples: str) -> ConfigDict:
    """Return the pydantic configuration of a section that may also be typed as a list."""
    return _or_short("array", examples)


def _or_short(form: str, examples: tuple[str, ...], **more: Any) -> ConfigDict:
    def change(schema: dict[str, Any]) -> None:
        schema |= {"type": ["object", form], "examples": list(examples)} | more
        schema.pop("required", None)

    return ConfigDict(json_schema_extra=change)
