import ht
import numpy as np
import pytest
from fluids.geometry import AirCooledExchanger

from finarray.analytic import ellipse, fins, rules
from finarray.correlations import bank
from finarray.correlations.air import Air, air_at
from finarray.correlations.briggs_young import BriggsYoung
from finarray.correlations.correlation import AirState, Channels
from finarray.correlations.still_air import StillAir
from finarray.model.outside import Crossflow
from studies import aboud

BANK = AirCooledExchanger(
    tube_rows=4,
    tube_passes=4,
    tubes_per_row=20,
    tube_length=3,
    tube_diameter=0.0254,
    fin_thickness=0.000406,
    fin_density=1 / 0.002309,
    pitch_normal=0.06033,
    pitch_parallel=0.05207,
    fin_height=0.0159,
    corbels=True,
)
AIR = Air(1.161, 1.85e-5 / 1.161, 0.0263, 0.0263 / (1.161 * 1007), 0)
CHANNELS = Channels(0.0254, *np.array([[BANK.bare_length], [0.0159], [0.000406]]))


def flow(kilograms_a_second):
    velocity = kilograms_a_second / (AIR.density * BANK.A_min) * bank.narrowing(CHANNELS, BANK)
    return Crossflow(velocity=velocity, pitch_normal=0.06033, pitch_parallel=0.05207, rows=4)


def test_bessel_efficiency_matches_ht():
    m = np.sqrt(2 * 58 / (200 * 0.00038))
    wanted = ht.fin_efficiency_Kern_Kraus(0.0254, 0.05715, 0.00038, 200, 58)
    assert fins.annular_efficiency(m, 0.0127, 0.028575) == pytest.approx(wanted, rel=1e-10)


def test_the_thick_series_gives_the_reference_value():
    assert fins.thick_annular_efficiency(0.12, 8, 10) == pytest.approx(0.827424447, rel=1e-7)


def test_briggs_young_matches_ht_once_its_fin_efficiency_is_put_back():
    assert bank.narrowing(CHANNELS, BANK) == pytest.approx(BANK.A_min / (20 * 3 * 0.06033))
    (h,) = BriggsYoung().h(CHANNELS, AirState(AIR, 0, flow(21.56)))
    assert h == pytest.approx(72.730, abs=1e-3)
    eta = ht.fin_efficiency_Kern_Kraus(0.0254, BANK.fin_diameter, 0.000406, 205, h)
    theirs = ht.h_Briggs_Young(
        21.56,
        BANK.A,
        BANK.A_min,
        BANK.A_increase,
        BANK.A_fin,
        BANK.A_tube_showing,
        0.0254,
        BANK.fin_diameter,
        0.000406,
        BANK.bare_length,
        1.161,
        1007,
        1.85e-5,
        0.0263,
        205,
    )
    assert h * (eta * BANK.A_fin + BANK.A_tube_showing) / BANK.A_bare_tube == pytest.approx(theirs)


def test_pressure_drop_matches_ht_on_its_own_geometry():
    share = bank.narrowing(CHANNELS, BANK)
    theirs = ht.dP_ESDU_high_fin(
        21.56, BANK.A_min, BANK.A_increase, share, 0.0254, 0.05207, 0.06033, 4, 1.161, 1.85e-5
    )
    assert bank.pressure_drop(CHANNELS, flow(21.56), AIR) == pytest.approx(theirs, rel=1e-3)


def test_briggs_young_warns_only_outside_its_range():
    def warned(rate):
        return [
            d for d in BriggsYoung().doubts(CHANNELS, AirState(AIR, 0, flow(rate))) if "Briggs" in d
        ]

    assert not warned(8)
    assert "(range 1000 to 8000)" in warned(40)[0]


def test_still_air_is_the_cited_nusselt_number():
    air, scale = air_at(320.0, 101325.0), 0.0254 + 0.0159
    nusselt = 0.24 * (air.rayleigh(40, scale) * BANK.bare_length / 0.0254) ** (1 / 3)
    assert StillAir().h(CHANNELS, AirState(air, 40, None)) == pytest.approx(
        nusselt * air.conductivity / scale
    )


def test_air_matches_the_textbook_at_300_kelvin():
    air = air_at(300.0, 101325.0)
    assert (air.viscosity, air.conductivity, air.prandtl) == pytest.approx(
        (15.89e-6, 0.0263, 0.707), rel=0.01
    )


@pytest.mark.parametrize(
    "fin, nemati, circle", [((0.5, 1, 3, 2), 0.7787, 0.7895), ((0.3, 1, 6, 1.5), 0.7268, 0.8307)]
)
def test_ellipse_hand_methods(fin, nemati, circle):
    assert (ellipse.nemati(*fin), ellipse.equal_area_circle(*fin)) == pytest.approx(
        (nemati, circle), abs=1e-4
    )


def test_sectors_of_a_circle_are_exact():
    assert ellipse.sectors(0.7, 1, 3, 3) == pytest.approx(fins.annular_efficiency(0.7, 1, 3))


def test_the_rules_give_abouds_tables_apart_from_two_misprints():
    lengths = rules.shared_lengths(22, aboud.DROPS)
    assert np.flatnonzero(np.abs(lengths - aboud.LENGTHS_CM) > 0.02).tolist() == [1]
    thicknesses = rules.station_thicknesses(np.full(11, 3.0), aboud.KELVIN)
    assert np.argwhere(np.abs(thicknesses - aboud.THICKNESSES_MM) > 0.06).tolist() == [[8, 5]]
    root, tip = rules.straight_taper(thicknesses)
    assert (root + tip) / 2 == pytest.approx(3)
    assert (root > tip).all()
