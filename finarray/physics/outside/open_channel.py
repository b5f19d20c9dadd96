"""The h in a channel that lies in open air, from touching fins to a bare tube.

Open air need not pass between the fins. If they are close it goes round them, as round a solid bar.
If they are far apart, each is a fin alone on a bare tube. The still-air and wind correlations each
supply these limits and a share that says how open the channel is, and the blend is made here.
"""

from typing import NamedTuple, Protocol

from finarray.common import Array


class Gaps(Protocol):
    """Gaps between fins: their widths [m], and the areas [m²] of their faces and their floors."""

    @property
    def gap(self) -> Array: ...

    @property
    def face_area(self) -> Array: ...

    @property
    def tube_area(self) -> Array: ...


class ExtremeCases(NamedTuple):
    """The heat transfer in the extreme cases of each channel."""

    lone_fin: Array  # the h [W/(m² K)] of a fin that has no neighbour
    bare_tube: Array  # the h of the tube without fins
    solid_bar: Array  # the conductance [W/(m K)] of a solid bar with the fins' outline

    def unchoked(self, channels: Gaps) -> Array:
        """Return the conductance [W/K] of each channel, if its fins did not feel each other."""
        return self.lone_fin * channels.face_area + self.bare_tube * channels.tube_area


def h_on_faces(
    channels: Gaps, extremes: ExtremeCases, openness: Array, power: float = 3.0
) -> Array:
    """Return the h [W/(m² K)] of the fins' faces and of the tube between them.

    Args:
        channels: The gaps.
        extremes: Their extreme cases.
        openness: The share of the `unchoked` conductance that is left as the gap narrows.
        power: Of the sum of the heat to the air within the gap and to that which passes its mouth.
    """
    # In this sum, fins of no length give exactly the bare tube, however narrow their gap.
    within = (openness * extremes.unchoked(channels)) ** power
    past_the_mouth = (1 - openness**power) * (extremes.solid_bar * channels.gap) ** power
    return (within + past_the_mouth) ** (1 / power) / (channels.face_area + channels.tube_area)
