"""The view between two rings of a body of revolution, integrated round the axis in closed form.

Both rings lie on the body's contour. The first is at radius r, and the second lies d_r further out
and d_z further along the axis. The part of one that a point of the other can see is one arc, from
azimuth 0 to some limit. That limit is given throughout as its versine, 1 - cos(azimuth), which is
2 if the whole ring shows. docs/theory/radiation.md derives the integral.
"""

from typing import NamedTuple

import numpy as np

from finarray.common import Array, Indices

NO_CONE = -1


class Cones(NamedTuple):
    """A contour's straight stretches, each of which sweeps out a cone, a cylinder or an annulus."""

    of_facet: Indices  # the stretch to which each facet belongs
    first_corner: Indices  # of each stretch, followed by the contour's last corner
    tall: Indices  # the stretches that rise along the axis, which alone can block a view

    @classmethod
    def of(cls, corners: Array, headings: Array) -> "Cones":
        """Return the stretches of a contour, given its facets' angles [rad]."""
        turns = np.append(True, np.abs(np.diff(headings)) > 1e-7)
        first_corner = np.flatnonzero(np.append(turns, True))
        d_r, d_z = np.diff(corners[first_corner], axis=0).T
        return cls(np.cumsum(turns) - 1, first_corner, np.flatnonzero(d_z > 1e-9 * np.abs(d_r)))

    def least_arc(
        self, corners: Array, own: Indices, facet: Indices, start: Array, d_r: Array, d_z: Array
    ) -> tuple[Array, Indices]:
        """Return the open arc of each ray, and the stretch that limits it, or `NO_CONE`.

        Args:
            corners: The contour, as a row of r and a row of z [m].
            own: For each pair of facets, that on which the rays start.
            facet: That on which they end.
            start: Where they start, likewise as two rows.
            d_r: How much further out each ray ends [m], with a column for each pair of facets.
            d_z: How much further along the axis [m].
        """
        first = np.searchsorted(self.tall, self.of_facet, "right")[own]
        count = np.maximum(np.searchsorted(self.tall, self.of_facet)[facet] - first, 0)
        pair = np.repeat(np.arange(len(own)), count)  # once for each tall stretch between its two
        cone = self.tall[np.arange(len(pair)) + (first - np.cumsum(count) + count)[pair]]
        of_pairs = start.take(pair, axis=1)
        low, high = self._rims(corners, cone, of_pairs)
        arcs, blockers = np.full(d_r.shape, 2.0), np.full(d_r.shape, NO_CONE)
        for arc, blocker, out, up in zip(arcs, blockers, d_r, d_z):
            limits = _unblocked_arc(of_pairs[0], out[pair], up[pair], low, high)
            np.minimum.at(arc, pair, limits)
            least = limits == arc[pair]
            blocker[pair[least]] = cone[least]
        return arcs, blockers

    def arc_past(
        self, corners: Array, blockers: Indices, start: Array, d_r: Array, d_z: Array
    ) -> Array:
        """Return the open arc of each ray, given the stretch that limits it; see `least_arc`."""
        clear = blockers == NO_CONE
        low, high = self._rims(corners, np.where(clear, self.tall[0], blockers), start)
        return np.where(clear, 2.0, _unblocked_arc(start[0], d_r, d_z, low, high))

    def _rims(self, corners: Array, cone: Indices, start: Array) -> tuple[Array, Array]:
        """Return some stretches' lower and upper rims, each as (r, height above `start`) [m]."""
        rims = corners.take(self.first_corner, axis=1)
        low, high = rims[:, :-1].take(cone, axis=1), rims[:, 1:].take(cone, axis=1)
        low[1] -= start[1]
        high[1] -= start[1]
        return low, high


def _unblocked_arc(r: Array, d_r: Array, d_z: Array, low: Array, high: Array) -> Array:
    """Return the versine of the azimuth at which a cone begins to hide one ring from the other.

    Args:
        r: The first ring's radius [m].
        d_r: How much larger the second's is [m].
        d_z: How far along the axis the second lies [m].
        low: The cone's lower rim: its radius, and its height above the first ring [m].
        high: Its upper rim, likewise.
    """
    r2, rise = r + d_r, np.maximum(d_z, 1e-300)
    slope = (high[0] - low[0]) / (high[1] - low[1])
    at_first, widening = low[0] - slope * low[1], slope * rise  # of the cone, if it were extended
    narrowest, widest = np.minimum(low[0], high[0]), np.maximum(low[0], high[0])
    # The line of sight first touches the cone at one of its rims, or at a tangent between them.
    # t is the fraction of the way along that line.
    t_low, t_high = ((rim[1] / rise).clip(1e-9, 1 - 1e-9) for rim in (low, high))
    a, b = np.sqrt(np.abs(r**2 - at_first**2)), np.sqrt(np.abs(r2**2 - (at_first + widening) ** 2))
    t_tangent = np.minimum(np.maximum(a / (a + b + 1e-300), t_low), t_high)
    least = np.full(r2.shape, np.inf)
    for t in (t_low, t_high, t_tangent):
        metal = np.minimum(np.maximum(at_first + t * widening, narrowest), widest)
        np.minimum(least, ((r + t * d_r) ** 2 - metal**2) / (t * (1 - t)), out=least)
    return least / (2 * r * r2)


def ring_over_strip(
    r: Array, d_r: Array, d_z: Array, tangent1: Array, tangent2: Array, arc: Array
) -> Array:
    """Return the view factor to a thin ring, over that to an endless strip of the same section.

    Args:
        r: The first ring's radius [m].
        d_r: How much larger the second's is [m].
        d_z: How far along the axis the second lies [m].
        tangent1: The contour's unit tangent at the first ring, as rows for r and z.
        tangent2: That at the second ring.
        arc: The versine of the azimuth at which other metal blocks the view.
    """
    r2, near2 = r + d_r, d_r**2 + d_z**2
    near, b = np.sqrt(near2), 2 * r * r2  # the squared distance is near2 + b * versine
    out1, out2 = tangent1[1], tangent2[1]  # the radial parts of the normals
    # How far each ring lies in front of the other's surface, at azimuth 0.
    p1 = np.maximum(out1 * d_r - tangent1[0] * d_z, 1e-12 * near)
    p2 = np.maximum(tangent2[0] * d_z - out2 * d_r, 1e-12 * near)
    for height, tilt in ((p1, out1 * r2), (p2, out2 * r)):  # each surface's own horizon
        arc = np.minimum(arc, height / (tilt + 1e-300))
    arc = arc.clip(0, 2)
    far, sine, cosine = np.sqrt(near2 + 2 * b), np.sqrt(arc / 2), np.sqrt(1 - arc / 2)
    azimuth = 2 * np.arcsin(sine)  # that sine and cosine are of its half
    # The integrals over the azimuth of the distance to the powers -2 and -4.
    i1 = 2 / (near * far) * np.arctan2(far * sine, near * cosine)
    i2 = (2 * b * sine * cosine / (near2 + b * arc) + (near2 + b) * i1) / (near * far) ** 2
    b1, b2 = out1 / (2 * r), out2 / (2 * r2)
    a1, a2 = p1 + b1 * near2, p2 + b2 * near2
    ring = 2 / np.pi * r2 * (a1 * a2 * i2 - (a1 * b2 + a2 * b1) * i1 + b1 * b2 * azimuth)
    return (ring * 2 * near2 * near / (p1 * p2)).clip(0, 4)
