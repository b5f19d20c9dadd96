"""A user's own objective and limits: how they are scaled before a search sets out.

A search expects a change of 1 % in a size to change its cost by about 0.01, as it does for the
logarithm of a heat or a mass. A user's function may have any sign, offset and unit. So it is
measured from an origin, in units of how much it changes if every figure of the start changes by a
like share. The search is then the same for f as for a f + b.
"""

from dataclasses import replace

from finarray.geometry.design import Design
from finarray.model.optimization import OwnFunction
from finarray.search.quantities import Quantity, Values
from finarray.search.stages.context import Search

_STEP = 1e-4  # relative


def with_scaled_functions(search: Search) -> Search:
    """Return the search with its user's functions scaled at its start. Itself if it has none."""
    criteria, parts = search.criteria, search.problem.own
    if not criteria.functions:
        return search
    start = search.start_from(search.fitted(search.model.design))
    scaled: dict[OwnFunction, OwnFunction] = {}
    for quantity in criteria.functions:
        if quantity.function and quantity.function not in scaled:
            own, value = quantity.function, criteria.own_value(quantity, start.design, start.values)
            origin = value if own is parts.objective else own.origin
            spread = _spread(search, quantity, start.design, start.values)
            scale = spread or max(abs(value), abs(origin)) or 1.0
            scaled[own] = replace(own, origin=origin, scale=scale)
    parts = parts._replace(
        objective=parts.objective and scaled[parts.objective],
        limits={
            k: each._replace(function=scaled[each.function]) for k, each in parts.limits.items()
        },
    )
    model = search.model.with_own_parts(parts)
    return Search.begin(model, search.run, search.checkpoint, search.log.bare, search.log.label)


def _spread(search: Search, quantity: Quantity, design: Design, values: Values) -> float:
    """Return the sum of the sizes of a function's derivatives by the logarithms of its inputs."""
    criteria = search.criteria
    here = criteria.own_value(quantity, design, values)
    others: list[tuple[Design, Values]] = [
        (design, {**values, each.name: values[each.name] * (1 + _STEP)}) for each in quantity.inputs
    ]
    for variable in search.space(search.model.part.relax_fin_count(design)):
        larger = {variable.name: design[variable.name] * (1 + _STEP)}
        others.append((design.changed(**larger), values))
    changes = (criteria.own_value(quantity, *each) - here for each in others)
    return sum(map(abs, changes)) / _STEP
