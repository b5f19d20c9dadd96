"""Which kind of scene shows a result's temperatures."""

from finarray.case.schema import Case
from finarray.common import required
from finarray.output.plots.extrusion_pictures import ExtrusionScene
from finarray.output.plots.pictures import Scene
from finarray.records.solution import Solution


def scene_of(solution: Solution, case: Case) -> Scene:
    """Return the scene that draws the contours and the 3-D view of a result that has its fields."""
    return (ExtrusionScene if required(solution.setup).extruded else Scene)(solution, case)
