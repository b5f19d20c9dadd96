"""Warnings that only an extrusion draws."""

from collections.abc import Iterator

from finarray.case.resolve.extrusion import sources_of
from finarray.case.resolve.family import is_extruded
from finarray.case.resolve.part import base_of
from finarray.case.schema import Case
from finarray.caveats import Gravity, graded


def extrusion_warnings(case: Case) -> Iterator[str]:
    """Yield the warnings of an extrusion's radiation, its devices, and keys that do nothing."""
    if not is_extruded(case):
        return
    outside, duct = case.outside, case.outside.duct
    if (outside.still_air or outside.wind == 0) and not outside.emissivity:
        yield (
            "The emissivity is 0, so radiation is left out. In still air a black anodised sink "
            "radiates a quarter to a half of its heat. Give outside.emissivity: about 0.85 if it "
            "is anodised or painted, and 0.05 if it is bare."
        )
    for each in sources_of(case).devices if case.sources and case.tube else ():
        if each.nearest < (base_of(case).inner or 0):
            yield f"{each.name} lies partly over the bore. All its heat enters the metal."
    for key, given, cause in (
        ("outside.orientation", duct and outside.orientation, "the duct's air is blown"),
        ("outside.duct.fans", duct and duct.fans and not duct.fan_curve, "there is no fan_curve"),
        ("mesh.update", case.mesh.update == "regenerate", "an extrusion's mesh is always moved"),
    ):
        if given:
            yield graded(f"{key} has no effect: {cause}.", Gravity.IDLE)
