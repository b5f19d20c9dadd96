"""Plates that see each other, and the warning where surfaces are taken not to."""

import re

import numpy as np
import pytest
from scipy.constants import Stefan_Boltzmann

import finarray
from finarray.geometry.finned.exchange import ExchangeWeights
from finarray.geometry.stacked.radiation.radiating import radiating_surface
from finarray.solver.setup import mesh_of
from finarray.solver.transient import march
from tests.support import ARRAY, BANK, COIL, FIN, ROOT, changed, column, model_of, problem, solve

RADIUS, SPAN, THICK, BLACK = 0.01, 0.036, 0.002, Stefan_Boltzmann * (400**4 - 300**4)
HEIGHTS = np.array([0.004, 0.012, 0.02, 0.031])
X, Y = np.array([0.04, 0.018, 0.03, 0.045]), np.array([0.016, 0.017, 0.028, 0.022])
SIZES = {
    "rectangle": {"width": list(2 * X), "depth": list(2 * Y)},
    "ellipse": {"major_radius": list(X), "minor_radius": list(Y)},
}
ISOTHERMAL = {
    "tube": {"outer_radius": RADIUS, "length": SPAN},
    "fins": {"thickness": THICK, "positions": list(HEIGHTS)},
    "material": {"conductivity": 1e7},
    "model": "thin-fin",
    "inside": {"temperature": "400 K"},
    "outside": {"temperature": "300 K", "h": 0, "emissivity": 1},
    "mesh": {"tolerance": 1e-3},
}
PAINTED = {
    "tube": {"outer_radius": 0.011, "inner_radius": 0.01, "length": 0.024},
    "fins": {"count": 3, "thickness": 0.0005, "outline": {"width": 0.08, "depth": 0.06}},
    "material": {"conductivity": 30, "density": 7800, "specific_heat": 480},
    "model": "thin-fin",
    "inside": {"temperature": "600 K"},
    "outside": {"temperature": "300 K", "h": 3, "emissivity": 0.8},
    "mesh": {"tolerance": 1e-3},
}


def first_hits(start, way, shape):
    """For rays in space, the distance to the nearest metal, and the normal there."""
    solids = [(RADIUS, RADIUS, 0, SPAN, True)]
    solids += [
        (x, y, z - THICK / 2, z + THICK / 2, shape == "ellipse") for x, y, z in zip(X, Y, HEIGHTS)
    ]
    nearest, normal = np.full(len(start), np.inf), np.zeros_like(start)
    for x, y, low, high, curved in solids:
        ends = (np.array([[-x, -y, low], [x, y, high]])[:, None] - start) / way
        enters, leaves = ends.min(axis=0), ends.max(axis=0)
        if curved:
            p, d = start[:, :2] / [x, y], way[:, :2] / [x, y]
            a, b, c = (d * d).sum(1), (p * d).sum(1), (p * p).sum(1) - 1
            root = np.sqrt(np.maximum(b * b - a * c, 0))
            enters[:, :2], leaves[:, :2] = ((-b - root) / a)[:, None], ((-b + root) / a)[:, None]
        axis, distance = enters.argmax(axis=1), enters.max(axis=1)
        facing = -np.sign(way) * np.eye(3)[axis]
        if curved:
            outward = (start + distance[:, None] * way) / [x * x, y * y, np.inf]
            facing[axis < 2] = (
                outward[axis < 2] / np.linalg.norm(outward[axis < 2], axis=1)[:, None]
            )
        hit = (distance > 1e-9) & (distance < leaves.min(axis=1)) & (distance < nearest)
        nearest[hit], normal[hit] = distance[hit], facing[hit]
    return nearest, normal


