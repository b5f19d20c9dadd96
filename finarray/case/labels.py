"""The keys of a case in the words that a form or a data sheet uses for them."""

import re
from functools import cache

from finarray.case.schema import Case, Section
from finarray.common import probe_limited_by

# The sections whose name is not simply their key. Those without one add nothing to a label.
_SECTIONS = {
    "outside.crossflow": "bank",
    "outside.duct": "duct",
    "geometry": "mesh",
    "transient": "warm-up",
    "optimize": "",
    "optimize.vary": "range",
    "optimize.limits": "limit",
    "mesh": "",
}
_OF_A_DEVICE = {"max_temperature": "junction limit", "resistance": "junction to sink"}
OBJECTIVES = {
    "min-mass": "Lightest",
    "min-temperature": "Coolest",
    "max-heat": "Most heat",
    "min-cost": "Cheapest",
    "effectiveness-per-radius": "Most effective for the fins' radii",
    "effectiveness-per-length": "Most effective for the fins' lengths",
}
# What is said only to those who write a case file or run a command.
_FOR_FILES = {
    r" Run the same command to go on\.": "",
    r"[;.] [aA] bare number is (read as )?metres": "",
    r": a number without one is in m³/s or Pa": "",
    r"\bitem (\d+): expected a pair \[(.*), (.*)\]": r"row \1 needs both its \2 and its \3",
    r"; see the column 'message'": "",
    r" \((in SI|within_range)\)": "",
    r"^sweep: ": "",
    r"\bits max_temperature\b": "its limit",
    r"\bsingle_phase\b": "that the fluid keeps its phase",
}
_KEYED_BY_NAME = r"\b(?:sources\.[^\s.]+\.\w+|(?:optimize\.limits\.)?probes\.[^\s.]+\.m(?:in|ax))\b"


@cache
def _titles() -> dict[str, str]:
    """Return the name of every key in words, such as "face velocity", by its dotted key."""
    found = {"outside.h.along_fin": "along each fin"}  # h may be a number, so it is no section
    waiting = [("", Case)]
    for above, section in waiting:
        for key, field in section.model_fields.items():
            found[above + key] = field.title or key.replace("_", " ")
            inner: type[Section] | None = section.subsection(key)
            waiting += [(f"{above}{key}.", inner)] if inner else []  # type: ignore[list-item]
    return found


def label(key: str) -> str:
    """Return a dotted key in words, as in "Fins: thickness". Other text is returned as it is."""
    first, *rest = key.split(".")
    if first == "sources" and rest[1:]:
        return f"{'.'.join(rest[:-1])}: {_OF_A_DEVICE.get(rest[-1], rest[-1])}"
    if limited := probe_limited_by(key.removeprefix("optimize.limits.")):
        return f"Temperature at {limited[0]}"
    if key not in _titles():
        return key
    paths = [".".join([first, *rest[:depth]]) for depth in range(len(rest) + 1)]
    named = max((n for n, path in enumerate(paths[:-1]) if path in _SECTIONS), default=0)
    parts = [_SECTIONS.get(path, _titles()[path]) for path in paths[named:-1]] + [_titles()[key]]
    text = ": ".join(filter(None, parts))
    return text[0].upper() + text[1:]


def limit_label(key: str) -> str:
    """Return the key of a result's limit in words, as in "fin mass" or "junction of Q1"."""
    if limited := probe_limited_by(key):
        return f"{'junction of' if key.startswith('sources.') else 'temperature at'} {limited[0]}"
    if f"optimize.limits.{key}" in _titles():
        return label(f"optimize.limits.{key}").removeprefix("Limit: ")
    return {"within_range": "the correlations' ranges"}.get(key, key.replace("_", " "))


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return patterns for the dotted keys, and for single keys that have an underscore."""
    dotted = sorted((key for key in _titles() if "." in key), key=len, reverse=True)
    single = {key.rpartition(".")[2] for key in _titles()} | {"max_temperature", "open_bore"}
    return (
        re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, dotted))})(?!\w|\.\w)(: true\b)?"),
        re.compile(rf"(?<![\w./])({'|'.join(key for key in single if '_' in key)})(?!\w|\.\w)"),
    )


def in_words(text: str) -> str:
    """Return a message for those who never see a case file: with labels in place of its keys."""
    for pattern, instead in _FOR_FILES.items():
        text = re.sub(pattern, instead, text)
    dotted, single = _patterns()
    text = re.sub(r"(?<![\w.])limits\.(?=\w)", "optimize.limits.", text)
    text = re.sub(_KEYED_BY_NAME, lambda key: f"“{label(key[0])}”", text)
    text = dotted.sub(lambda key: f"“{label(key[1])}”", text)
    text = single.sub(lambda key: key[1].replace("_", " "), text)
    return re.sub("|".join(OBJECTIVES), lambda name: f"“{OBJECTIVES[name[0]]}”", text)


def without_advice(text: str) -> str:
    """Return a warning for a customer: without the sentences on what to change in the inputs."""
    return re.sub(r"(?<=\.) (A search with|Give|Set|Try|Use) .*?\.(?= |$)", "", text)
