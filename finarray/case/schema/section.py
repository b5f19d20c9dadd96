"""What all sections of a case file share."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, coerce_numbers_to_str=True
    )


def later() -> Any:
    """The default of a key that format 1 first lacked.

    Checkpoints name their values by the case's JSON, so such a key stays out of that while unset.
    """
    return Field(default=None, exclude_if=lambda value: value is None)


def or_text(schema: dict[str, Any]) -> None:
    schema["type"] = ["object", "string"]
    schema.pop("required", None)
