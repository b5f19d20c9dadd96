"""The choice of the analysis that solves a search's candidates."""

from collections.abc import Sequence
from typing import Any

from finarray.geometry.stacked.zones import ZonedFins
from finarray.search.analysis.analysis import Analysis
from finarray.search.analysis.extruded import ExtrudedAnalysis
from finarray.search.analysis.finite_differences import FiniteDifferences
from finarray.search.analysis.full_mesh import FullMeshAnalysis
from finarray.search.analysis.scenarios import Scenarios
from finarray.search.analysis.unit_cell import UnitCellAnalysis
from finarray.search.checkpoint import SearchMesh
from finarray.search.criteria import Criteria
from finarray.search.quantities import Quantity
from finarray.search.scenarios import Scenario
from finarray.solver.method import meshes_every_fin


def analysis_for(criteria: Criteria, mesh: SearchMesh, comm: Any) -> Analysis:
    """Return the analysis for steady candidates of the criteria's model, on this mesh.

    If there are several scenarios, the ranks of `comm` share them.
    """

    def analysis_in(scenario: Scenario, wanted: Sequence[Quantity]) -> Analysis:
        model = scenario.model.changed(warm_up=None)
        own = mesh._replace(start=scenario.shift(mesh.start))
        if model.is_extruded:
            return ExtrudedAnalysis(model, wanted, own)
        if not meshes_every_fin(model, own.start):
            return UnitCellAnalysis(model, wanted, own)
        full_mesh = FullMeshAnalysis(model, wanted, own)
        # The adjoint gives derivatives by the sizes of single fins, and not by those of zones.
        return FiniteDifferences(full_mesh) if isinstance(model.geometry, ZonedFins) else full_mesh

    if not any(quantity.scenario for quantity in criteria.solved) and len(criteria.points) == 1:
        return analysis_in(criteria.points[0], criteria.solved)
    return Scenarios(criteria, analysis_in, comm)