def absorbing_area(shape, emissivity, rays=400_000):
    """Rays from a black sphere round the body. By Kirchhoff's law it emits as it absorbs."""
    random, reach = np.random.default_rng(1), 0.054

    def diffuse(normal):
        way = random.normal(size=normal.shape)
        way = normal + way / np.linalg.norm(way, axis=1)[:, None]
        return way / np.linalg.norm(way, axis=1)[:, None]

    outward = diffuse(np.zeros((rays, 3)))
    start, way, absorbed = reach * outward + [0, 0, SPAN / 2], diffuse(-outward), 0.0
    for bounce in range(25):
        distance, normal = first_hits(start, way, shape)
        start = start + np.where(np.isfinite(distance), distance, 0)[:, None] * way
        on_an_end = (np.abs(start[:, 2] - SPAN / 2) > SPAN / 2 - 1e-9) & (normal[:, 2] != 0)
        kept = np.isfinite(distance) & ~on_an_end  # the tube's ends are insulated
        absorbed += kept.sum() * emissivity * (1 - emissivity) ** bounce
        start, way = start[kept], diffuse(normal[kept])
    return absorbed / rays * 4 * np.pi * reach**2


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("shape, emissivity", [("rectangle", 1), ("ellipse", 0.3)])
def test_unequal_plates_radiate_what_ray_tracing_finds(shape, emissivity):
    result = solve(ISOTHERMAL, fins__outline=SIZES[shape], outside__emissivity=emissivity)
    assert result.heat_rate_W == pytest.approx(BLACK * absorbing_area(shape, emissivity), rel=6e-3)
    assert result.energy_imbalance < 1e-5 and not result.warnings


@pytest.mark.slow
@pytest.mark.parametrize("tip", ["convecting", "insulated"])
def test_ellipses_that_are_circles_radiate_as_round_fins_do(tip):
    radii = [0.04, 0.025, 0.033]
    case = changed(PAINTED, outside__tip=tip, outside__emissivity=0.5)
    plates = solve(case, fins__outline={"major_radius": radii, "minor_radius": radii})
    discs = solve(case, fins__length=[r - 0.011 for r in radii], mesh__tolerance=1e-4)
    assert plates.heat_rate_W == pytest.approx(discs.heat_rate_W, rel=5e-4)
    assert plates.efficiency == pytest.approx(discs.efficiency, rel=2e-3)
    assert column(plates, "heat_rate_W") == pytest.approx(column(discs, "heat_rate_W"), rel=2e-3)


@pytest.mark.slow
def test_close_plates_radiate_no_more_than_a_black_box_round_them():
    close = changed(ISOTHERMAL, fins={"count": 400, "thickness": 2e-4}, tube__length=0.4)
    result = solve(close, fins__outline={"width": 0.06, "depth": 0.05})
    box = 2 * (0.06 + 0.05) * 0.4 + 2 * 0.06 * 0.05
    assert 0.96 < result.heat_rate_W / (BLACK * box) < 1 and result.mesh.fins_shown


@pytest.mark.slow
def test_plates_by_their_pitches_agree_with_the_whole_mesh(both_ways):
    case = changed(PAINTED, fins__count=11, tube__length=0.088, mesh__tolerance=3e-3)
    quick, whole = both_ways(case, exact=1e-3)
    assert abs(quick.heat_rate_W / whole.heat_rate_W - 1) < quick.error_estimate < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("shape", SIZES)
def test_the_taylor_test_passes(shape):
    key = "width" if shape == "rectangle" else "major_radius"
    sizes = {name: values[:3] for name, values in SIZES[shape].items()}
    other = {"thickness": {"min": 3e-4, "max": 2e-3}, "position": {"min": 0, "max": 0.024}}
    vary = {key: {"min": 0.03, "max": 0.1}} | (other if shape == "rectangle" else {})
    search = {"objective": "max-heat", "vary": vary}
    sizes[key] = [0.08, 0.05, 0.06]
    orders = finarray.taylor_test(changed(PAINTED, fins__outline=sizes, optimize=search))
    assert all(1.9 < order < 2.6 for order in orders.values()), orders


@pytest.mark.parametrize("size", ["length", "position"])
def test_moving_one_plate_changes_the_exchange_as_if_all_of_it_were_found_again(size):
    model = model_of(changed(ISOTHERMAL, fins__outline=SIZES["rectangle"]))
    design, mesh = model.design, mesh_of(model, 0)
    surface = radiating_surface(mesh, design)
    moved = design.changed(**{size: design[size] + [1e-6, 0, 0, 0]})
    before, after = (surface.views(each, mesh.place(each)) for each in (design, moved))
    of_area, left, right = np.random.default_rng(0).uniform(1, 2, (3, len(surface.fin)))
    area, shared, _ = (a - b for a, b in zip(after.exchange, before.exchange))
    weights = ExchangeWeights(of_area, -left[None], right[None])
    found = before.change_in(weights, moved, mesh.place(moved))
    assert found == pytest.approx(of_area @ area - left @ shared @ right, rel=1e-7, abs=0)


