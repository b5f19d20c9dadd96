"""What a user is told after the usual slips in typing a search of the whole part."""

import pytest

import finarray
from tests.part.support import BONNET, DISC, SINK, between, faults_of, search
from tests.support import changed, solve

LENGTHS = {"length": between(0.005, 0.06)}


@pytest.mark.parametrize(
    "case, hint",
    [
        (
            search(BONNET, "min-mass", LENGTHS, {"probes": {"packing": "390 K"}}),
            "say which end it is, as in {max: 390 K}",
        ),
        (BONNET | {"probes": {"packing": [0.2, 0.011]}}, "are they swapped?"),
        (
            SINK | {"operating_points": {"fast": {"outside.velocity": 3}}},
            "did you mean crossflow.velocity or duct.velocity?",
        ),
        (SINK | {"sweep": {"limits.total_mass": [1]}}, "did you mean optimize.limits?"),
        (DISC | {"tolerances": {"fins.thickness": 0.1}}, "without a unit it is read as 0.1 m"),
    ],
)
def test_the_error_says_what_was_probably_meant(case, hint):
    assert hint in faults_of(case)


def test_a_bare_tolerance_is_shown_with_its_unit():
    assert solve(DISC, tolerances={"fins.thickness": 1e-4}).sensitivities[0].tolerance == "0.0001 m"


def test_grams_typed_without_their_unit_draw_a_warning():
    with pytest.warns(finarray.ResultWarning, match="total_mass is 40 kg; if g was meant"):
        finarray.solve(search(SINK, "min-temperature", LENGTHS, {"total_mass": 40}))


def test_the_tolerances_are_told_for_the_probe_whose_limit_sizes_the_part():
    case = changed(BONNET, fins__count=2, tolerances={"outside.h": "10 %"})
    limit = {"probes": {"packing": {"max": "420 K"}}}
    best = finarray.optimize(search(case, "min-mass", LENGTHS, limit))
    assert "K in the temperature at packing" in str(best)
