"""What was assumed in reading a case, for its result to state."""

from typing import Any

from finarray.case.resolve.crossflow import fluid_named, gas_of
from finarray.case.resolve.typical_sizes import assumed_sizes
from finarray.case.schema import Case
from finarray.case.units.standard_flows import StandardFlow


def interpretation_of(case: Case) -> dict[str, Any]:
    """Return the values of a result's keys `standard_flows` and `assumed_sizes_m`."""
    return {"standard_flows": _standard_flows(case), "assumed_sizes_m": assumed_sizes(case.fins)}


def _standard_flows(case: Case) -> list[str]:
    """Return the conditions, in words, of each flow that was typed in a unit such as scfm."""
    blown, inside, found = case.outside.crossflow or case.outside.duct, case.inside, []
    for flow in (blown.velocity, blown.volume_flow) if blown else ():
        found += [flow.reading(gas_of(case).fluid)] if isinstance(flow, StandardFlow) else []
    if inside.fluid and isinstance(inside.volume_flow, StandardFlow):
        found.append(inside.volume_flow.reading(fluid_named(inside.fluid)))
    return list(dict.fromkeys(found))
