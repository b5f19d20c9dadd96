import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.special import i0, i1, k0, k1

import finarray
from finarray.analytic.fins import annular_efficiency, thick_annular_efficiency
from finarray.geometry.finned.sizes import NO_FINS
from finarray.geometry.stacked.mesh.blocks import BlockMesh
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry
from finarray.geometry.stacked.mesh.layout import Layout
from finarray.geometry.stacked.mesh.welding import weld
from finarray.runtime.parallel import alone
from finarray.solver.setup import problem_on
from tests.support import ARRAY, FIN, changed, column, model_of, order, problem, solve


def test_a_manufactured_solution_with_a_robin_edge_converges_at_fourth_order():
    # theta = R(r) cos(pi z / L) is harmonic, has insulated ends, and is made to meet k R' = -h R.
    model = model_of(changed(ARRAY, tube__inner_radius=0.01, outside__h=2000))
    a, biot = np.pi / 0.1, 2000 / 120
    mix = (a * k1(a * 0.05) - biot * k0(a * 0.05)) / (a * i1(a * 0.05) + biot * i0(a * 0.05))
    cells, errors = np.array([8, 16, 32]), []
    for n in cells:
        even = tuple(np.linspace(0, 1, n + 1)[1:])
        mesh = BlockMesh(model.body, NO_FINS, Layout(0, even, (even,), (), 0))
        with problem_on(model.with_design(NO_FINS), mesh, alone()) as p:
            r, z, _ = p.space.V.tabulate_dof_coordinates().T
            p.inside.theta[:] = (k0(a * r) + mix * i0(a * r)) * np.cos(a * z)
            p.solve()
            at = np.array([[0.15, 0.35], [0.6, 0.85]])
            r, z = (p.space.geometry_basis(at) @ p.grid.points[p.grid.cells[p.space.cell]]).T
            exact = (k0(a * r) + mix * i0(a * r)) * np.cos(a * z)
            errors.append(
                np.sqrt(np.mean((p.space.basis(at) @ p.theta[p.space.dofs].T - exact) ** 2))
            )
    assert order(1 / cells, errors) > 3.7
    assert errors[-1] < 3e-7


def test_a_thin_fin_is_the_bessel_solution():
    result = solve(FIN, model="thin-fin", mesh__tolerance=1e-7)
    assert result.efficiency == pytest.approx(annular_efficiency(40.0, 0.02, 0.05), rel=1e-7)
    assert abs(result.estimates[0].error) < 1e-7


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("biot", [1e-4, 1e-2, 1, 10])
@pytest.mark.parametrize("root, tip", [(100, 250), (2, 4), (0.5, 10)])
def test_the_error_estimate_bounds_the_true_error(biot, root, tip):
    half = 0.001
    result = solve(
        FIN,
        tube__outer_radius=root * half,
        fins__length=(tip - root) * half,
        outside__h=biot * 50 / half,
    )
    true = abs(result.efficiency / thick_annular_efficiency(biot, root, tip, 8000) - 1)
    assert true <= result.error_estimate + 1e-9
    assert result.error_estimate <= min(1e-4, 100 * true + 1e-6)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("biot", [1e-4, 0.05, 10])
@pytest.mark.parametrize("thickness", [0.0005, 0.02])
def test_arrays_meet_the_tolerance(biot, thickness):
    case = changed(ARRAY, outside__biot=biot, fins__thickness=thickness)
    result, exact = solve(case), solve(case, mesh__tolerance=2e-6)
    assert abs(result.heat_rate_W / exact.heat_rate_W - 1) <= result.error_estimate + 1e-8 <= 1e-4
    assert result.energy_imbalance < 1e-7


@pytest.mark.parametrize(
    "profile, shape",
    [
        ("triangular", lambda s: 1 - s),
        ("hyperbolic", lambda s: 1 / (1 + 1.5 * s)),
        ([1, 0.5, 0.3], lambda s: np.interp(s, [0, 0.5, 1], [1, 0.5, 0.3])),
    ],
)
def test_thin_profiles_match_the_one_dimensional_equation(profile, shape):
    def equation(s, y):
        r = 0.02 + 0.03 * s
        return 0.03 * np.array(
            [-y[1] / (50 * 2 * np.pi * r * 1e-4 * shape(s)), -2 * 4 * 2 * np.pi * r * y[0]]
        )

    s = 1 - np.geomspace(1, 1e-6, 400)
    ode = solve_bvp(
        equation, lambda a, b: [a[0] - 100, b[1]], s, np.ones((2, 400)), tol=1e-5, max_nodes=10**5
    )
    result = solve(FIN, fins__thickness=1e-4, outside__h=4, fins__profile=profile)
    assert result.heat_rate_W == pytest.approx(ode.y[1, 0], rel=3e-5)


