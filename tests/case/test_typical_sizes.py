"""A catalogue's words for fins, and sheets whose waves or louvres have no sizes."""

import re

import pytest

import finarray
from finarray.case.warnings.slips import warnings_of
from finarray.case.write_back import with_design_of
from finarray.geometry.stacked.fin_types import Louvred, Wavy
from finarray.output.text.data_sheet import Sheet
from finarray.physics.outside.air_report import out_of_range
from finarray.physics.outside.air_side import air_side_of
from tests.support import COIL, changed, model_of, solve


@pytest.mark.parametrize(
    "ours, words",
    [
        ("wavy", ["rippled", "Corrugated", "sine wave", "Sine-Wave Fins", "herringbone"]),
        ("louvred", ["louvered", "louver fin", "Louvred plate fins"]),
        ("plain", ["flat", "flat plate", "smooth"]),
    ],
)
def test_catalogue_words(ours, words):
    assert {finarray.load_case(changed(COIL, fins__type=w)).fins.type for w in words} == {ours}


def test_a_surface_that_has_no_correlation_is_not_taken_for_another():
    with pytest.raises(finarray.InputError, match="'lanced' is not one of"):
        finarray.load_case(changed(COIL, fins__type="lanced"))


def sizes_out_of_range(model):
    warnings = " ".join(out_of_range(air_side_of(model), 50.0))
    return re.findall("wave height|wave length|angle|louvre height|louvre pitch", warnings)


@pytest.mark.parametrize(
    "given",
    [
        {"type": "wavy"},
        {"type": "wavy", "wave_height": "0.6 mm"},
        {"type": "wavy", "wave_length": "16 mm"},
        {"type": "louvred"},
        {"type": "louvred", "louvre_pitch": "3.7 mm"},
    ],
)
def test_assumed_sizes_lie_inside_the_correlations_data(given):
    model = model_of(changed(COIL, fins=COIL["fins"] | given))
    assert model.geometry.fin_type.sizes_assumed
    assert sizes_out_of_range(model) == []
    too_large = {key: "20 mm" for key in ("wave_length", "louvre_pitch") if key in given}
    if too_large:
        assert sizes_out_of_range(model_of(changed(COIL, fins=COIL["fins"] | given | too_large)))


def test_sizes_that_are_given_are_kept():
    wavy = changed(COIL, fins__type="wavy", fins__wave_height=0.001, fins__wave_length=0.008)
    assert model_of(wavy).body.fin_type == Wavy(0.001, 0.008, sizes_assumed=False)
    assert list(warnings_of(finarray.load_case(wavy))) == []
    louvred = changed(COIL, fins__type="louvred", fins__louvre_height=0.0011)
    assert model_of(louvred).body.fin_type == Louvred(0.0011, 0.0024, sizes_assumed=True)


def test_assumed_sizes_are_never_shown_or_stored_as_given():
    case = changed(COIL, fins__type="rippled", mesh__tolerance=0.01)
    with pytest.warns(finarray.ResultWarning) as issued:
        result = solve(case)
    told = "fins.wave_height as 1.3 mm and fins.wave_length as 11 mm"
    assert any(told in str(w.message) and "range is wider" in str(w.message) for w in issued)
    assert "waves 1.3 mm high and 11 mm long (assumed)" in str(result)
    sheet = Sheet(result, result.solved_case).whole()
    assert "long (assumed)" in str(sheet.construction) and "was not given" in str(sheet.notes)
    design = with_design_of(finarray.load_case(case), model_of(case)).to_dict()
    assert model_of(design).body.fin_type.sizes_assumed
