"""A case's data as the text of a YAML file."""

import io
import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML, SafeRepresenter

_BARE = re.compile(
    r"(?P<int>-?\d+)|(?P<float>-?\d+(?:\.\d*)?(?:e-?\d+)?)|(?P<bool>true|false)", re.ASCII
)
_ON_A_LINE = 80  # the most characters of a section that is written in braces, on one line


class _AsTyped(SafeRepresenter):
    """Writes YAML as a user would: numbers without quotes, and long sections line by line."""

    def text(self, value: str) -> Any:
        bare = _BARE.fullmatch(value)
        return self.represent_scalar(
            f"tag:yaml.org,2002:{bare.lastgroup if bare else 'str'}", value
        )

    def section(self, value: dict[str, Any]) -> Any:
        long = sum(len(f"{key}: {each}, ") for key, each in value.items()) > _ON_A_LINE
        return self.represent_mapping("tag:yaml.org,2002:map", value, False if long else None)


_AsTyped.add_representer(str, _AsTyped.text)
_AsTyped.add_representer(dict, _AsTyped.section)


def yaml_text(data: Mapping[str, Any], as_typed: bool = False) -> str:
    """Return the data as YAML.

    With `as_typed`, text that looks like a number loses its quotes. That means the same to
    finarray, which reads every value as text, but perhaps not to other programs.
    """
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    if as_typed:
        yaml.Representer = _AsTyped
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.width = 100
    yaml.dump(data, text)
    return text.getvalue()
