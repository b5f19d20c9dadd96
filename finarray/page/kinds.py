"""The kinds of fins, inside and outside that the page offers, and the fields that each one has.

A field that some kind of a group names is shown only with those kinds. A name stands for the keys
below it too, unless it ends in a full stop.
"""

from typing import Any, NamedTuple


class Kind(NamedTuple):
    """One choice of fins, inside or outside. Its lists are dotted keys with spaces between them."""

    label: str
    needs: str = ""  # keys without which it cannot be rated; a|b means either
    front: str = ""  # shown even while empty, in this order
    more: str = ""  # shown only under "More" while they are empty
    sets: dict[str, str] = {}  # values that the choice gives; a field that it has may override one
    fresh: str = ""  # keys that mean something else here, so their old values are set aside

    def for_the_page(self) -> dict[str, Any]:
        """Return the kind as the JSON that the page's scripts read."""
        needs = [need.split("|") for need in self.needs.split()]
        front = self.front.split()
        keys = [*front, *(key for need in needs for key in need), *self.more.split()]
        return {
            "needs": needs,
            "front": front,
            "keys": keys,
            "sets": self.sets,
            "fresh": self.fresh.split(),
        }


def under(section: str, names: str) -> str:
    """Return the list of keys with the section's name put before each."""
    ways = (name.split("|") for name in names.split())
    return " ".join("|".join(f"{section}.{way}" for way in each) for each in ways) + " "


_SUPPORTS = "tube wall geometry "  # all that fins can stand on, but an extrusion's base


def _fins(label: str, needs: str, front: str, **sets: str) -> Kind:
    """Return a kind of fin, with the fields that all fins have added to its own."""
    of_any = "count positions zones sleeve contact_resistance profile tip_ratio"
    return Kind(
        label,
        under("fins", f"{needs} thickness"),
        under("fins", f"{front} thickness per_length pitch material"),
        under("fins", of_any) + _SUPPORTS,
        {f"fins.{key}": value for key, value in sets.items()},
        _FORMULAS * bool(sets),  # those that were chosen for round fins do not suit these
    )


_BLOWN, _DUCT = "outside.crossflow", "outside.duct"
_H_CORRELATION = f"{_BLOWN}.correlation"
_FORMULAS = f"{_H_CORRELATION} {_BLOWN}.pressure_drop_correlation"
_FAN = "fan_curve.|fan_curve.table|fan_curve.file"
_ROUTE = under(_BLOWN, "passes circuits arrangement")
_FLOW = "temperature mass_flow volume_flow pressure fouling"
_STREAM_KEYS = f"inside.h required.outlet_temperature {_ROUTE}"
_PROPERTIES = "fluid.specific_heat fluid.viscosity fluid.conductivity"
_GAS_KEYS = "outside.fluid outside.pressure outside.elevation "