def test_a_cusp_meets_the_tolerance():
    # A straight fin of concave parabolic profile has efficiency 2 / (1 + sqrt(1 + 4 (mL)^2)).
    result = solve(
        FIN,
        tube=None,
        wall={"width": 1},
        fins__thickness=1e-4,
        outside__h=4,
        fins__profile="parabolic",
    )
    assert result.efficiency == pytest.approx(2 / (1 + np.sqrt(1 + 4 * 1.2**2)), rel=1e-4)


def test_film_wall_and_contact_add_in_series():
    result = solve(
        FIN,
        model="thin-fin",
        tube__inner_radius=0.015,
        tube__material={"conductivity": 15},
        inside__h=900,
        fins__contact_resistance=3e-4,
    )
    fin = 1 / (80 * 2 * np.pi * (0.05**2 - 0.02**2) * annular_efficiency(40.0, 0.02, 0.05))
    base = (1 / (900 * 0.015) + np.log(0.02 / 0.015) / 15 + 3e-4 / 0.02) / (2 * np.pi * 0.002)
    assert result.heat_rate_W == pytest.approx(100 / (fin + base), rel=1e-5)
    assert result.fins[0].root_temperature_K == pytest.approx(
        300 + result.heat_rate_W * fin, abs=1e-3
    )


def test_contact_resistance_on_a_tube_with_no_wall():
    free, held = (solve(FIN, model="thin-fin", fins__contact_resistance=r) for r in (0, 3e-4))
    added = 100 / held.heat_rate_W - 100 / free.heat_rate_W
    assert added == pytest.approx(3e-4 / (2 * np.pi * 0.02 * 0.002), rel=1e-4)


def test_the_bare_part_of_a_tube_with_no_wall_sits_behind_the_film():
    result = solve(ARRAY, tube__inner_radius=None, inside={"temperature": "400 K", "h": 300})
    bare = 2 * np.pi * 0.05 * (0.1 - 4 * 0.008) * 100 / (1 / 300 + 1 / 150)
    assert result.heat_rate_W - column(result, "heat_rate_W").sum() == pytest.approx(bare, rel=1e-6)


def test_a_separate_h_at_the_tip():
    result = solve(
        FIN,
        tube=None,
        wall={"width": 2},
        model="thin-fin",
        outside__tip="convecting",
        outside__h_tip=500,
    )
    tip, t = 500 / (40 * 50), np.tanh(1.2)
    assert result.heat_rate_W == pytest.approx(
        50 * 0.004 * 40 * 100 * (t + tip) / (1 + tip * t), rel=1e-5
    )


def test_varying_conductivity_follows_the_kirchhoff_integral():
    # With the faces insulated the fin is a plane wall: the integral of k dT is the flux times L.
    table = [["300 K", 80], ["360 K", 40], ["420 K", 46]]
    result = solve(
        FIN,
        tube=None,
        wall={"width": 1},
        material={"conductivity": table},
        outside={"temperature": "300 K", "h": 0, "h_tip": 5000},
    )
    t = np.linspace(result.fins[0].tip_temperature_K, 400, 20001)
    assert t[0] < 350
    integral = np.trapezoid(np.interp(t, [300, 360, 420], [80, 40, 46]), t)
    assert result.heat_rate_W == pytest.approx(integral * 0.002 / 0.03, rel=1e-4)


def test_power_undoes_temperature():
    hot = solve(FIN, model="thin-fin")
    result = solve(FIN, model="thin-fin", inside={"power": hot.heat_rate_W})
    assert result.peak_temperature_K == pytest.approx(400, abs=0.01)


def test_a_spike_between_the_nodes_still_counts():
    spike = [[0, "400 K"], [0.0301, "400 K"], [0.0302, "900 K"], [0.0303, "400 K"], [0.1, "400 K"]]
    with problem(changed(ARRAY, inside__temperature={"table": spike})) as p:
        assert p.assembly.inside_mean(p.inside.theta) == pytest.approx(
            100 + 500 * 1e-4 / 0.1, rel=1e-6
        )


def test_a_logarithmic_bore_follows_its_formula():
    z = np.linspace(0, 0.1, 400)
    table = [[a, f"{400 + 100 * np.log1p(30 * a) / np.log(4)} K"] for a in z]
    curve = {"profile": "logarithmic", "start": "400 K", "end": "500 K", "curvature": 3}
    heats = [
        solve(ARRAY, inside__temperature=bore).heat_rate_W for bore in (curve, {"table": table})
    ]
    assert heats[0] == pytest.approx(heats[1], rel=1e-5)


@pytest.mark.parametrize(
    "extra", [{}, {"fins__profile": "parabolic", "fins__contact_resistance": 1e-4}]
)
def test_regenerate_and_morph_give_the_same_nodes(extra):
    with problem(changed(ARRAY, **extra)) as p:
        other = p.design.changed(
            length=p.design.length[::-1],
            thickness=p.design.thickness * 1.3,
            position=p.design.position + 1e-3,
        )
        assert np.abs(p.blocks.place(other) - p.grid.points).max() > 0.01
        np.testing.assert_allclose(
            p.blocks.regenerate(other), p.blocks.place(other), atol=1e-13, rtol=0
        )


