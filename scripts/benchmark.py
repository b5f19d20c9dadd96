"""Measure finarray against its speed and memory targets, and print a Markdown table.

.venv/bin/pip install ngsolve
.venv/bin/python scripts/benchmark.py [PART ...]

The parts: commands tube bank coil wet floor live circuits page search ranks memory fins radiation
solid flow sweep part extrusion problem. For `live`, FINTUBE_PYTHON names a Python that has
fintube-hx.
"""

import importlib.util
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

sys.path.insert(0, str(Path(__file__).parent.parent))
from benchmarks.commands import Command
from benchmarks.commands import floor as loading
from benchmarks.jobs import TEN_TOLERANCES
from benchmarks.page import COOLER, served

type Row = tuple[str, str, str, bool | None]
type Rows = Iterator[Row]

ROUNDS = 5


def job(*words: object, ranks: int = 1) -> dict[str, Any]:
    """Run one job of the benchmarks in a process of its own, and return what it measured."""
    launcher = [str(Path(sys.executable).with_name("mpirun")), "-n", str(ranks)] * (ranks > 1)
    command = [*launcher, sys.executable, "-W", "ignore", "-m", "benchmarks.jobs", *map(str, words)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.check_output(command, cwd=Path(__file__).parent.parent, env=environment)
    return dict(json.loads(printed.splitlines()[-1]))


def ratio_row(name: str, ratios: list[float], sign: str, target: float) -> Row:
    """Return a row with the median of ratios, each from neighbouring runs since speeds drift."""
    middle = median(ratios)
    text = f"{middle:.3g} ({min(ratios):.3g} to {max(ratios):.3g})"
    return name, text, f"{sign} {target}", middle >= target if sign == "≥" else middle <= target


def commands() -> Rows:
    search = {"objective": "max-heat", "method": "gradient", "limits": {"fin_volume": 0.141}}
    search["vary"] = {"length": {"min": 0.001, "max": 0.25}}
    many = {"fins.count": 300, "tube.length": 7.5, "optimize": search, "mesh": {}}
    still = {"outside.still_air": "correlation"}
    sink, given_h = "examples/heat-sink.yaml", {"outside": {"temperature": "25 °C", "h": 30}}
    for name, command in (
        ("`optimize config.yaml`, with pictures", Command("optimize", "config.yaml", {}, True)),
        ("`optimize` the heat sink, with h given", Command("optimize", sink, given_h)),
        ("`optimize` the heat sink in still air", Command("optimize", sink)),
        ("`optimize` 300 unequal fins", Command("optimize", "config.yaml", many)),
        ("`solve` the gas-heated tube", Command("solve", "examples/gas-heated-tube.yaml")),
        ("`solve` the elliptical array", Command("solve", "examples/elliptical-array.yaml")),
        ("`solve` the warm-up in still air", Command("solve", "examples/warm-up.yaml", still)),
    ):
        runs = [command.run() for _ in range(3)]  # the first may compile forms
        seconds = median(run.seconds for run in runs)
        yield name, f"{seconds:.2g} s, {runs[-1].megabytes:.0f} MB", "", None


def ranks() -> Rows:
    for body in ("pipe", "sink"):
        runs = [[job("long_search", body, ranks=n) for n in (1, 2)] for _ in range(ROUNDS)]
        seconds = median(one["seconds"] for one, _ in runs)
        name = f"The {body}'s search of {seconds:.0f} s, one rank over two"
        yield ratio_row(name, [one["seconds"] / two["seconds"] for one, two in runs], "≥", 1.7)
        same = all(one["lengths"] == two["lengths"] for one, two in runs)
        yield "Its design on two ranks", "the same" if same else "another", "the same", same


def search() -> Rows:
    ways: dict[str, Any] = {
        way: (("search", way), 1) for way in ("morph", "gradient", "regenerate")
    }
    ways["a correlation"] = ("correlated",), 1
    ways["a correlation on two ranks"] = ("correlated",), 2
    if importlib.util.find_spec("ngsolve"):
        ways["NGSolve"] = ("ngsolve",), 1
    runs = [
        {name: job(*words, ranks=n) for name, (words, n) in ways.items()} for _ in range(ROUNDS)
    ]
    seconds = {name: median(run[name]["seconds"] for run in runs) for name in ways}
    for name, last in runs[-1].items():
        if "heat" not in last:
            continue
        error = job("error_of", json.dumps(last))["error"]
        text = f"{seconds[name]:.3g} s, {last['evaluations']} candidates, error {error:.0e}"
        yield (
            f"config.yaml, {name}",
            text,
            "≤ 500, ≤ 1e-4",
            last["evaluations"] <= 500 and error <= 1e-4,
        )
    pairs = [("a correlation", "a correlation on two ranks", 1)]
    if "NGSolve" in ways:
        pairs += [
            ("NGSolve", "regenerate", 10),
            ("NGSolve", "morph", 20),
            ("NGSolve", "gradient", 120),
        ]
    for slow, fast, target in pairs:
        ratios = [run[slow]["seconds"] / run[fast]["seconds"] for run in runs]
        yield ratio_row(f"Time of {slow} over {fast}", ratios, "≥", target)
        if slow == "NGSolve":
            ratios = [run[slow]["seconds"] / run[fast]["first"] for run in runs]
            yield ratio_row("The same, as a process's first search", ratios, "≥", target)


def problem() -> Rows:
    runs = [job("problem") for _ in range(ROUNDS)]
    for calls, way in product(("in a row", "within SLSQP"), ("gradient", "hooke-jeeves")):
        ratios = [run[calls] / run[way] for run in runs]
        yield ratio_row(f"`Problem.objective` {calls}, over a candidate of {way}", ratios, "≤", 1.5)
    yield "SLSQP's answer", f"{runs[0]['heat']:.0f} W after {runs[0]['calls']} calls", "", None


def memory() -> Rows:
    used = job("memory")
    early, late = used["after_500"], used["after_5000"]
    text = f"{early:.0f} MB, {late:.0f} MB"
    yield (
        "Memory after 500 and 5,000 candidates",
        text,
        "< 600 MB, flat",
        late < min(600, 1.05 * early),
    )


def fins() -> Rows:
    runs = [(job("many_fins", 100), job("many_fins", 1000)) for _ in range(3)]
    for key, name in (("seconds", "search"), ("whole", "whole run")):
        ratios = [many[key] / few[key] for few, many in runs]
        yield ratio_row(f"1,000 fins over 100, {name}", ratios, "≤", 15)
    many = runs[-1][1]
    yield (
        "1,000 fins, memory",
        f"{many['megabytes']:.0f} MB",
        "< 2,000 MB",
        many["megabytes"] < 2000,
    )


def tube() -> Rows:
    # Given properties leave out the time that CoolProp takes to load, which would flatter us.
    oil = {"density": 850, "specific_heat": 2100, "viscosity": 0.002, "conductivity": 0.13}
    same = {"fins.pitch": 0.0025, "optimize": None, "inside.fluid": oil, "inside.pressure": None}
    tubes = {
        count: Command("solve", "finarray/case/starter.yaml", same | {"tube.length": count / 400})
        for count in (12, 3600, 36000)
    }
    tubes[12].run()  # compiles the forms
    runs = [{count: command.run() for count, command in tubes.items()} for _ in range(ROUNDS)]
    for count, target in ((3600, 1.5), (36000, 3)):
        for index, name in enumerate(("time", "memory")):
            ratios = [run[count][index] / run[12][index] for run in runs]
            yield ratio_row(f"{count:,} fins over 12, {name}", ratios, "≤", target)


def bank() -> Rows:
    Command("optimize", COOLER).run()  # compiles the forms
    for plots, how in ((True, "with pictures"), (False, "without")):
        three = ("solve", "config.yaml"), ("solve", COOLER), ("optimize", COOLER)
        runs = [[Command(*each, {}, plots).run().seconds for each in three] for _ in range(5)]
        for index, name, target in ((1, "Rating", 2), (2, "Designing", 5)):
            ratios = [run[index] / run[0] for run in runs]
            yield ratio_row(f"{name} a bank over `solve config.yaml`, {how}", ratios, "≤", target)


def coil() -> Rows:
    file, largest_round = "examples/hot-water-coil.yaml", {"fins.outer_diameter": "31.7 mm"}
    both = {"fins.outline": "sheet"}, largest_round
    Command("solve", file).run()  # compiles the forms
    for plots, how in ((True, "with pictures"), (False, "without")):
        runs = [[Command("solve", file, fins, plots).run() for fins in both] for _ in range(5)]
        ratios = [sheet.seconds / plain.seconds for sheet, plain in runs]
        yield ratio_row(f"A coil of sheets over round fins, {how}", ratios, "≤", 2)
        used = max(sheet.megabytes for sheet, _ in runs)
        yield f"That coil's memory, {how}", f"{used:.0f} MB", "< 1,000 MB", used < 1000


def wet() -> Rows:
    water = {"fluid": "water", "temperature": "7 °C", "mass_flow": "1 kg/s"}
    dry = {"inside": water, "outside.wet_bulb": None, "required": None, "optimize": None}
    for name in ("chilled-water-coil", "condenser", "direct-expansion-coil"):
        both = [
            Command("solve", f"examples/{name}.yaml", keys, False)
            for keys in ({"required": None}, dry)
        ]
        both[0].run()  # compiles the forms
        runs = [[each.run().seconds for each in both] for _ in range(5)]
        ratios = [found / plain for found, plain in runs]
        yield ratio_row(f"Rating {name}.yaml, over the same coil dry with water", ratios, "≤", 2)


def floor() -> Rows:
    for name, command, target in (
        ("Rate the air cooler", Command("solve", COOLER), 2),
        ("Rate the hot-water coil", Command("solve", "examples/hot-water-coil.yaml"), 2.5),
        ("Rate the baseboard", Command("solve", "examples/baseboard.yaml"), 2.5),
        ("Design the air cooler", Command("optimize", COOLER), 3),
        ("Design the anodised discs", Command("optimize", "examples/anodised-discs.yaml"), 15),
    ):
        yield _over_loading(name, command, target)


def _over_loading(name: str, command: Command, target: float) -> Row:
    command.run()  # compiles the forms
    runs = [(command.run(), loading()) for _ in range(ROUNDS)]
    cost = f"{median(run.seconds for run, _ in runs):.2g} s, {runs[-1][0].megabytes:.0f} MB"
    ratios = [run.seconds / least for run, least in runs]
    return ratio_row(f"{name} ({cost}), over loading the libraries", ratios, "≤", target)


def live() -> Rows:
    python, speeds = os.environ.get("FINTUBE_PYTHON"), [f"{1.6 + n / 10:.1f}" for n in range(21)]
    if not python:
        yield "Rating again in a live process", "FINTUBE_PYTHON is not set", "", None
        return
    lumped = [python, str(Path(__file__).parent.parent / "benchmarks/fintube.py"), *speeds]
    for name, key, values, target in (
        ("air speed", "outside__crossflow__velocity", speeds, 8),
        ("fin thickness", "fins__thickness", [f"{0.1 + n / 99:.3f} mm" for n in range(11)], 25),
    ):
        runs = [
            (job("live", key, *values), json.loads(subprocess.check_output(lumped)))
            for _ in range(5)
        ]
        ours = f"{1e3 * median(run['seconds'] for run, _ in runs):.0f} ms"
        ratios = [run["seconds"] / theirs["seconds"] for run, theirs in runs]
        yield ratio_row(
            f"The coil with a new {name} ({ours}), over fintube-hx", ratios, "≤", target
        )
    duties = " W and ".join(f"{each['duty']:,.0f}" for each in runs[-1])
    yield "Our duty, and that of fintube-hx", f"{duties} W", "", None


def circuits() -> Rows:
    for name, few, many in (
        ("tubes and circuits, which share each row equally", (12, 4), (120, 40)),
        ("tubes, in four circuits", (8, 4), (80, 4)),
        ("tubes and circuits, of unequal lengths", (5, 3), (50, 31)),
        ("tubes and circuits, in unequal rows", ("5,4", 3), ("50,49", 31)),
    ):
        runs = [(job("circuits", *few), job("circuits", *many)) for _ in range(3)]
        for key, what in (("seconds", "time"), ("megabytes", "memory")):
            ratios = [large[key] / small[key] for small, large in runs]
            yield ratio_row(f"Ten times the {name}: {what}", ratios, "≤", 10)


def page() -> Rows:
    with served() as rating:
        rating.rate(15)  # waits for the worker to start
        ratios = [
            rating.rate(height) / Command("solve", COOLER, {"fins.height": height / 1e3}).run()[0]
            for height in range(9, 16)
        ]
        yield ratio_row("A rating on the page over the command", ratios, "≤", 0.2)
        used = {}
        for count in range(1, 501):
            rating.rate(9 + count / 80)
            used[count] = rating.workers_megabytes
    text, flat = f"{used[50]:.0f} MB, {used[500]:.0f} MB", used[500] < 1.05 * used[50]
    yield "The worker's memory after 50 and 500 ratings", text, "flat", flat


def radiation() -> Rows:
    times = job("radiation")
    for way, target in (("surroundings", 8), ("mutual", 30)):
        for suffix, name in (("", "one candidate"), ("_whole", "whole solve")):
            ratio = times[way + suffix] / times["linear" + suffix]
            yield (
                f"Radiation `{way}` over linear, {name}",
                f"{ratio:.3g}",
                f"≤ {target}",
                ratio <= target,
            )
    seconds = job("chung")["seconds"]
    yield "Chung's boundary, 20 points", f"{seconds:.3g} s", "< 60 s", seconds < 60


def solid() -> Rows:
    small, large, split = job("solid", 5), job("solid", 50), job("solid", 50, ranks=2)
    for run in (small, large):
        text = f"{run['seconds']:.3g} s, {run['megabytes']:.0f} MB"
        yield f"3-D, {run['unknowns']:,} unknowns", text, "", None
    for key, name in (("seconds", "time"), ("megabytes", "memory")):
        ratio = large[key] / small[key]
        yield f"3-D, growth in {name}", f"{ratio:.3g}", "≤ 15", ratio <= 15
    ratio = large["seconds"] / split["seconds"]
    yield "3-D, one rank over two", f"{ratio:.3g}", "≥ 1.4", ratio >= 1.4


def flow() -> Rows:
    run = job("flow")
    text = f"{run['seconds']:.3g} s, {run['megabytes']:.0f} MB"
    yield (
        "Aboud's wall, air solved",
        text,
        "≤ 300 s, < 4,000 MB",
        run["seconds"] <= 300 and run["megabytes"] < 4000,
    )


def sweep() -> Rows:
    one, two = (job("sweep", ranks=n)["seconds"] for n in (1, 2))
    yield (
        "Sweep, one rank over two",
        f"{one / two:.3g} ({one:.0f} s over {two:.0f} s)",
        "≥ 1.7",
        one / two >= 1.7,
    )


def part() -> Rows:
    runs = [[job("points", 1), job("points", 10), job("points", 10, ranks=2)] for _ in range(3)]
    one, ten, split = ([run[index]["seconds"] for run in runs] for index in range(3))
    yield ratio_row(
        "Ten operating points over one, in a live process",
        [a / b for a, b in zip(ten, one)],
        "≤",
        10,
    )
    ratios = [a / b for a, b in zip(ten, split)]
    yield ratio_row(f"Ten points ({median(ten):.2g} s), one rank over two", ratios, "≥", 1.7)
    loads = {f"{watts} W": {"inside.power": watts} for watts in range(11, 21)}
    three = [
        Command("solve", "benchmarks/unequal-sink.yaml", keys, False)
        for keys in ({}, {"operating_points": loads}, {"tolerances": TEN_TOLERANCES})
    ]
    seconds = [[each.run().seconds for each in three] for _ in range(3)]
    for index, name, target in ((1, "operating points", 10), (2, "tolerances", 3)):
        ratios = [run[index] / run[0] for run in seconds]
        yield ratio_row(f"Ten {name} over a plain rating, as commands", ratios, "≤", target)
    ratios = [run["toleranced"] / run["plain"] for run in (job("tolerances") for _ in range(3))]
    yield ratio_row("Ten tolerances, in a live process", ratios, "≤", 3)


def extrusion() -> Rows:
    file = "benchmarks/extruded-sink.yaml"
    for name, verb, target in (("Rate", "solve", 2.5), ("Design", "optimize", 20)):
        yield _over_loading(f"{name} the extruded sink", Command(verb, file), target)
    for level in (0, 1) if importlib.util.find_spec("ngsolve") else ():
        run = job("extrusion_against_ngsolve", level)
        name = "NGSolve's solve ({:.2g} s, error {:.1e}) over ours ({:.2g} s, error {:.1e})".format(
            *(x for who in ("theirs", "ours") for x in (median(run[who]), run[f"{who}_error"]))
        )
        yield ratio_row(name, [a / b for a, b in zip(run["theirs"], run["ours"])], "≥", 5)
    runs = [(job("extruded_fins", 20), job("extruded_fins", 200)) for _ in range(3)]
    for key, what in (("seconds", "time"), ("megabytes", "memory")):
        ratios = [many[key] / few[key] for few, many in runs]
        yield ratio_row(f"200 extruded fins over 20: {what}", ratios, "≤", 10)


if __name__ == "__main__":
    of_commands = commands, tube, bank, coil, wet, floor, live, circuits, page
    others = search, problem, ranks, memory, fins, radiation, solid, flow, sweep, part, extrusion
    parts = {each.__name__: each for each in (*of_commands, *others)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    print("| Measure | Measured | Target | Met |\n|---|---|---|---|")
    for name in sys.argv[1:] or parts:
        for *cells, met in parts[name]():
            print(
                "|",
                " | ".join(cells),
                "|",
                {True: "yes", False: "**no**", None: ""}[met],
                "|",
                flush=True,
            )