# By group. A case is taken to be of the first kind that fits it best.
KINDS = {
    "fins": {
        "none": Kind("None: a bare tube or base", more=f"{_SUPPORTS} base"),
        "annular": _fins(
            "Annular fins, or straight on a wall",
            "height|length|outer_diameter",
            "height outer_diameter",
        ),
        "extruded": Kind(
            "Straight fins on a flat base: an extruded heat sink",
            under("fins", "height|length thickness") + under("base", "width length thickness"),
            under("fins", "count height thickness")
            + under("base", "width length thickness")
            + "material.",
            under("fins", "pitch per_length positions material contact_resistance profile")
            + "fins.tip_ratio base",
        ),
        "longitudinal": Kind(
            "Longitudinal fins, along a tube or rod",
            under("fins", "count height|length|outer_diameter thickness"),
            under("fins", "count height outer_diameter thickness material"),
            "fins.contact_resistance tube",
            {"fins.direction": "longitudinal"},
        ),
        "serrated": _fins(
            "Serrated fins",
            "height|length|outer_diameter segment_width segment_height",
            "height outer_diameter segment_width segment_height",
            type="serrated",
        ),
        "sheet": _fins("Flat sheets through all the tubes", "", "sleeve", outline="sheet"),
        **{
            name: _fins(f"{name.title()} sheets", "", f"{sizes} sleeve", outline="sheet", type=name)
            for name, sizes in (
                ("wavy", "wave_height wave_length"),
                ("louvred", "louvre_height louvre_pitch"),
            )
        },
        "plates": _fins(
            "Rectangular plates", "outline.width outline.depth", "outline.width outline.depth"
        ),
        "ellipses": _fins(
            "Elliptical plates",
            "outline.major_radius outline.minor_radius",
            "outline.major_radius outline.minor_radius",
        ),
    },
    "inside": {
        "wall": Kind(
            "The wall's temperature is known",
            "inside.temperature",
            "inside.temperature",
            "inside.fouling",
        ),
        "film": Kind(
            "A fluid whose temperature and h are known",
            under("inside", "temperature h"),
            under("inside", "temperature h fouling"),
        ),
        "steam": Kind(
            "Condensing steam",
            "inside.pressure|inside.temperature",
            under("inside", "pressure temperature fouling"),
            f"inside.mass_flow inside.h {_ROUTE}",
            {"inside.fluid": "steam"},
            "inside.temperature inside.mass_flow inside.h",
        ),
        "fluid": Kind(
            "A flowing liquid, gas or vapour, by name",
            under("inside", "fluid.|fluid.name temperature mass_flow|volume_flow"),
            under("inside", f"fluid. {_FLOW}"),
            _STREAM_KEYS,
        ),
        "two-phase": Kind(
            "A refrigerant or steam that enters in two phases",
            under("inside", "fluid.|fluid.name quality pressure|temperature mass_flow|volume_flow"),
            under("inside", "fluid. quality pressure temperature mass_flow fouling"),
            _STREAM_KEYS,
        ),
        "properties": Kind(
            "A flowing fluid, by its properties",
            under(
                "inside",
                f"fluid.density|fluid.specific_gravity {_PROPERTIES} temperature "
                "mass_flow|volume_flow",
            ),
            under("inside", f"fluid.density fluid.specific_gravity {_PROPERTIES} {_FLOW}"),
            _STREAM_KEYS,
        ),
        "heat": Kind(
            "A power or a heat flux",
            "inside.power|inside.heat_flux",
            "inside.power inside.heat_flux",
        ),
        "end": Kind(
            "Heated at one end: a heat sink",
            "inside.power|inside.heat_flux|inside.temperature",
            "inside.power inside.heat_flux inside.temperature",
            "inside.h inside.fouling",
            {"inside.surface": "end"},
        ),
        "devices": Kind("Devices on an extrusion: transistors, LEDs", "sources", "sources"),
    },
    "outside": {
        "h": Kind(
            "h is known",
            "outside.temperature outside.h.|outside.biot",
            "outside.temperature outside.h.",
            _GAS_KEYS,
        ),
        "along-fin": Kind(
            "h is known from each fin's root to its tip",
            "outside.temperature outside.h.along_fin",
            "outside.temperature outside.h.along_fin",
            _GAS_KEYS,
        ),
        "draught": Kind(
            "Air ducted between the fins of one tube",
            f"outside.temperature {_BLOWN}.velocity",
            f"outside.temperature {_BLOWN}.velocity",
            f"{_GAS_KEYS} outside.orientation {_BLOWN}.h {_H_CORRELATION}",
        ),
        "bank": Kind(
            "Air blown through a bank or coil",
            "outside.temperature "
            + under(_BLOWN, f"velocity|mass_flow|volume_flow|{_FAN} pitch|pitch_normal"),
            "outside.temperature "
            + under(_BLOWN, "velocity volume_flow mass_flow fan_curve. rows tubes_per_row layout")
            + under(_BLOWN, "pitch pitch_normal pitch_parallel passes circuits fan_efficiency"),
            f"{_GAS_KEYS} outside.orientation "
            + under(
                _BLOWN,
                "arrangement correlation pressure_drop_correlation h curves fans fan_diameter",
            ),
        ),
        "duct": Kind(
            "Air in a duct, along the fins of an extrusion",
            "outside.temperature " + under(_DUCT, f"volume_flow|mass_flow|velocity|{_FAN}"),
            "outside.temperature " + under(_DUCT, "volume_flow velocity fan_curve."),
            f"{_GAS_KEYS} {_DUCT}",
        ),
        "wind": Kind(
            "Wind: open air across one tube, or along an extrusion",
            "outside.temperature outside.wind",
            under("outside", "temperature wind orientation emissivity"),
            _GAS_KEYS,
        ),
        "still": Kind(
            "Still air",
            "outside.temperature",
            under("outside", "temperature orientation emissivity"),
            f"{_GAS_KEYS} outside.still_air",
            {"outside.still_air": "true"},
        ),
    },
}


