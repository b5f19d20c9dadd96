"""The Taylor test: a check of the gradient that a user can run on any case."""

import numpy as np

from finarray.common import Array, required
from finarray.errors import InputError
from finarray.model.model import Model
from finarray.model.optimization import SPACING_KEYS
from finarray.runtime.run import Run
from finarray.search.checkpoint import Checkpoint, SearchMesh
from finarray.search.stages.context import Search
from finarray.search.zoning import as_searched

_STEPS = 0.004 / 2 ** np.arange(4)
_ROUND_OFF = 1e-12


def taylor_orders(model: Model, run: Run, checkpoint: Checkpoint) -> dict[str, float]:
    """Return, by each key that varies, the order of the linear model's error: 2 if it is right.

    The function tested is the cost plus every limit. Where it is linear to round-off the order
    is infinite.
    """
    if model.outside.solves_air:
        raise InputError(
            "outside.still_air: under flow the gradient holds h fixed, so it cannot be tested"
        )
    search = Search.begin(as_searched(model), run, checkpoint, 1.0, "Taylor test")
    start, orders = search.model.design, {}
    if search.problem.ranges.keys() & set(SPACING_KEYS):
        start = search.model.part.relax_fin_count(start)
    with search.problem_on(SearchMesh(search.fitted(start), 0)) as problem:
        space, weights = problem.space, 0.3 * problem.weights

        def total(x: Array) -> float:
            cost, constraints = required(problem.evaluate(x))
            return cost + float(weights @ constraints)

        x, random = space.vector(space.start), np.random.default_rng(0)
        gradient = problem.gradient(x, 1.0, weights)
        for variable in space:
            way = np.zeros(len(x))
            way[variable.place] = random.uniform(0.3, 1, len(x))[variable.place]
            way *= np.where(x + _STEPS[0] * way > space.upper, -1, 1)
            while not search.criteria.gaps.buildable(space.design(x + 10 * _STEPS[0] * way)):
                way /= 2
            errors = np.abs([total(x + h * way) - total(x) - h * gradient @ way for h in _STEPS])
            linear = errors.max() < _ROUND_OFF
            order = np.inf if linear else np.polyfit(np.log(_STEPS), np.log(errors), 1)[0]
            orders[variable.key] = float(order)
    return orders
