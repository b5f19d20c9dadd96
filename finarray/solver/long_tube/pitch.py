"""One pitch of an endless tube, solved at a few temperatures and interpolated between them."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev

from finarray.common import Array, required
from finarray.meshing.blocks import BlockMesh
from finarray.model.long_tube import LongTube
from finarray.model.model import Model
from finarray.runtime.parallel import alone
from finarray.solver.boundaries.inside_film import InsideFilm
from finarray.solver.fem.problem import Problem
from finarray.solver.long_tube.feed import Feed
from finarray.solver.results.balance import Balance
from finarray.solver.results.sampling import highest
from finarray.solver.scales import typical_excess
from finarray.solver.setup import layout_of, problem_on

_OPEN_AT_ONCE = 8  # problems, each of which holds some communicators


class Figures(NamedTuple):
    """Of one pitch: numbers, or arrays of them. The first four are in watts for each metre."""

    heat: Array
    radiated: Array
    fin_heat: Array
    ideal: Array
    root_theta: Array
    tip_theta: Array
    outer_theta: Array
    peak_theta: Array
    lowest_theta: Array


@dataclass(frozen=True)
class Response:
    """The figures as polynomials in the mean theta of the bore, with straight lines beyond."""

    middle: float
    half_range: float
    coefficients: Array  # Chebyshev's, with a column for each figure
    # A stronger film evens out the bore's temperature within the pitch, which lets slightly more
    # heat through at the same mean. This gives that factor, from ln(conductance).
    evening: chebyshev.Chebyshev | None
    outer_area: float  # for each metre
    mean_h: float
    fin_h: float
    fouled_h: float
    cells: int
    unknowns: int

    def under(self, conductance: float) -> Self:
        """The response where the inside has this one conductance."""
        if not self.evening:
            return self
        coefficients = self.coefficients.copy()
        coefficients[:, :4] *= self._factor(np.array(conductance))
        return replace(self, coefficients=coefficients, evening=None)

    def _factor(self, conductance: Array) -> Array:
        evening = required(self.evening)
        return evening(np.clip(np.log(conductance), *evening.domain))

    def at(self, theta: Array, conductance: Array | None = None) -> tuple[Figures, Figures]:
        """The figures, and their derivatives by theta."""
        x = (theta - self.middle) / self.half_range
        within = np.clip(x, -1, 1)
        slopes = chebyshev.chebval(within, chebyshev.chebder(self.coefficients))
        values = chebyshev.chebval(within, self.coefficients) + slopes * (x - within)
        if self.evening and conductance is not None:
            factor = self._factor(conductance)
            values[:4], slopes[:4] = values[:4] * factor, slopes[:4] * factor
        return Figures(*values), Figures(*slopes / self.half_range)


class Pitches:
    """The meshed pitches of one level, kept open for a while. Close it.

    Their meshes are laid out for the tube `like`, so that the answers change smoothly as a search
    moves away from it.
    """

    def __init__(self, like: LongTube, level: int) -> None:
        self.level = level
        self._layouts = [layout_of(one_pitch(like, zone), level) for zone in like.zone_numbers]
        self._open: dict[tuple[int, bytes], Problem] = {}
        self._known: dict[object, Response] = {}

    def response(self, tube: LongTube, zone: int, feed: Feed, mean: float) -> Response:
        """`mean` is the whole tube's mean inside theta, which h in still air follows."""
        piece = one_pitch(tube, zone)
        shape = zone, piece.design.key()
        key = shape, feed.flux, feed.conductance, feed.least_conductance, mean
        if key not in self._known:
            if shape not in self._open:
                if len(self._open) == _OPEN_AT_ONCE:
                    self._open.pop(next(iter(self._open))).close()
                mesh = BlockMesh(piece.finned, piece.design, self._layouts[zone])
                self._open[shape] = problem_on(piece, mesh, alone())
            if len(self._known) > 1000:
                self._known.clear()
            self._known[key] = _sampled(self._open[shape], tube, feed, mean, self.level)
        return self._known[key]

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def one_pitch(tube: LongTube, zone: int) -> Model:
    """Under a uniform inside that stands for the tube's own."""
    excess = typical_excess(tube.model)
    return tube.piece([zone], Feed.of(tube.model, 0.9 * excess).uniform(excess), endless=True)