@pytest.mark.slow
def test_a_cold_plate_takes_in_what_a_hot_one_gives_off():
    case = changed(ISOTHERMAL, fins__outline=SIZES["ellipse"], mesh__tolerance=1e-2)
    cold = solve(case, inside__temperature="300 K", outside__temperature="400 K")
    assert cold.heat_rate_W == pytest.approx(-solve(case).heat_rate_W, rel=1e-4)


@pytest.mark.slow
def test_plates_warm_up_to_their_steady_heat():
    warm_up = {"initial_temperature": "300 K", "times": [100, 3000]}
    two = changed(PAINTED, fins__count=2, tube__inner_radius=None, material__conductivity=400)
    with problem(changed(two, transient=warm_up, inside={"temperature": "400 K", "h": 30})) as body:
        body.solve()
        steady, history = body.heat(), march(body, 1).record
    early, late = history.heat_rate_W
    assert 0 < early < 0.9 * late and late == pytest.approx(steady, rel=1e-3)
    assert history.energy_imbalance < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("fins", [COIL["fins"], {"outline": {"width": 0.023, "depth": 0.02}}])
def test_plates_and_sheets_in_a_bank_radiate_far_less_for_seeing_each_other(fins):
    bank = changed(COIL, fins=COIL["fins"] | fins, outside__crossflow__h=30, mesh__tolerance=1e-2)
    bank = changed(bank, outside__surroundings="300 K")
    seeing = solve(bank, outside__emissivity=0.9)
    blind = solve(bank, outside__emissivity=0.9, outside__radiation="surroundings")
    assert 0 < seeing.radiated_W < 0.5 * blind.radiated_W and seeing.energy_imbalance < 1e-6


OVERSTATED = {
    "plates": changed(PAINTED, material__conductivity=400),
    "many plates": changed(PAINTED, material__conductivity=400, fins__count=200, tube__length=1),
    "round": changed(ARRAY, outside__h=5, outside__emissivity=0.9, inside={"temperature": "400 K"}),
    "far apart": changed(FIN, tube__length=0.2, outside__h=0, outside__emissivity=0.9),
    "wall": changed(ARRAY, tube=None, wall={"length": 0.1}, outside__emissivity=0.6),
    "cold": changed(BANK, inside={"temperature": "250 K"}, outside__crossflow=None, outside__h=2),
}


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("name", list(reversed(OVERSTATED)))
def test_surroundings_warns_by_about_how_much_it_overstates_the_heat(name):
    case = OVERSTATED[name]
    case = changed(case, outside__emissivity=case["outside"].get("emissivity", 0.9))
    blind, seeing = solve(case, outside__radiation="surroundings"), solve(case)
    (warning,) = (each for each in blind.warnings if "outside.radiation: surroundings" in each)
    told = float(re.search(r"about ([\d.]+)% of the heat", warning)[1]) / 100
    assert told == pytest.approx(1 - seeing.heat_rate_W / blind.heat_rate_W, rel=0.35)
    assert not [each for each in seeing.warnings if "surroundings" in each]


@pytest.mark.parametrize("changes", [{}, {"fins": None, "tube__length": 0.1}])
def test_surroundings_is_silent_where_no_surface_sees_another(changes):
    blind = {"outside__emissivity": 0.9, "outside__radiation": "surroundings"}
    assert not solve(FIN, outside__tip=None, **blind, **changes).warnings


def test_a_mesh_of_your_own_is_warned_of_only_if_it_has_hollows():
    def warnings(file):
        geometry = {"file": ROOT / file, "unit": "mm"}
        air = {"temperature": "300 K", "h": 10, "emissivity": 0.9, "radiation": "surroundings"}
        case = changed(FIN, tube=None, fins=None, geometry=geometry, outside=air)
        return [each for each in solve(case).warnings if "hollows" in each]

    assert warnings("meshes/mesh.msh") and not warnings("tests/data/files/partitioned.msh")
