"""The timed jobs. Each runs in a process of its own and prints its figures as JSON."""

import json
import os
import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import finarray
from finarray.case.resolve import resolve
from finarray.common import required
from finarray.runtime.parallel import alone, world
from finarray.runtime.run import Run

ROOT = Path(__file__).parent.parent
TEN_TOLERANCES = dict.fromkeys(
    (
        *("fins.length", "fins.thickness", "tube.outer_diameter", "tube.inner_diameter"),
        *("tube.length", "material.conductivity", "inside.power", "outside.h"),
        "outside.emissivity",
    ),
    "2 %",
) | {"outside.temperature": "2 K"}
type Figures = dict[str, Any]


def _case(name: str = "config.yaml", **values: Any) -> finarray.Case:
    changes = {key.replace("__", "."): value for key, value in values.items()}
    return finarray.load_case(ROOT / name).replace(changes)


def _timed[T](work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def _error(lengths: list[float], heat: float) -> float:
    exact = finarray.solve(_case(fins__length=lengths, mesh__tolerance=2e-6), comm=alone())
    return abs(heat / exact.heat_rate_W - 1)


def ngsolve() -> Figures:
    """Time Hooke–Jeeves on config.yaml, with NGSolve as its solver."""
    from benchmarks.ngsolve_fins import OUTER, heat_rate
    from finarray.search.methods.hooke_jeeves import HookeJeeves
    from finarray.search.variables import DesignSpace

    model = resolve(_case())
    space, evaluations = DesignSpace(model, model.design), 0

    def cost(x: np.ndarray) -> float:
        nonlocal evaluations
        evaluations += 1
        lengths = space.design(x).length
        return float(np.log((OUTER + lengths).sum() / heat_rate(lengths)))

    heat_rate(space.start.length)  # loads NGSolve
    start = space.vector(space.start)
    search = HookeJeeves(start, lower=space.lower, upper=space.upper, step=0.25, smallest=1e-3)
    seconds, best = _timed(lambda: search.minimise(cost))
    lengths = space.design(best).length
    return {
        "seconds": seconds,
        "evaluations": evaluations,
        "lengths": lengths.tolist(),
        "heat": heat_rate(lengths),
    }


def error_of(figures: str) -> Figures:
    """Return the relative error of the heat in a search's figures, which are given as JSON."""
    given = json.loads(figures)
    return {"error": _error(given["lengths"], given["heat"])}


def search(way: str) -> Figures:
    """Time two searches of config.yaml. The second leaves out the loading of compiled forms."""
    update = "morph" if way == "gradient" else way
    case = _case(mesh__update=update, optimize__method=way if way == "gradient" else "hooke-jeeves")
    first = required(finarray.optimize(case).optimization).seconds
    whole, result = _timed(lambda: finarray.optimize(case))
    record: Any = result.optimization
    heat = (
        result.heat_rate_W * max(record.history) / record.value
    )  # as the search's own mesh had it
    lengths = [fin.length_m for fin in result.fins]
    return {
        "seconds": record.seconds,
        "first": first,
        "whole": whole,
        "evaluations": record.evaluations,
        "lengths": lengths,
        "heat": heat,
    }


def problem() -> Figures:
    """Time a candidate of config.yaml in each of our searches, and in SLSQP through a `Problem`."""
    from scipy.optimize import minimize

    figures, calls = {}, []
    for way, update in (("hooke-jeeves", "regenerate"), ("gradient", "morph")):
        case = _case(mesh__update=update, optimize__method=way)
        _, own = (required(finarray.optimize(case).optimization) for _ in range(2))
        figures[way] = own.seconds / own.evaluations
    with finarray.Problem(_case()) as given:

        def objective(x: np.ndarray) -> float:
            calls.append(_timed(partial(given.objective, x)))
            return calls[-1][1]

        options = {"jac": given.gradient, "bounds": given.bounds, "tol": 1e-10}
        found = given.result(minimize(objective, given.x0, method="SLSQP", **options).x)
        points = given.x0 + np.random.default_rng(0).uniform(-0.3, 0.3, (300, len(given.x0)))
        figures["in a row"] = _timed(lambda: list(map(given.objective, points)))[0] / len(points)
    seconds = float(np.mean([seconds for seconds, _ in calls[1:]]))  # x0 was solved beforehand
    return figures | {"within SLSQP": seconds, "calls": len(calls), "heat": found.heat_rate_W}


def long_search(body: str) -> Figures:
    """Time Hooke–Jeeves on radiating fins: thirty on a "pipe", or eighteen on a "sink"."""
    terms: Figures = {"outside__emissivity": 0.8, "outside__radiation": "surroundings"}
    if body == "pipe":
        case = _case(fins__count=30, tube__length=0.75, **terms)
    else:
        terms |= {"outside__h": 10, "optimize__method": "hooke-jeeves"}
        case = _case("examples/heat-sink.yaml", fins__count=18, **terms)
    finarray.solve(case, comm=alone())  # compiles the forms
    result = finarray.optimize(case)
    lengths = [fin.length_m for fin in result.fins]
    return {"seconds": required(result.optimization).seconds, "lengths": lengths}


def correlated() -> Figures:
    """Time a process's first search in blown air, with each rank's loading of CoolProp."""
    blown = {"temperature": "300 K", "crossflow": {"velocity": 5}}
    record: Any = finarray.optimize(_case(outside=blown)).optimization
    return {"seconds": record.seconds}


def memory() -> Figures:
    """Return the megabytes held after 500 and after 5,000 candidates of one search."""
    from finarray.search.checkpoint import SearchMesh
    from finarray.search.stages.context import Search
    from finarray.tasks.checkpoint import CaseCheckpoint

    case, run = _case(), Run(alone())
    search = Search.begin(resolve(case), run, CaseCheckpoint(case, run.journal), 1.0, "")
    start, random, resident = search.model.design, np.random.default_rng(0), {}
    with search.problem_on(SearchMesh(start, 0)) as problem:
        for count in range(1, 5001):
            problem.values(start.changed(length=random.uniform(0.03, 0.1, 10)))
            if count in (500, 5000):
                pages = int(Path("/proc/self/statm").read_text().split()[1])
                resident[f"after_{count}"] = pages * os.sysconf("SC_PAGE_SIZE") / 1e6
    return resident


def many_fins(count: str) -> Figures:
    """Time a gradient search of so many unequal fins, under a limit on their volume."""

    def case(n: int) -> finarray.Case:
        search = {
            "objective": "max-heat",
            "method": "gradient",
            "limits": {"fin_volume": n * 4.7e-4},
        }
        search["vary"] = {"length": {"min": 0.001, "max": 0.25}}
        return _case(fins__count=n, tube__length=0.025 * n, optimize=search, mesh={})

    finarray.optimize(case(10))
    whole, result = _timed(lambda: finarray.optimize(case(int(count))))
    record: Any = result.optimization
    return {
        "seconds": record.seconds,
        "whole": whole,
        "evaluations": record.evaluations,
        "status": record.status,
    }


def radiation() -> Figures:
    """Time one candidate and one whole solve, without radiation and with each kind of it."""
    from finarray.solver.setup import mesh_of, problem_on

    lengths = np.linspace(0.045, 0.095, 10).tolist()
    figures = {}
    for way in ("linear", "surroundings", "mutual"):
        terms: Figures = (
            {} if way == "linear" else {"outside__emissivity": 0.8, "outside__radiation": way}
        )
        case = _case(fins__length=lengths, **terms)
        level = finarray.solve(case).mesh.level - 1
        figures[f"{way}_whole"] = statistics.median(
            _timed(partial(finarray.solve, case))[0] for _ in range(7)
        )
        model = resolve(case)
        design, blocks = model.design, mesh_of(model, level)
        with problem_on(model, blocks, alone()) as problem:
            times = []
            for _ in range(30):
                start = time.perf_counter()
                problem.move(design, blocks.place(design))
                problem.solve()
                times.append(time.perf_counter() - start)
        figures[way] = statistics.median(times)
    return figures


def chung() -> Figures:
    """Time twenty points of Chung's boundary."""
    groups: Any = {"R_w": 0.2, "taper": 0.5, "V": 0.3}
    edge = finarray.optimum_boundary(m_r=0, **groups) or 0
    return {
        "seconds": _timed(
            lambda: [
                finarray.optimum_boundary(m_c=m, **groups) for m in np.linspace(0, edge, 21)[:-1]
            ]
        )[0]
    }


def solid(count: str) -> Figures:
    """Time a 3-D solve of so many elliptical fins."""

    def case(n: int) -> finarray.Case:
        fins = {
            "count": n,
            "thickness": 0.002,
            "outline": {"major_radius": 0.03, "minor_radius": 0.018},
        }
        return _case("examples/elliptical-array.yaml", fins=fins, tube__length=0.01 * n)

    finarray.solve(case(1))
    seconds, result = _timed(lambda: finarray.solve(case(int(count))))
    return {"seconds": seconds, "unknowns": result.mesh.unknowns, "ranks": result.mesh.ranks}


def flow() -> Figures:
    """Time a solve of the air's flow round Aboud's wall."""
    seconds, result = _timed(lambda: finarray.solve(ROOT / "examples/aboud-wall.yaml"))
    return {"seconds": seconds, "unknowns": result.mesh.unknowns}


def live(key: str, *values: str) -> Figures:
    """Time the hot-water coil, rated again in one process with each of these values at one key."""
    file = "examples/hot-water-coil.yaml"
    duty = required(finarray.solve(_case(file)).bank).duty_W
    cases = [_case(file, **{key: value}).to_dict() for value in values]
    seconds = [_timed(partial(finarray.solve, case))[0] for case in cases]
    return {"seconds": statistics.median(seconds), "duty": duty}


def circuits(tubes_per_row: str, circuits: str) -> Figures:
    """Time a rating of the air cooler with other numbers of tubes and circuits."""
    route = {"tubes_per_row": json.loads(f"[{tubes_per_row}]"), "circuits": int(circuits)}
    changes = {f"outside__crossflow__{key}": value for key, value in route.items()}
    case = _case("examples/air-cooler.yaml", inside__mass_flow=0.3 * int(circuits), **changes)
    finarray.solve(_case("examples/air-cooler.yaml"))
    return {"seconds": _timed(lambda: finarray.solve(case))[0]}


def sweep() -> Figures:
    """Time a sweep of fifty searches of config.yaml."""
    finarray.solve(_case(), comm=alone())
    case = _case(sweep={"outside.biot": np.linspace(0.03, 0.15, 50).tolist()})
    return {"seconds": _timed(lambda: finarray.sweep(case))[0]}


def points(count: str) -> Figures:
    """Time a rating of twelve unequal fins at so many operating points, in winds of 1 to 2 m/s."""
    speeds = 1 + (np.arange(int(count)) + 0.5) / int(count)
    winds = {f"{speed:g} m/s": {"outside.wind": speed} for speed in speeds.tolist()}
    sink = _unequal_sink() | {"outside": {"temperature": "25 °C", "wind": 3, "emissivity": 0.8}}
    finarray.solve(sink, comm=alone())  # compiles the forms, at a speed that is not timed
    return {"seconds": _timed(lambda: finarray.solve(sink | {"operating_points": winds}))[0]}


def tolerances() -> Figures:
    """Time a rating of twelve unequal fins in one process, without and with ten tolerances."""
    plain = _unequal_sink()
    cases = {"plain": plain, "toleranced": plain | {"tolerances": TEN_TOLERANCES}}
    finarray.solve(cases["toleranced"])  # compiles the forms
    return {name: _timed(partial(finarray.solve, case))[0] for name, case in cases.items()}


def _extruded_sink(**values: Any) -> finarray.Case:
    return _case("benchmarks/extruded-sink.yaml", optimize=None, **values)


def extrusion_against_ngsolve(level: str) -> Figures:
    """Time one solve of the extruded sink under a given h, with its mesh, by both programs."""
    from benchmarks import ngsolve_sink
    from finarray.solver.extruded.refinement import problem_of
    from finarray.solver.extruded.state import State

    outside = {"temperature": "300 K", "h": ngsolve_sink.H}
    case = _extruded_sink(outside=outside, material={"conductivity": ngsolve_sink.K})
    model, inner = resolve(case), [s.power * s.resistance for s in required(case.sources).values()]

    def ours(mesh: int = int(level)) -> Any:
        with problem_of(model, mesh) as problem:
            return State(problem, problem.solve()).junctions - inner

    exact, figures = ours(3), dict[str, Any]()
    theirs = partial(ngsolve_sink.footprint_rises, ngsolve_sink.SETTINGS[int(level)])
    runs = [[_timed(work) for work in (ours, theirs)] for _ in range(6)][1:]
    for name, timed in zip(("ours", "theirs"), zip(*runs)):
        figures[name] = [seconds for seconds, _ in timed]
        figures[f"{name}_error"] = float(np.abs(timed[0][1] / exact - 1).max())
    return figures


def extruded_fins(count: str) -> Figures:
    """Time a rating of the extruded sink with so many fins, on a base and with fans to suit."""
    times = int(count) // 20
    sizes = {"fins__count": int(count), "base__width": 0.1 * times, "outside__duct__fans": times}
    finarray.solve(_extruded_sink(fins__count=4))  # compiles the forms
    return {"seconds": _timed(partial(finarray.solve, _extruded_sink(**sizes)))[0]}


def _unequal_sink() -> Figures:
    return finarray.load_case(ROOT / "benchmarks/unequal-sink.yaml").to_dict()


if __name__ == "__main__":
    found = globals()[sys.argv[1]](*sys.argv[2:])
    found["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    if sys.argv[1] == "ngsolve" or world().rank == 0:
        print(json.dumps(found))
