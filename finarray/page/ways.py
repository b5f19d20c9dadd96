"""Keys that stand for each other, as a radius does for a diameter. The form shows one of each set.

A way is one or more dotted keys with spaces between them. Its first key names it in the chooser,
and the first way of a set that suits the job is the one that an empty form shows.
"""

from finarray.page.kinds import under

_BANK, _DUCT = "outside.crossflow", "outside.duct"
_FAN = "fan_curve fan_curve.table fan_curve.file"
_SETS = {
    "The tube's size": ("tube", "outer_diameter", "outer_radius", "pipe.size pipe.schedule"),
    "The tube's wall": ("tube", "wall_thickness", "inner_diameter", "inner_radius"),
    "The fins' size": ("fins", "height", "length", "outer_diameter"),
    "The fins' spacing": ("fins", "per_length", "pitch", "count"),
    "The temperature inside": (
        "inside",
        "temperature temperature.value",
        under("temperature", "profile start end exponent curvature"),
        "temperature.table temperature.file",
    ),
    "The heat": ("inside", "power", "heat_flux"),
    "The flow inside": ("inside", "mass_flow", "volume_flow"),
    "The fluid's density": ("inside.fluid", "density", "specific_gravity"),
    "The film outside": ("outside", "h", "biot"),
    "The humidity": ("outside", "relative_humidity", "wet_bulb", "dew_point", "humidity_ratio"),
    "The air's pressure": ("outside", "pressure", "elevation"),
    "The air's flow": (_BANK, "velocity", "volume_flow", "mass_flow", _FAN),
    "The tubes' spacing": (_BANK, "pitch", "pitch_normal pitch_parallel"),
    "The route": (_BANK, "passes", "circuits"),
    "The duct's flow": (_DUCT, "volume_flow", "velocity", "mass_flow", _FAN),
    "What is required": ("required", "duty", "outlet_temperature"),
    "The range of the fins' size": (
        "optimize.vary",
        under("height", "min max step equal"),
        under("length", "min max step equal"),
    ),
}
# By the name of each set, its ways as lists of dotted keys.
WAYS = {
    name: [under(section, way).split() for way in ways] for name, (section, *ways) in _SETS.items()
}


def set_led_by(key: str) -> str | None:
    """Return the name of the set in which this key is the first of a way, if there is one."""
    return next((name for name, ways in WAYS.items() if key in (way[0] for way in ways)), None)
