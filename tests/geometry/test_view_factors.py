import numpy as np
import pytest

from finarray.geometry.finned.exchange import ExchangeWeights
from finarray.geometry.stacked.radiation.view_factors import SectionViews


def exchange_areas(corners, width):
    return SectionViews(corners, width).exchange


def outline(corners, pieces):
    """Facets that shrink toward each corner."""
    corners, s = (
        np.array(corners, dtype=float),
        np.sin(np.linspace(0, np.pi / 2, pieces + 1)[:-1, None]) ** 2,
    )
    return np.vstack([*(a + s * (b - a) for a, b in zip(corners, corners[1:])), corners[-1]])


def between(exchange, pieces):
    """Exchange areas between whole sides."""
    sides = len(exchange.area) // (3 * pieces)
    return exchange.shared.toarray().reshape(sides, 3 * pieces, sides, 3 * pieces).sum(axis=(1, 3))


GROOVE = [(3, 0), (1, 0), (1, 2), (3, 2)]
STEPS = [
    (1, 0),
    (3, 0),
    (3, 0.3),
    (1, 0.4),
    (1, 1),
    (2, 1),
    (2, 1.2),
    (1, 1.2),
    (1, 2),
    (4, 2.2),
    (1, 2.4),
]


@pytest.mark.parametrize("width", [None, 1.0])
def test_reciprocity_and_sums(width):
    exchange = exchange_areas(outline(STEPS, 12), width)
    assert abs(exchange.shared - exchange.shared.T).max() < 1e-14
    seen = exchange.shared.sum(axis=1) / exchange.area
    assert seen.min() >= 0 and 0.5 < seen.max() < 1
    assert seen + exchange.sky / exchange.area == pytest.approx(1)


def test_a_nearly_closed_cavity_sums_to_one_by_itself():
    exchange = exchange_areas(outline([(3, 0), (1, 0), (1, 0.01), (3, 0.01)], 40), None)
    assert np.abs(exchange.sky / exchange.area)[60:120].max() < 2e-4


def test_a_flat_groove_follows_the_crossed_strings():
    areas = between(exchange_areas(outline(GROOVE, 12), 1.0), 12)
    assert (areas[0, 2], areas[0, 1]) == pytest.approx((8**0.5 - 2, 2 - 2**0.5), rel=1e-4)


def test_annuli_round_a_tube_follow_the_coaxial_cylinders():
    # For radii 1 and 3 and length 10 the outer cylinder sees 0.288 of the inner and 0.503 of
    # itself (ANSYS verification case VM227). The open rim of our groove is that cylinder.
    exchange = exchange_areas(outline([(3, 0), (1, 0), (1, 10), (3, 10)], 24), None)
    sky, rim = exchange.sky.reshape(3, -1).sum(axis=1), 2 * np.pi * 3 * 10
    assert (sky[1] / rim, 1 - sky.sum() / rim) == pytest.approx((0.288, 0.503), abs=6e-4)


def test_parallel_discs_follow_their_closed_form():
    exchange = exchange_areas(outline([(1, 0), (1e-7, 0), (1e-7, 1), (1, 1)], 16), None)
    assert between(exchange, 16)[0, 2] / np.pi == pytest.approx((3 - 5**0.5) / 2, rel=1e-4)


def test_a_flat_section_sees_the_sky_through_its_hull():
    hull = np.array([(1, 0), (3, 0), (4, 2.2), (1, 2.4)])
    sky = exchange_areas(outline(STEPS, 24), 1.0).sky.sum()
    assert sky == pytest.approx(np.hypot(*np.diff(hull, axis=0).T).sum(), rel=1e-4)


def fins(lengths, pieces=6):
    """Fins 0.1 thick, at a pitch of 0.5, on a tube of radius 1."""
    corners = []
    for number, length in enumerate(lengths):
        low, high = 0.5 * number + 0.2, 0.5 * number + 0.3
        corners += [(1, 0.5 * number), (1, low), (1 + length, low), (1 + length, high), (1, high)]
    return outline([*corners, (1, 0.5 * len(lengths))], pieces)


@pytest.mark.parametrize("width", [None, 1.0])
def test_an_endless_contour_sees_the_sky_as_the_middle_of_a_long_one_does(width):
    endless = SectionViews(fins([2, 0.7]), width, endless=True).exchange
    long = exchange_areas(fins([2, 0.7] * 5), width)
    assert endless.sky == pytest.approx(long.sky.reshape(5, -1)[2], abs=1e-9)


def test_a_fin_of_nearly_no_height_hides_nothing():
    with_it = exchange_areas(fins([2, 1e-7, 2], 12), None)
    corners = [(1, 0), (1, 0.2), (3, 0.2), (3, 0.3), (1, 0.3), (1, 1.2), (3, 1.2), (3, 1.3)]
    without = exchange_areas(outline([*corners, (1, 1.3), (1, 1.5)], 12), None)
    assert with_it.sky.sum() == pytest.approx(without.sky.sum(), rel=1e-5)


@pytest.mark.parametrize("width, endless", [(None, False), (1.0, False), (None, True)])
@pytest.mark.parametrize(
    "lengths",
    [[2, 2, 2, 2], [2, 0.8, 1.9, 1], [2, 1e-4, 1.5, 3], [3, 1, 1, 2.5]],
    ids=["equal", "between taller ones", "nearly no height", "level tips in a hollow"],
)
def test_a_small_move_changes_the_exchange_as_if_all_of_it_were_found_again(
    lengths, width, endless
):
    views = SectionViews(fins(lengths), width, endless)
    of_area, left, right = np.random.default_rng(0).uniform(1, 2, (3, len(views.exchange.area)))
    weights = ExchangeWeights(of_area, -left[None], right[None])

    def total(corners):
        area, shared, _ = SectionViews(corners, width, endless).exchange
        return of_area @ area - left @ shared @ right

    for step in 1e-6 * np.eye(4):
        up, down = fins(lengths + step), fins(lengths - step)
        found = views.change_in(weights, up) - views.change_in(weights, down)
        assert found == pytest.approx(total(up) - total(down), rel=1e-4)
