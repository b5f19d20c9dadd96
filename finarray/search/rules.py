"""Aboud's sizing rules applied to a solved array."""

import numpy as np

from finarray.analytic import rules
from finarray.case.derived import Array, base_of, fins_of, required, search_of
from finarray.case.design import Design, clearances
from finarray.case.schema import Case
from finarray.errors import ConvergenceError
from finarray.runtime.parallel import alone, on_first
from finarray.runtime.run import Run
from finarray.solver.refinement import refined
from finarray.solver.sampling import along_fins


def apply_rules(case: Case, run: Run) -> tuple[Case, list[str]]:
    """The case with its fins resized, and the names of the rules applied."""
    search, design = search_of(case), Design.of(case)
    names = [search.rule] if search.rule else list(search.vary.ranges) or ["length"]
    names = ["length", "thickness"] if names == ["both"] else names
    steady = case.model_copy(update={"transient": None})

    def temperatures(design: Design) -> Array:
        """Kelvin at the root and at each station, one row for each fin."""

        def work() -> Array:
            with refined(design.as_case(steady), design, alone(), run.tell) as stage:
                return along_fins(stage.problem, np.append(0, rules.STATIONS))

        return on_first(run.comm, work)

    def bounded(key: str, values: Array) -> Array:
        if not (span := search.vary.ranges.get(key)):
            return values
        values = np.round(values / span.step) * span.step if span.step else values
        return values.clip(span.min, span.max)

    if "length" in names:
        kelvin = temperatures(design)
        drops = kelvin[:, 0] - kelvin[:, -1]
        if not ((drops > 0).all() or (drops < 0).all()):
            raise ConvergenceError("the length rule needs every fin to carry heat the same way")
        design = design.changed(
            length=bounded("length", rules.shared_lengths(design.length.sum(), drops))
        )
    if "thickness" in names:
        stations = rules.station_thicknesses(design.thickness, temperatures(design)[:, 1:])
        root, tip = rules.straight_taper(stations)
        # A fin that warms toward its tip would thicken outward; it stays rectangular instead.
        root, ratio = np.maximum(root, design.thickness), np.clip(tip / root, 0, 1)
        design = design.changed(thickness=bounded("thickness", root), tip_ratio=ratio)
        case = case.model_copy(
            update={"fins": fins_of(case).model_copy(update={"profile": "trapezoidal"})}
        )
        if base_of(case).length and clearances(case, design).min() <= 0:
            raise ConvergenceError("the thickness rule makes the fins overlap or leave the wall")
    return design.as_case(case), [required(name) for name in names]
