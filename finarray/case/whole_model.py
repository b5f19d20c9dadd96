"""From a `Case` to a `Model` that also knows its operating points and its tolerances.

Both are other versions of the same case, so each is made by typing other values into it.
"""

from functools import cache

from finarray.case.checks.runner import run_checks
from finarray.case.load import derived_case
from finarray.case.operating_points import at_point, weights_of
from finarray.case.resolve import resolve
from finarray.case.resolve.extrusion import with_fins_kept_flush
from finarray.case.resolve.part import pitch_of
from finarray.case.schema import Case
from finarray.case.sweeps import as_typed
from finarray.case.tolerances import Input, inputs_of, with_inputs_moved
from finarray.case.write_back import with_design_of
from finarray.common import required
from finarray.errors import InputError
from finarray.geometry.extruded.flat import FinsOnABase
from finarray.model.model import Model, OperatingPoint, Tolerance, Tolerances


def cases_at_points(case: Case) -> dict[str, Case]:
    """Return the case at each operating point, by its name. Without points it is itself, at ""."""
    if not case.operating_points:
        return {"": case}
    data, cases = as_typed(case) | {"tolerances": None}, dict[str, Case]()
    for name, values in case.operating_points.items():
        there = derived_case(at_point(data, values)).model_copy(
            update={"tolerances": case.tolerances}
        )
        # A tolerance may be on an input that only some of the points have, as a wind's speed is.
        apply = {each.key: required(case.tolerances)[each.key] for each in inputs_of(there)}
        cases[name] = there.model_copy(update={"tolerances": apply or None})
    return cases


def whole_model(case: Case, at_points: dict[str, Case] | None = None) -> Model:
    """Return a checked case's model. `at_points` is its `cases_at_points`, if that is at hand."""
    if not case.operating_points:
        model = resolve(case)
        return model.changed(tolerances=_tolerances_of(case, model))
    cases = at_points or cases_at_points(case)
    weights = weights_of(case.operating_points)
    points = tuple(
        OperatingPoint(name, weight, whole_model(each))
        for (name, each), weight in zip(cases.items(), weights)
    )
    return points[0].model.changed(points=points)


def _tolerances_of(case: Case, nominal: Model) -> Tolerances | None:
    inputs = inputs_of(case)
    if not inputs:
        return None
    data = case.to_dict()

    @cache
    def shifted(shares: tuple[float, ...]) -> Model:
        other = with_inputs_moved(data, inputs, shares)
        if isinstance(nominal.geometry, FinsOnABase) and nominal.geometry.flush and case.fins:
            other = with_fins_kept_flush(other)
        if max(map(abs, shares)) > 0.5:  # a small step need not pay for the checks
            part = other.model_copy(update={"optimize": None, "probes": None})
            for key, cause in run_checks(part, already_refused=False):
                raise InputError(f"{key}: {cause}")
        return resolve(other).changed(anchors=nominal.anchors).as_built()

    def of_design(best: Model) -> Tolerances | None:
        design = with_design_of(case, best)
        return _tolerances_of(design, resolve(design))

    return Tolerances(tuple(_tolerance(case, each) for each in inputs), shifted, of_design)


def _tolerance(case: Case, given: Input) -> Tolerance:
    spacing = "fins.pitch", "fins.per_length", "tube.length", "wall.length", "base.width"
    return Tolerance(
        key=given.key,
        text=given.text,
        share=given.share,
        free_side=-1 if given.most < 2 else 1,
        changes_the_fins_number=given.key in spacing and bool(case.fins and pitch_of(case)),
    )
