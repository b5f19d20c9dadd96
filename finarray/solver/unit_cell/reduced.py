"""A linear piece of tube, solved once and then known for any h inside and out.

Its equations are (K + h M_faces + h_tip M_tips + U M_bore) theta = U M_bore 1. They are factorised
at one anchor. Repeated solves with that factor give the directions in which theta moves with the
three coefficients, and Galerkin's method in those few directions then gives it for any others.

The anchors lie on a fixed lattice, or at an h that was given, so an answer never depends on what
was solved before it.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import BoreProfile, FluidBehindFilm
from finarray.conditions.outside import Correlated, GivenH, Outside
from finarray.geometry.meshing.grid import Side
from finarray.model.model import Model
from finarray.physics.outside.air_side import air_side_of
from finarray.records.fields import SampledField
from finarray.runtime.parallel import alone
from finarray.solver.boundaries.inside_film import InsideFilm
from finarray.solver.fem.problem import Problem
from finarray.solver.fem.space import assembled, new_vector
from finarray.solver.fem.weights import as_on_faces
from finarray.solver.results.sampling import highest, sample, values_at_samples
from finarray.solver.scales import wet_decay
from finarray.solver.setup import DEGREE, layout_of, mesh_of, problem_on

KEPT = 12  # pieces, between ratings
_LARGEST_KEPT = 60_000  # unknowns
_LOOSE = 1e-3  # from this tolerance on, quadratic elements are the cheaper for thin plates
_FACES, _TIPS, _BORE = range(3)
# Each direction is the reply to one coefficient, acting on an earlier direction.
_DIRECTIONS = (
    (0, _FACES),
    (0, _BORE),
    (0, _TIPS),
    (1, _FACES),
    (2, _BORE),
    (1, _BORE),
    (4, _FACES),
)

_kept: dict[object, "ReducedPiece"] = {}


class FilmCoefficients(NamedTuple):
    """The h [W/(m² K)] on the outer faces, on the fins' tips and in the bore."""

    faces: float
    tips: float
    bore: float

    def fouled(self, fouling: float) -> "FilmCoefficients":
        """Return them with this fouling [m² K/W] outside. The bore's has its own already."""
        faces, tips = (h / (1 + fouling * h) for h in self[:2])
        return FilmCoefficients(faces, tips, self.bore)


def films_of(piece: Model, mean: float) -> FilmCoefficients | None:
    """Return a piece's film coefficients, or None if a `ReducedPiece` cannot stand for it.

    For that it has to be linear, lie behind a film, and have one h on all of its faces. `mean` is
    the whole tube's mean inside temperature above the air's [K].
    """
    body, outside = piece.body, piece.outside
    tabulated = not all(
        isinstance(m.conductivity, float) for m in (body.fin_metal, body.wall_metal)
    )
    if (
        tabulated
        or outside.radiation
        or piece.h_varies_over_fins
        or not isinstance(piece.inside, FluidBehindFilm)
    ):
        return None
    if isinstance(outside.convection, Correlated):
        side = air_side_of(piece)
        faces, rims = side.convection.h_by_gap(
            mean if side.air.follows_temperature else side.convection.likely_excess
        )
        if max(np.ptp(faces), np.ptp(rims)) > 1e-9 * faces[0]:
            return None
        h, rim = float(faces[0]), float(rims[0])
    else:
        h = rim = required(outside.given_h)
    tips = 0.0 if outside.insulated_tips else rim if outside.h_tip is None else outside.h_tip
    return FilmCoefficients(h, tips, piece.inside.conductance) if h else None


