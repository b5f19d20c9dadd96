"""The keys under `outside.crossflow`."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Unpack

from pydantic import Field, PlainSerializer, model_validator

from finarray.case.schema import fields as f
from finarray.case.schema.curves import Rows, as_written, fan_rows, surface_rows
from finarray.case.schema.section import Section, or_list
from finarray.common import Table

if TYPE_CHECKING:
    from finarray.case.schema import keywords

Authors = Literal[
    "vdi", "briggs-young", "esdu", "escoa", "wang", "gray-webb", "zukauskas", "churchill-bernstein"
]
Layouts = Literal[
    "staggered", "inline", "triangular", "square", "rotated-triangular", "rotated-square"
]
# The two pitches of each regular layout, over the distance from a tube to its neighbours.
_PITCHES = {
    **dict.fromkeys(("triangular", "staggered"), (1.0, math.sqrt(3) / 2)),
    **dict.fromkeys(("square", "inline"), (1.0, 1.0)),
    "rotated-triangular": (math.sqrt(3), 0.5),
    "rotated-square": (math.sqrt(2), math.sqrt(0.5)),
}


_FAN_EXAMPLE = "[[0 m³/h, 250 Pa], [3000 m³/h, 160 Pa], [5000 m³/h, 0 Pa]]"
_SURFACE_EXAMPLE = "[[500, 0.018, 0.057], [5000, 0.0069, 0.033]]"


class _Tabulated(Section):
    file: str | None = None
    """A CSV file with the columns of `table`, relative to the case file."""

    @model_validator(mode="before")
    @classmethod
    def _list_as_table(cls, data: Any) -> Any:
        if isinstance(data, str) and data.lower().endswith((".csv", ".txt", ".tsv")):
            raise ValueError(f"to read a file, write {{file: {data[-60:]}}}")
        return {"table": data} if isinstance(data, list | tuple) else data

    @model_validator(mode="after")
    def _require_rows(self) -> "_Tabulated":
        if not (getattr(self, "table", None) or self.file):
            raise ValueError("needs table or file")
        return self


class Curves(_Tabulated):
    """Your own surface, by Kays and London's definitions: rows of Re, j and f."""

    model_config = or_list(_SURFACE_EXAMPLE)
    table: (
        Annotated[Rows, f.listed(surface_rows, _SURFACE_EXAMPLE), PlainSerializer(as_written)]
        | None
    ) = None
    """Rows of [Re, j, f]. The relative errors of j and of f may follow in each row."""


class FanCurve(_Tabulated):
    """One fan's static pressure against its volume flow, in your air. It sets the air's flow."""

    model_config = or_list(_FAN_EXAMPLE)
    table: Annotated[Table, f.listed(fan_rows, _FAN_EXAMPLE)] | None = None
    """Rows of [volume flow, static pressure] for one fan."""


class Crossflow(Section):
    """Air blown across the tube, alone or in a bank."""

    velocity: f.GasVelocity | None = Field(None, title="face velocity")
    """The air's speed ahead of a bank, or between a lone tube's fins. sfpm is at 0.075 lb/ft³."""
    mass_flow: f.MassFlow | None = None
    """The air's mass flow through the whole bank, in place of `velocity`."""
    volume_flow: f.VolumeFlow | None = None
    """The air's flow, in place of `velocity`. It is at the inlet, unless in scfm or Nm³/h."""
    pitch: f.Length | None = Field(default=None, title="tube pitch")
    """The distance between neighbouring tubes of a `layout`, in place of the two pitches."""
    pitch_normal: f.Length | None = Field(None, title="transverse pitch")
    """The distance between tube centres, across the flow."""
    pitch_parallel: f.Length | None = Field(None, title="longitudinal pitch")
    """The distance between rows, along the flow. A single row needs none."""
    rows: f.Count = 1
    """The number of rows of tubes, along the air's path."""
    layout: Annotated[Layouts, f.Layout] | None = None
    """The tubes' pattern, staggered by default. With `pitch`: triangular (30°) or square (90°)."""
    tubes_per_row: f.TubeCounts | None = None
    """The tubes in a row: one number, or a list that repeats from the first row in the air."""
    passes: f.Count | None = None
    """The number of tube-side passes. They share the tubes equally, and mix in the headers."""
    circuits: f.Count | None = None
    """The number of parallel paths of tubes joined by return bends, in place of `passes`."""
    arrangement: Annotated[Literal["counter", "parallel"], f.Arrangement] | None = None
    """counter, the default: the fluid enters where the air leaves."""
    correlation: Annotated[Authors, f.Authors] | None = None
    """The correlation for h and the pressure drop. The default suits the fins and the layout."""
    h: f.FilmCoefficient | None = None
    """Your own film coefficient, on all of the outer surface and before any fin efficiency."""
    fan_efficiency: f.Efficiency | None = None
    """The fans' efficiency. If it is left out, the fan power is the power given to the air."""
    pressure_drop_correlation: Annotated[Literal["genic", "esdu", "escoa"], f.Authors] | None = None
    """The correlation for round fins' pressure drop, if not the one that goes with that for h."""
    curves: Curves | None = Field(default=None, title="your own j and f")
    """Your own surface's j and f against Re, in place of a `correlation`."""
    fan_curve: FanCurve | None = None
    """One fan's static pressure against its volume flow, in place of a flow."""
    fan_diameter: f.Length | None = None
    """One fan's diameter. Give it to count the leaving air's dynamic pressure in the fan power."""
    fans: f.Count | None = None
    """The number of fans that work side by side."""

    if TYPE_CHECKING:

        def __init__(self, **keys: Unpack[keywords.Crossflow]) -> None: ...

    @property
    def staggered(self) -> bool:
        return self.layout not in ("inline", "square")

    @property
    def pitches(self) -> tuple[float | None, float | None]:
        """The transverse and longitudinal pitch [m], or None for one that is not known."""
        across, along = _PITCHES[self.layout or "staggered"]
        if self.pitch:
            return self.pitch * across, self.pitch * along
        if self.pitch_normal and self.layout not in (None, "staggered", "inline"):
            return self.pitch_normal, self.pitch_parallel or self.pitch_normal * along / across
        return self.pitch_normal, self.pitch_parallel
