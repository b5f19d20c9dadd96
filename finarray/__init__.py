"""Which fins to put on a tube or a heat sink, and how sure that answer is.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from finarray.errors import ConvergenceError, FinarrayError, InputError, ResultWarning
from finarray.version import __version__

__all__ = [
    "Base",
    "Candidate",
    "Case",
    "ConvergenceError",
    "Crossflow",
    "Duct",
    "FinarrayError",
    "Fins",
    "Geometry",
    "InputError",
    "Inside",
    "Limit",
    "Limits",
    "Material",
    "Mesh",
    "Optimize",
    "Outside",
    "Problem",
    "Required",
    "Result",
    "ResultWarning",
    "Source",
    "TemperatureField",
    "Transient",
    "Tube",
    "Vary",
    "Wall",
    "__version__",
    "load_case",
    "load_result",
    "optimize",
    "optimum_boundary",
    "solve",
    "sweep",
    "taylor_test",
]

if TYPE_CHECKING:
    from finarray.api.calls import optimize, optimum_boundary, solve, sweep, taylor_test
    from finarray.api.own_functions import Limit
    from finarray.api.problem import Problem
    from finarray.case.load import Case, load_case
    from finarray.case.schema import Mesh
    from finarray.case.schema.body import Fins, Geometry, Material, Tube, Wall
    from finarray.case.schema.conditions import Inside, Outside, Required, Transient
    from finarray.case.schema.crossflow import Crossflow
    from finarray.case.schema.extrusion import Base, Duct, Source
    from finarray.case.schema.search import Limits, Optimize, Vary
    from finarray.output.field import TemperatureField
    from finarray.output.result import Result, load_result
    from finarray.search.candidate import Candidate
else:
    _MODULES = {
        "api.calls": "optimize optimum_boundary solve sweep taylor_test",
        "api.own_functions": "Limit",
        "api.problem": "Problem",
        "case.load": "Case load_case",
        "case.schema": "Mesh",
        "case.schema.body": "Fins Geometry Material Tube Wall",
        "case.schema.conditions": "Inside Outside Required Transient",
        "case.schema.crossflow": "Crossflow",
        "case.schema.extrusion": "Base Duct Source",
        "case.schema.search": "Limits Optimize Vary",
        "output.field": "TemperatureField",
        "output.result": "Result load_result",
        "search.candidate": "Candidate",
    }

    def __getattr__(name: str) -> Any:
        # Loaded on demand, so that the command line can set up threads before NumPy starts.
        if name not in __all__:
            raise AttributeError(f"module 'finarray' has no attribute {name!r}")
        module = next(module for module, names in _MODULES.items() if name in names.split())
        return getattr(import_module(f"finarray.{module}"), name)


def __dir__() -> list[str]:
    return __all__