def reduced(piece: Model, level: int, films: FilmCoefficients, wet: bool = False) -> "ReducedPiece":
    """Return the reduced model of a piece, for coefficients near `films`. The latest are kept."""
    convection = piece.outside.convection
    faces, tips, bore = films.fouled(piece.outside.fouling)
    if isinstance(convection, Correlated):  # the ends of its range share the anchor of its middle
        factor = required(convection.estimate).factor
        middle = FilmCoefficients(films.faces / factor, films.tips / factor, bore)
        faces, tips = (_on_lattice(h, 2) for h in middle.fouled(piece.outside.fouling)[:2])
    anchor = FilmCoefficients(faces, tips, _on_lattice(bore, 8))
    body = replace(piece.body, base=replace(piece.body.base, whole_length=None))
    degree = 2 if body.plate and body.thin and piece.tolerance >= _LOOSE else DEGREE
    water = piece.water_left_out if wet else None
    layout = piece.meshed_like and layout_of(piece, level)
    key = repr(body), piece.design.key, level, degree, anchor, wet, wet_decay(water), layout
    if key in _kept:
        _kept[key] = _kept.pop(key)
        return _kept[key]
    outside = Outside(300.0, GivenH(anchor.faces), h_tip=anchor.tips)
    inside = FluidBehindFilm(BoreProfile.constant(301.0), anchor.bore)
    model = Model(body, piece.design, inside, outside, piece.tolerance, water_left_out=water)
    model = model.changed(meshed_like=piece.meshed_like)
    with problem_on(model, mesh_of(model, level), alone(), degree) as problem:
        made = ReducedPiece(problem, anchor, 4 + 2 * level if wet else 0)
    if made.space.unknowns <= _LARGEST_KEPT:
        if len(_kept) == KEPT:
            del _kept[next(iter(_kept))]
        _kept[key] = made
    return made


def forget() -> None:
    """Drop the reduced pieces that are kept between ratings."""
    _kept.clear()


def _on_lattice(value: float, base: int) -> float:
    """Return the whole power of `base` that is nearest to a value, or 0 for 0."""
    return float(base) ** round(math.log(value, base)) if value else 0.0