@pytest.mark.parametrize(
    "extra", [{}, {"fins__profile": "parabolic", "fins__contact_resistance": 1e-4}]
)
def test_gmsh_rebuilds_only_the_fin_that_moved(extra, monkeypatch):
    with problem(changed(ARRAY, **extra)) as p:
        mesh, asked = p.blocks, []
        mesh_fin = BlockGeometry.mesh_fin

        def recorded(geometry, design, fin):
            asked.append(fin)
            return mesh_fin(geometry, design, fin)

        monkeypatch.setattr(BlockGeometry, "mesh_fin", recorded)
        mesh.regenerate(p.design)
        geometry = BlockGeometry(mesh.body, mesh.layout, mesh.radii)
        for fin, factor in ((2, 1.3), (0, 0.6), (2, 1.3), (2, 0.8)):
            moved = p.design.changed(length=p.design.length * factor ** (np.arange(4) == fin))
            whole = mesh.nodes.shaped(weld(geometry, geometry.mesh_tube(moved)).points, moved)
            assert np.array_equal(mesh.regenerate(moved), whole)
        assert asked == [0, 1, 2, 3, 2, 0, 2]


@pytest.mark.slow
def test_a_circular_outline_in_3d_is_the_axisymmetric_array():
    terms = changed(
        ARRAY,
        fins__contact_resistance=2e-5,
        inside__h=5000,
        outside__emissivity=0.7,
        outside__radiation="surroundings",
        mesh__tolerance=4e-4,
    )
    radii = [0.08, 0.09, 0.1, 0.11]
    flat, solid = (
        solve(terms),
        solve(
            terms, fins__length=None, fins__outline={"major_radius": radii, "minor_radius": radii}
        ),
    )
    assert column(solid, "heat_rate_W") == pytest.approx(column(flat, "heat_rate_W"), rel=5e-4)
    assert (solid.heat_rate_W, solid.effectiveness) == pytest.approx(
        (flat.heat_rate_W, flat.effectiveness), rel=5e-4
    )


@pytest.mark.slow
def test_no_communicators_leak():
    # MPICH has 2,048, and each problem takes several.
    for index in range(700):
        with problem(changed(FIN, outside__emissivity=index % 2)) as p:
            p.solve()
    spare = [alone().Dup() for _ in range(1700)]
    assert len({comm.py2f() for comm in spare}) == 1700
    for comm in spare:
        comm.Free()


@pytest.mark.parametrize(
    "values, warning",
    [
        ({"model": "thin-fin", "outside__h": 9000}, "too thick"),
        ({"material": {"conductivity": [["380 K", 50], ["390 K", 51]]}}, "end values were held"),
        (
            {"tube__length": 0.01, "fins__count": 4, "outside__still_air": "correlation"},
            "of the gap",
        ),
        ({"material": "copper", "inside__temperature": "900 K"}, "its value at 300 K"),
        ({"tube__length": 0.05, "outside__crossflow": {"velocity": 40}}, "outside its range"),
    ],
)
def test_doubtful_numbers_come_with_a_warning(values, warning):
    with pytest.warns(finarray.ResultWarning) as caught:
        result = solve(FIN, **values)
    assert any(warning in text for text in result.warnings)
    assert [
        str(w.message) for w in caught if w.category is finarray.ResultWarning
    ] == result.warnings


def test_too_many_unknowns_are_refused_before_meshing():
    fins = {
        "count": 5000,
        "thickness": [0.001, 0.0011] * 2500,
        "outline": {"major_radius": 0.09, "minor_radius": 0.07},
    }
    with pytest.raises(finarray.InputError, match="3,000,000 unknowns"):
        solve(ARRAY, tube__length=20, fins=fins)


def test_air_that_would_condense_beside_a_cold_tube_is_refused():
    outside = {"temperature": "135 K", "pressure": "20 bar", "still_air": "correlation"}
    with pytest.raises(finarray.InputError, match="beside the surface, air at 111 K .* liquid"):
        solve(ARRAY, inside={"temperature": "80 K"}, outside=outside)


@pytest.mark.slow
def test_iterations_that_stall_give_way_to_a_factorisation(monkeypatch):
    oval = {"count": 1, "thickness": 0.002, "outline": {"major_radius": 0.09, "minor_radius": 0.07}}
    direct = solve(ARRAY, fins=oval, mesh__tolerance=1e-2)
    monkeypatch.setattr("finarray.solver.fem.equations.FACTORABLE_IF_SLENDER", 0)
    monkeypatch.setattr("finarray.solver.fem.equations.PATIENCE", 2)
    rescued = solve(ARRAY, fins=oval, mesh__tolerance=1e-2)
    assert rescued.heat_rate_W == pytest.approx(direct.heat_rate_W, rel=1e-9)
