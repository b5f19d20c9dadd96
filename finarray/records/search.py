"""The parts of a result that describe a search."""

from typing import Any, Literal

from pydantic import Field

from finarray.records.record import Record

Status = Literal["converged", "no-interior-optimum", "infeasible", "stopped"]


class ComparisonRecord(Record):
    """A design to compare a search's best with, solved to the same tolerance."""

    value: float
    """Its objective, in the unit of the search's `value`."""
    heat_rate_W: float
    """The heat that one tube gives off."""
    fin_volume_m3: float
    """The volume of the fins on one tube."""
    fin_mass_kg: float | None
    """The mass of the fins on one tube."""
    peak_temperature_K: float
    """The temperature of the hottest metal."""
    count: int
    """The number of fins on one tube."""
    meets_limits: bool
    """Whether it meets all of the search's limits."""
    total_mass_kg: float | None = None
    """The mass of all the metal, of every tube."""
    design: dict[str, Any] | None = None
    """The design as a case. The start has none."""


class LimitRecord(Record):
    """One limit of a search, and the value that the design reaches, in SI."""

    limit: float
    """The bound, in the SI unit of its key. That of `within_range`, `single_phase` and `open_bore`
    is a ratio of 1."""
    value: float
    """What the design reaches, in the same unit. An outlet temperature that is reached only by a
    loss of pressure is given as its duty would make it at the inlet's pressure."""
    met: bool
    """Whether the design meets the limit."""
    active: bool
    """Whether the limit holds the design back."""
    worth: float | None
    """The shadow price: the change in the objective for one SI unit more of the limit. Null where
    the method gives none, as in solved air flow."""
    point: str | None = None
    """The operating point at which the limit is hardest to meet."""


class OptimizationRecord(Record):
    """What a search sought, how it ended, and how its design compares with others."""

    method: str
    """The search method."""
    objective: str
    """What was sought. It is `custom` for a Python function."""
    value: float
    """The objective of the best design: in W, kg, K or money, a plain ratio, or as a Python
    function gave it. A mass includes the walls if the tubes' sizes or number vary."""
    status: Status
    """`converged`. `no-interior-optimum`: no limit is reached, and the bounds decide. `infeasible`:
    nothing within the bounds was found to meet the limits, and the nearest design is given.
    `stopped`: the best so far."""
    evaluations: int
    """The number of candidates, without the comparison designs and the checks."""
    seconds: float
    """The time of the search alone."""
    at_bounds: list[str]
    """In words, each bound that is reached. With a `step`, the last multiple counts as the
    bound."""
    notes: list[str]
    """What else a reader should know of the search, in sentences."""
    limits: dict[str, LimitRecord]
    """Each limit by its key, such as `fin_mass`, `inside_velocity.min`, `probes.NAME.max` or
    `sources.NAME.max_temperature`. `open_bore` appears unasked if the wall would close the bore,
    and `single_phase` if a change of phase holds the design back."""
    watts_per_kg: float | None = None
    """The heat that one more kilogram of fin metal would bring."""
    rounding_cost: float | None = None
    """The share of the objective that is lost to manufacturing steps."""
    outside_range: list[str] = []
    """The design's quantities that lie outside the range of the air's correlations, as text."""
    start: ComparisonRecord | None = None
    """The design from which the search set out."""
    equal: ComparisonRecord | None = None
    """The best identical, evenly spaced fins, with all else searched again for them. A size that
    does not vary takes its mean."""
    taper: ComparisonRecord | None = None
    """The best plain taper, if the profile was free."""
    at: str | None = None
    """The probe or device whose temperature is the objective."""
    gain_over_equal: float | None = None
    """What unequal fins gain over `equal`, as a share of the objective or of a temperature's
    rise."""
    uncertainty: float | None = None
    """How far the objective itself may be off, as such a share."""
    history: list[float] = Field(default=[], exclude=True)
    """Each candidate's objective, in the unit of `value`. It is stored in history.csv."""