class ReducedPiece:
    """A linear piece of tube, solved for any film coefficients in a few basis vectors.

    Its thetas are those under a fluid at theta = 1, in air at 0. Coefficients include any fouling.
    A solution is given by its `weights` on the basis. There are `for_water` further vectors, with
    which to follow a line between wet and dry.
    """

    def __init__(self, problem: Problem, anchor: FilmCoefficients, for_water: int) -> None:
        self.space, self._anchor = problem.space, anchor
        assembly, facets = problem.assembly, self.space.facets
        faces = facets[Side.FACE].reshape(-1, 2)
        on_fins = faces[problem.grid.fin[self.space.cell[faces[:, 0]]] >= 0].ravel()
        vector, none = new_vector(self.space.V), {side: rows[:0] for side, rows in facets.items()}

        def form(name: str, side: Side, rows: Any) -> Any:
            return assembly.form_on(np.empty(0, dtype=np.intp), none | {int(side): rows}, name)

        # Each node's part of the area of these surfaces.
        surfaces = {side.name.lower(): facets[side] for side in Side} | {"fin": on_fins}

        def over(surface: str, bound: Any) -> Array:
            with as_on_faces(assembly, surface in ("face", "fin")):
                return assembled(bound, vector).copy()

        weights = {
            name: over(name, form("inside_weights", Side.INSIDE, rows))
            for name, rows in surfaces.items()
        }
        self._weights, self.areas = (
            weights,
            {name: float(each.sum()) for name, each in weights.items()},
        )

        # With no fluid and a unit film, the residual on any facets is M theta.
        problem.equations.linearise()
        film = problem.boundary(InsideFilm)
        film.set_uniform(0.0)
        film.set_conductance(1.0)
        masses = {s: form("residual", Side.INSIDE, surfaces[s]) for s in ("face", "tip", "inside")}

        def acted_on(theta: Array) -> Array:
            problem.theta[:] = theta
            return np.array([over(*each) for each in masses.items()])

        # The constant comes first, so that the heat balances exactly. K takes it to nothing.
        by_films = [np.array([weights[name] for name in ("face", "tip", "inside")])]
        basis, loads = [np.ones(self.space.owned)], [np.array(anchor) @ by_films[0]]
        self._add(basis, loads, problem, weights["inside"])
        by_films.append(acted_on(basis[-1]))
        found = [1]
        further = tuple((len(_DIRECTIONS) + each, _FACES) for each in range(for_water))
        for earlier, which in _DIRECTIONS + further:
            if anchor[which] and self._add(basis, loads, problem, by_films[found[earlier]][which]):
                by_films.append(acted_on(basis[-1]))
            found.append(len(basis) - 1)
        self._basis = np.array(basis)
        self._matrix = self._basis @ np.array(loads).T
        self._masses = np.einsum("in,jkn->kij", self._basis, np.array(by_films), optimize=True)
        self._integrals = {name: self._basis @ each for name, each in weights.items()}

    @staticmethod
    def _add(basis: list[Array], loads: list[Array], problem: Problem, load: Array) -> bool:
        """Add the anchor's solution for this load to the basis, made orthogonal to the rest.

        Returns False, and adds nothing, if the basis holds that solution already.
        """
        size = float(np.linalg.norm(load))
        for _ in range(
            2
        ):  # the load is cleared before the solve, so that no round-off is magnified
            for known, its_load in zip(basis, loads):
                load = load - its_load * (known @ load) / (known @ its_load)
        if len(basis) > 1 and not np.linalg.norm(load) > 1e-7 * size:
            return False
        theta = problem.equations.solve_transposed(load)
        scale = math.sqrt(abs(theta @ load)) or 1.0
        basis.append(theta / scale)
        loads.append(load / scale)
        return True

    def _with(self, films: FilmCoefficients) -> Array:
        """Return the reduced matrix for these coefficients."""
        return self._matrix + np.tensordot(np.subtract(films, self._anchor), self._masses, 1)

    def solve(self, films: FilmCoefficients) -> Array:
        """Return the solution for these coefficients, as weights on the basis."""
        return np.linalg.solve(self._with(films), films.bore * self._integrals["inside"])

    def at_nodes(
        self, weights: Array, films: FilmCoefficients
    ) -> tuple[Array, Array, Array, Array, Any]:
        """Return the first five fields of a `DryPitch`, for this solution."""
        areas, replies = self._weights, np.linalg.solve(self._with(films), self._basis)
        whole, fin = (films.faces * areas[s] + films.tips * areas["tip"] for s in ("face", "fin"))
        theta, bore = weights @ self._basis, areas["inside"]
        return theta, whole, fin, bore, lambda watts: (self._basis @ watts) @ replies

    def integral(self, weights: Array, surface: str) -> float:
        """Return ∫ theta dA over "inside", "face", "fin" (the fins' faces), "tip" or "root"."""
        return float(self._integrals[surface] @ weights)

    def mean(self, weights: Array, surface: str) -> float:
        """Return the mean theta over a surface that is named as for `integral`."""
        return self.integral(weights, surface) / (self.areas[surface] or np.inf)

    def heat(self, weights: Array, films: FilmCoefficients) -> float:
        """Return the watts given off, for each kelvin from the fluid to the air."""
        return films.faces * self.integral(weights, "face") + films.tips * self.integral(
            weights, "tip"
        )

    def extremes(self, weights: Array) -> tuple[float, float]:
        """Return the lowest theta and the highest."""
        theta = weights @ self._basis
        return -highest(self.space, -theta, 16), highest(self.space, theta, 16)

    @cached_property
    def _samples(self) -> dict[int, SampledField]:
        return {}

    def sampled(self, weights: Array, fluid: float, air: float, room: int) -> SampledField:
        """Return the field to draw, between a fluid and air at these kelvin.

        `room` is passed on to `sample`.
        """
        kelvin = air + (fluid - air) * (weights @ self._basis)
        if room not in self._samples:
            self._samples[room] = sample(self.space, kelvin, room)
        values = {"temperature_K": values_at_samples(self.space, kelvin, room)}
        return replace(self._samples[room], values=values)
