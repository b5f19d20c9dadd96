"""From a fluid's name as it was typed to CoolProp's, and from that to one for the reader."""

import re
from functools import cache

from finarray.conditions.inside import Properties
from finarray.hints import likely
from finarray.physics.properties.fluids import coolprop
from finarray.records.fluids import FluidRecord

_BRINES = {
    "ethyleneglycol": "MEG",
    "propyleneglycol": "MPG",
    "calciumchloride": "MCA",
    "sodiumchloride": "MNA",
}
# What CoolProp's short names of liquids stand for, by its own data files. Python cannot ask it.
_LIQUIDS = {
    "DowJ DowJ2 DEB": "Dowtherm J",
    "DowQ DowQ2": "Dowtherm Q",
    "DSF": "Dynalene SF",
    "HCB": "Dynalene MV",
    "HCM": "Gilotherm D12",
    "HFE HFE2": "the hydrofluoroether HFE-7100",
    "LBE": "lead-bismuth eutectic",
    "LiqNa": "liquid sodium",
    "NaK": "a molten salt of 60 % sodium nitrate and 40 % potassium nitrate",
    "NBS": "water",
    "PBB": "Pirobloc HTF-Basic",
    "PCL": "Paracryol",
    "PMS1": "Baysilone KT3",
    "PNF PNF2": "Paratherm NF",
    "S800": "Syltherm 800",
    "SAB": "Marlotherm X",
    "TCO": "d-limonene",
    "TVP1869": "Thermogen VP 1869",
    "TX22": "Texatherm 22",
    "XLT XLT2 PMS2": "Syltherm XLT",
    # These are dissolved in water.
    "MEG MEG2 AEG": "ethylene glycol",
    "MPG MPG2 APG": "propylene glycol",
    "MEA MEA2": "ethanol",
    "MMA MMA2 VMA": "methanol",
    "MGL MGL2": "glycerol",
    "MAM MAM2": "ammonia",
    "MCA MCA2 VCA": "calcium chloride",
    "MNA MNA2 VNA": "sodium chloride",
    "MMG MMG2 VMG": "magnesium chloride",
    "MKA MKA2": "potassium acetate",
    "MKC MKC2 VKC": "potassium carbonate",
    "MKF": "potassium formate",
    "MLI": "lithium chloride",
    "LiBr": "lithium bromide",
    "MITSW": "sea salt",
    "FRE": "Freezium",
    "GKN": "Glykosol N",
    "PK2": "Pekasol 2000",
    "PKL": "Pekasol L",
    "IceEA": "ice with ethanol",
    "IceNA": "ice with sodium chloride",
    "IcePG": "ice with propylene glycol",
}
_FULL_NAMES = {short: full for shorts, full in _LIQUIDS.items() for short in shorts.split()}
# Makers' ranges, in which the rest of the short name is the grade.
_RANGES = {
    r"AS(\d+)": r"Aspen Temper -\1",
    r"A(N|L|KF)": r"Antifrogen \1",
    r"(HC\d+)": r"Dynalene \1",
    r"HY(\d+)": r"HyCool \1",
    r"P(CR|GLT|HE|HR|LR|MR)": r"Paratherm \1",
    r"T(66|72|D12|VP1)": r"Therminol \1",
    r"TY(\d+)": r"Tyfoxit 1.\1",
    r"Z(S\d+|AC|FC|LC|MC|M)": r"Zitrec \1",
}
_OWN = "give its density, specific_heat, viscosity and conductivity"
_MISLEADING = {
    "NaK": f"For the liquid metal, {_OWN}.",
    "MEA2?": f"For monoethanolamine, {_OWN}.",
    "MMA2?": f"For methylamine or methyl methacrylate, {_OWN}.",
    "AL": f"For aluminium, {_OWN}.",
    "AN": f"For ammonium nitrate, {_OWN}.",
    "HFE": "Under this name CoolProp has its conductivity 14 times too high; use HFE2.",
    "Example.*": f"Those are CoolProp's test data. For a real fluid, {_OWN}.",
}


class UnknownFluid(ValueError):
    """CoolProp has no fluid of this name."""


