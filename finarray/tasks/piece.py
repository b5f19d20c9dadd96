"""Chooses what is exported for CAD or gmsh: the whole body, or a short piece of a long tube."""

from finarray.case.resolve import resolve
from finarray.case.resolve.part import base_of
from finarray.case.schema import Case
from finarray.errors import InputError
from finarray.model.long_tube import MANY_FINS, LongTube
from finarray.model.model import Model


def exported_piece(case: Case, source: object) -> tuple[Model, LongTube | None]:
    """Return the model to export and, if that is a short piece, the long tube it is cut from.

    `source` names the case in errors.
    """
    if case.geometry:
        raise InputError(f"{source}: a mesh of your own has no model to export")
    if not case.fins and base_of(case).inner is None:
        raise InputError(f"{source}: with neither fins nor a wall there is no metal to export")
    model = resolve(case)
    tube = LongTube.find(model, MANY_FINS)
    return (tube.sample() if tube else model), tube