class Offer(NamedTuple):
    """What the design tab offers with one kind. Each list is in front, and after a / under More."""

    vary: str = ""
    limits: str = ""
    unsuited: str = ""  # the objectives that it does not offer

    def for_the_page(self) -> dict[str, list[str]]:
        """Return the keys to put in front, all the keys, and the objectives to hide."""
        (sizes, _, _), (limits, _, _) = self.vary.partition("/"), self.limits.partition("/")
        front = [f"optimize.vary.{size}.min" for size in sizes.split()]
        keys = under("optimize.vary", self.vary.replace("/", " "))
        keys += under("optimize.limits", self.limits.replace("/", " "))
        return {
            "front": front + under("optimize.limits", limits).split(),
            "keys": keys.split(),
            "unsuited": self.unsuited.split(),
        }


_RATIOS = "effectiveness-per-radius effectiveness-per-length"
_OF_A_TUBE = "tube_length tube_diameter wall_thickness"
_OF_METAL = "gap fin_volume total_length"
_ROUND = Offer(
    f"height thickness pitch / length count position tip_ratio profile {_OF_A_TUBE}",
    f"fin_mass / outer_diameter {_OF_METAL}",
)
_SHEETS = Offer(f"thickness pitch / count {_OF_A_TUBE}", "fin_mass / gap fin_volume", _RATIOS)
_OF_A_STREAM = Offer(
    limits="duty outlet_temperature inside_pressure_drop / heat_rate inside_velocity "
    "peak_temperature"
)
_UNDER_A_GIVEN_HEAT = Offer(limits="peak_temperature", unsuited=f"max-heat {_RATIOS}")
# By group and kind. A size or a limit that some kind of a group offers is shown only with those.
OFFERS = {
    "fins": {
        "none": Offer(f"{_OF_A_TUBE} / base_thickness base_width base_length", "", _RATIOS),
        "annular": _ROUND,
        "serrated": _ROUND,
        "extruded": Offer(
            "count height thickness base_thickness / length base_width base_length position "
            "tip_ratio profile",
            f"overall_height height_over_gap / fin_mass {_OF_METAL}",
            _RATIOS,
        ),
        "longitudinal": Offer(
            f"count height thickness / length {_OF_A_TUBE}",
            f"outer_diameter height_over_gap / fin_mass {_OF_METAL}",
            _RATIOS,
        ),
        **dict.fromkeys(("sheet", "wavy", "louvred"), _SHEETS),
        "plates": _SHEETS._replace(vary=f"width depth {_SHEETS.vary} position"),
        "ellipses": _SHEETS._replace(vary=f"major_radius {_SHEETS.vary} position"),
    },
    "inside": {
        "wall": Offer(limits="heat_rate / duty peak_temperature"),
        "film": Offer(limits="heat_rate peak_temperature / duty"),
        **dict.fromkeys(("steam", "fluid", "two-phase", "properties"), _OF_A_STREAM),
        "heat": _UNDER_A_GIVEN_HEAT,
        "end": Offer(limits="peak_temperature / heat_rate"),
        "devices": _UNDER_A_GIVEN_HEAT._replace(limits="/ peak_temperature"),
    },
    "outside": {
        "bank": Offer(
            "rows tubes_per_row velocity / passes circuits", "pressure_drop fan_power", _RATIOS
        ),
        "duct": Offer(limits="pressure_drop / fan_power"),
    },
}
# Fields that every kind has, though one puts them in front.
SHARED = ["outside.emissivity", "material"]
# The tube's fields, which every case needs.
_BASE = Kind(
    "",
    "tube.outer_diameter|tube.outer_radius|tube.pipe|wall|base|geometry",
    under("tube", "outer_diameter wall_thickness length material"),
)
# The kinds that an empty form starts with.
BLANK = {"fins": "annular", "inside": "fluid", "outside": "bank"}


def for_the_page() -> dict[str, Any]:
    """Return all the kinds as the JSON that the page's scripts read."""

    def with_its_offer(group: str, name: str) -> dict[str, Any]:
        found, offer = KINDS[group][name].for_the_page(), OFFERS[group].get(name, Offer())
        return found | {
            key: found.get(key, []) + more for key, more in offer.for_the_page().items()
        }

    groups = {
        group: {name: with_its_offer(group, name) for name in KINDS[group]} for group in KINDS
    }
    return {"groups": groups, "base": _BASE.for_the_page(), "shared": SHARED, "blank": BLANK}
