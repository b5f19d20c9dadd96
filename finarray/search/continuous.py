"""The continuous sizes of a search on one mesh, for an optimiser that is not finarray's own."""

from collections.abc import Iterator
from dataclasses import replace

from finarray.common import Array, required
from finarray.errors import InputError
from finarray.geometry.design import Design
from finarray.model.model import Model
from finarray.model.optimization import SPACING_KEYS
from finarray.runtime.run import Run
from finarray.search.checkpoint import Checkpoint, SearchMesh
from finarray.search.corners import with_worst_corners
from finarray.search.driver import search_of_model
from finarray.search.limits import GAP
from finarray.search.log import Log
from finarray.search.quantities import Values
from finarray.search.stages.spacing import nearest_whole


class _NoHistory(Log):
    """A log that keeps no candidates. The user's optimiser has its own record of them."""

    def note(self, design: Design, values: Values) -> None:
        pass


class ContinuousSearch:
    """A model's search, set up as far as its first candidate. Every MPI rank makes the same calls.

    Attributes:
        problem: The cost and the constraints, on the mesh that the start needs for the tolerance.
        start: The x of the model's own design, brought within the bounds.
    """

    def __init__(self, model: Model, run: Run, checkpoint: Checkpoint) -> None:
        if model.outside.solves_air:
            raise InputError(
                "outside.still_air: solved air flow needs a search in rounds; use finarray.optimize"
            )
        # Other optimisers move all the sizes at once, as our gradient method does. One mesh that is
        # stretched is quickest for that, and its nodes are those that gmsh would give.
        asked = replace(required(model.optimization), method="gradient", regenerate=False)
        search, _ = search_of_model(model.changed(optimization=asked), run, checkpoint)
        checked = search.start_from(search.fitted(search.model.design))
        self._search = search = with_worst_corners(search, checked.design) or search
        self._warm_up, start = model.warm_up, checked.design
        if search.problem.ranges.keys() & set(SPACING_KEYS):
            start = search.fitted(search.model.part.relax_fin_count(start))
        if not search.space(start):
            raise InputError("optimize.vary: name a size to vary; whole numbers need optimize")
        log = _NoHistory(search.criteria, run.report_progress, search.log.bare, "")
        self.problem = replace(search, log=log).problem_on(SearchMesh(start, checked.level))
        self.start = self.problem.space.vector(start)
        self.problem.evaluate(self.start)  # builds the mesh and the matrix

    def unused_keys(self) -> Iterator[str]:
        """Yield the keys under `optimize.vary` that take whole numbers or steps, as x cannot."""
        free = {variable.key for variable in self.problem.space}
        for key, allowed in self._search.problem.ranges.items():
            if key not in free or allowed.step:
                yield f"optimize.vary.{key}" + ".step" * (key in free)

    def model_at(self, x: Array) -> Model:
        """Return the model with the design at x, or the nearest that has a whole number of fins."""
        search = self._search
        design = nearest_whole(search, self.problem.space.design(x))
        if not search.criteria.gaps.buildable(design):
            raise InputError("x: these fins overlap, or overhang an end")
        return search.model.with_design(design).changed(warm_up=self._warm_up)

    def broken_limits(self, model: Model) -> list[str]:
        """Return the keys of the limits that a `model_at` breaks by more than its tolerance."""
        criteria, checked = self._search.criteria, self._search.check(model.design)
        over = criteria.split(criteria.constraints(checked.design, checked.values), checked.design)
        worst = [*((limit.key, each) for limit, each in zip(criteria.limits, over.limits))]
        worst += [(GAP, each) for each in over.gaps]
        by_key = criteria.tips.by_key(over.tips, checked.design)
        worst += [(key, each.max()) for key, each in by_key.items()]
        return list(dict.fromkeys(key for key, each in worst if each > 2 * model.tolerance))