@cache
def coolprop_name(typed: str) -> str:
    """Return a typed fluid's name as CoolProp spells it. Raises `ValueError` if it has none."""
    library = coolprop()

    def listed(what: str) -> list[str]:
        return str(library.get_global_param_string(what)).split(",")

    def plain(name: str) -> str:
        return re.sub(r"[\s_-]+", "", name.lower())

    text = re.sub(r"^\s*incomp::", "", typed, flags=re.IGNORECASE)
    liquids = {plain(name): f"INCOMP::{name}" for name in listed("incompressible_list_pure")}
    pure: dict[str, str] = {}
    for name in listed("fluids_list") if text == typed else ():
        aliases = library.get_fluid_param_string(name, "aliases").split(",")
        pure |= {plain(alias): name for alias in (*aliases, name) if len(alias) > 1}
    known = liquids | pure
    brines = {plain(name): name for name in listed("incompressible_list_solution")} | _BRINES
    share = re.search(r"(\d+(?:[.,]\d+)?)\s*%|\[(0?\.\d+)\]", text)
    name = plain(text.replace(share[0], "") if share else text)
    if share and name in brines:
        fraction = float(share[1].replace(",", ".")) / 100 if share[1] else float(share[2])
        brine = f"INCOMP::{brines[name]}[{fraction:.6g}]"
        least, most = (library.PropsSI(f"fraction_{end}", brine) for end in ("min", "max"))
        if not least <= round(fraction, 9) <= most:
            raise ValueError(f"this brine is known from {least:.0%} to {most:.0%}")
        return brine
    if name in brines:
        raise ValueError(f"{typed[:60]!r} needs its concentration, as in '{text[:60]} 30%'")
    if name in known and not share:
        return known[name]
    if re.fullmatch(r"r[45]\d\d[a-z]?", name):
        raise UnknownFluid(
            f"{typed[:60]!r} is a blend whose glide finarray cannot follow; the blends that it "
            "knows are R404A, R407C, R410A and R507A"
        )
    # One letter parts chemicals as unlike as TEG and MEG, so short names get no hint.
    near = likely(name, brines if share else [*known, *_BRINES, "steam"]) if len(name) > 3 else []
    hint = f"did you mean {' or '.join(near)}? If not, " if near else ""
    raise UnknownFluid(
        f"{typed[:60]!r} is not a known fluid; {hint}give a name such as water, steam or "
        "'ethylene glycol 30%', or give density, specific_heat, viscosity and conductivity"
    )


def _parts(name: str) -> tuple[str, str]:
    """Return the short name in one of CoolProp's names, and its concentration or ""."""
    short, _, share = name.removeprefix("INCOMP::").removesuffix("]").partition("[")
    return short, share


def full_name(fluid: str | Properties) -> str:
    """Return what one of CoolProp's names stands for, in words that a reader cannot mistake."""
    if isinstance(fluid, Properties):
        return "a fluid of given properties"
    short, share = _parts(fluid)
    if not fluid.startswith("INCOMP"):
        words = re.sub(r"(?<!^Iso)(?<!Cyclo)(?<=[a-z])(?=[A-Z][a-z])", " ", short)
        return short if re.search(r"\d\d|[A-Z]\d|[A-Z]{2}", short) else words.lower()
    graded = (
        m.expand(to) for pattern, to in _RANGES.items() if (m := re.fullmatch(pattern, short))
    )
    full = _FULL_NAMES.get(short) or next(graded, short.lower())
    if not share:
        return full
    by_volume = coolprop().AbstractState("INCOMP", short).using_volu_fractions()
    return f"{100 * float(share):g} % {full} in water, by {'volume' if by_volume else 'mass'}"


def why_misleading(name: str) -> str | None:
    """Return advice on a short name by which an engineer may mean another fluid, or None."""
    causes = (why for short, why in _MISLEADING.items() if re.fullmatch(short, _parts(name)[0]))
    return next(causes, None) if name.startswith("INCOMP") else None


def fluid_record(name: str, entering: Properties) -> FluidRecord:
    return FluidRecord(
        name=name,
        density_kg_m3=entering.density,
        specific_heat_J_kgK=entering.specific_heat,
        viscosity_Pa_s=entering.viscosity,
        conductivity_W_mK=entering.conductivity,
    )
