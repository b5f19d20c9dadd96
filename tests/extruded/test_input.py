"""What is refused in an extrusion's case, and the ways in which people type one."""

import pytest

import finarray
from tests.extruded.support import sink, sunflower
from tests.part.support import faults_of
from tests.support import SMALL

A, B = ({"name": name, "power": 5, "size": [0.01, 0.01]} for name in "AB")
STILL = {"still_air": True}


@pytest.mark.parametrize(
    "case, words",
    [
        (sink(sources=[A | {"at": [0.027, 0]}]), "sources.A: overhangs the base by 2 mm across"),
        (sink(sources=[A | {"at": [0, -0.021]}]), "sources.A: overhangs the base by 1 mm along"),
        (sink(sources=[A | {"size": [10, 15]}]), "a bare number is metres"),
        (sink(sources=[A, B | {"at": [0.007, 0]}]), "sources.B: overlaps A by 3 mm"),
        (sink(sources=[A, B]), "give each its place"),
        (sink(sources=[A, A | {"at": [0.02, 0]}]), "A"),
        (sink(sources=[A | {"diameter": 0.01}]), "only one of"),
        (sink(sources=[{"size": [0.01, 0.01]}]), "power: is missing"),
        (sink(sources=[A | {"power": "-5 W"}]), "sources.A.power"),
        (sink(sources=[A | {"max_temperature": "20 °C"}]), "no junction can be colder"),
        (sink(sources=[{"power": 1, "diameter": 0.001}] * 101), "limit of 100 devices"),
        (sink(sources="Q1"), "expected a list of devices"),
        (sunflower(sources=[A | {"at": [0.01, 0]}]), "overhangs the end of the rod"),
        (sink() | {"inside": {"power": 5}}, "only one of inside and sources"),
        (sink(fins={"count": 501, "height": 0.01, "thickness": 1e-5}), "limit of 500"),
        (sink(fins={"count": 50, "height": 0.01, "thickness": 0.002}), "fins"),
        (sunflower(tube={"outer_radius": 0.002, "length": 0.04}), "do not fit round a tube"),
        (sink({"crossflow": {"velocity": 2}}), "give outside.duct or outside.wind"),
        (sink({"duct": {"velocity": 2, "volume_flow": 0.01}}), "only one of"),
        (sink({"duct": {"velocity": 2}}, fins=None), "needs fins"),
        (sink(STILL | {"orientation": "horizontal"}), "or fins-up if it is level"),
        (sink({"duct": {"fan_curve": "fan.csv"}}), "write {file: fan.csv}"),
        (sink(STILL | {"emissivity": "anodised"}), "about 0.85 for anodised"),
        (sunflower(STILL), "rated only upright"),
        (
            SMALL | {"outside": {"temperature": "300 K", "duct": {"velocity": 2}}},
            "needs an extrusion",
        ),
    ],
)
def test_a_fault_is_refused_with_its_place_and_its_cause(case, words):
    assert words in faults_of(case)


def test_devices_may_touch_each_other_and_the_edges():
    devices = [A | {"at": [0.025, 0.02]}, B | {"at": [0.015, 0.02]}]
    assert len(finarray.solve(sink(sources=devices)).sources) == 2


def test_a_hundred_devices_are_rated_and_the_summary_stays_short():
    places = [(0.006 * i - 0.027, 0.005 * j - 0.0225) for i in range(10) for j in range(10)]
    result = finarray.solve(
        sink(sources=[{"power": 0.3, "size": [0.004, 0.003], "at": at} for at in places])
    )
    assert result.heat_rate_W == pytest.approx(30) and "Other junctions: 96 more" in str(result)


@pytest.mark.parametrize(
    "typed",
    [
        {"A": {"power": "5 W", "size": "10 x 10 mm", "resistance": "0.5 °C/W"}},
        {"Name": "A", "Power": "5W", "size": "1 cm × 1 cm", "resistance": "0.9 °F/W"},
    ],
)
def test_a_device_means_the_same_however_it_is_typed(typed):
    (found,) = finarray.load_case(sink(sources=typed)).sources.items()
    assert found[0] == "A"
    assert (found[1].power, *found[1].size, found[1].resistance) == pytest.approx(
        (5, 0.01, 0.01, 0.5)
    )


def test_a_fan_that_cannot_meet_the_sink_is_refused():
    with pytest.raises(finarray.InputError, match=r"outside\.duct\.fan_curve"):
        finarray.solve(sink({"duct": {"fan_curve": [[0, 5000], [1e-4, 4900]]}}))


def test_a_key_that_does_nothing_draws_a_warning():
    result = finarray.solve(sink({"duct": {"velocity": 2, "fans": 2}, "orientation": "fins-up"}))
    assert sum("has no effect" in warning for warning in result.warnings) == 2