def _drives(model: Model, feed: Feed, count: int) -> Array:
    """The fluid's thetas, or the fluxes, at which to solve: Chebyshev's points on their range."""
    if not feed.profile:
        low, high = sorted([0.3 * feed.flux, (1.02 if model.draws_heat else 1.7) * feed.flux])
        high = high if feed.flux else 1.0
    elif feed.duct:
        low, high = np.subtract(model.given_temperatures, feed.ambient)
    else:  # a little wider, since conduction along the wall moves the bore's temperature
        spare = 0.1 * abs(typical_excess(model))
        coldest, hottest = feed.profile.extremes
        low, high = max(coldest - spare, coldest / 2) - feed.ambient, hottest + spare - feed.ambient
    return low + (high - low) * (1 + chebyshev.chebpts2(count)) / 2


def _sampled(problem: Problem, tube: LongTube, feed: Feed, mean: float, level: int) -> Response:
    pitch = problem.design.span_on(problem.model.finned.base.length)
    thetas: list[float] = []

    def solved(drive: float, conductance: float) -> tuple[float, Balance]:
        problem.inside.set_uniform(drive)
        if isinstance(problem.inside, InsideFilm):
            problem.inside.set_conductance(conductance)
        problem.solve(warm=bool(thetas), held_mean=mean)
        problem.remove_round_off()
        return problem.assembly.inside_mean(problem.theta), Balance(problem)

    # Where all of the tube has one drive, the middle sample is the answer.
    alike = feed.profile and feed.profile.uniform and not feed.duct and len(tube.zone_numbers) == 1
    count = 2 if problem.linear else 3 + 2 * (level // 2) if alike else 5 + 2 * level
    drives, rows = _drives(tube.model, feed, count), []
    for drive in drives:
        theta, balance = solved(drive, feed.conductance)
        sums = balance.cells
        watts = (
            balance.heat,
            sums["radiated"].sum(),
            balance.by_fin(balance.by_cell).sum(),
            balance.ideal.sum(),
        )
        means = [balance.mean_theta(surface).sum() for surface in ("root", "tip")]
        extremes = highest(problem.space, problem.theta), -highest(problem.space, -problem.theta)
        outer_theta = sums["outer_theta"].sum() / sums["outer_area"].sum()
        thetas.append(theta)
        rows.append([*np.divide(watts, pitch), *means, outer_theta, *extremes])
    middle, half_range = (thetas[-1] + thetas[0]) / 2, (thetas[-1] - thetas[0]) / 2
    x = (np.array(thetas) - middle) / half_range
    coefficients = chebyshev.chebfit(x, np.array(rows), min(len(x) - 1, 12))

    evening = None
    if feed.duct and feed.conductance > feed.least_conductance * (1 + 1e-9):
        ends = np.log([feed.least_conductance, feed.conductance])
        logs = ends[0] + np.ptp(ends) * (1 + chebyshev.chebpts2(4 + level)) / 2
        drive, factors = drives[np.abs(np.array(rows)[:, 0]).argmax()], []
        for log in logs:
            theta, weaker = solved(drive, np.exp(log))
            usual = chebyshev.chebval((theta - middle) / half_range, coefficients[:, 0])
            factors.append(weaker.heat / pitch / usual)
        evening = chebyshev.Chebyshev.fit(logs, factors, len(logs) - 1)
    return Response(
        middle=middle,
        half_range=half_range,
        coefficients=coefficients,
        evening=evening,
        outer_area=sums["outer_area"].sum() / pitch,
        mean_h=sums["h"].sum() / sums["outer_area"].sum(),
        fin_h=balance.h.sum(),
        fouled_h=balance.fouled_h.sum(),
        cells=len(problem.grid.cells),
        unknowns=problem.space.unknowns,
    )
