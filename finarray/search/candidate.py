"""`Candidate`: one design of a search, as a user's own objective, limit or callback sees it."""

from collections.abc import Mapping

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import Stream
from finarray.errors import InputError
from finarray.model.bank_layout import BankLayout, apply_bank_layout
from finarray.model.model import Model
from finarray.search import quantities as q
from finarray.search.limits import outlet_after
from finarray.search.quantities import Quantity, Trial


def solved_quantities(model: Model) -> list[Quantity]:
    """Return all that a `Candidate` of this model reads from its solve."""
    found = [q.HEAT_RATE, *map(q.probe_rise, model.named_places)]
    found += [] if model.peak_is_imposed else [q.PEAK_RISE]
    return found + [q.INSIDE_PRESSURE_DROP, q.INSIDE_VELOCITY] * model.has_flow_inside


class _Sizes(dict[str, Array]):
    """Sizes by key, in which "height" is another word for "length", as it is in a case."""

    def __missing__(self, key: str) -> Array:
        if key == "height" and "length" in self:
            return self["length"]
        raise KeyError(f"{key} does not vary; the sizes are {', '.join(self)}")


class Candidate:
    """One design that a search has solved. Its figures are in SI, with the unit in the name.

    You do not make one: it is passed to your own objective, limit or callback. Reading a figure
    that the case does not have, such as a mass without a density, raises `InputError`.

    Attributes:
        operating_point (str | None): The name of the operating point whose figures these are, if
            the case has any.
        objective (float | None): The objective's value, as a result would report it. It is None
            inside an objective or a limit.
        meets_limits (bool | None): Whether the design meets every limit. It is None there too.
    """

    def __init__(
        self,
        trial: Trial,
        solved: Mapping[str, float],
        operating_point: str,
        objective: float | None = None,
        meets_limits: bool | None = None,
    ) -> None:
        self._trial, self._solved = trial, solved  # the latter by the names of the quantities
        self.operating_point = operating_point or None
        self.objective, self.meets_limits = objective, meets_limits

    def _read(self, quantity: Quantity, name: str) -> float:
        model = self._trial.model
        if quantity.name in self._solved:
            return float(self._solved[quantity.name])
        if quantity.needs_solve:
            raise InputError(f"{name} is not solved for, since no objective or limit uses it")
        if lacking := quantity.needs(model):
            raise InputError(f"{name} needs {lacking}")
        return float(quantity.value(self._trial))

    def _of_the_stream(self, quantity: Quantity, name: str) -> float:
        if not self._trial.model.has_flow_inside:
            raise InputError(f"{name} needs a fluid that flows inside")
        return self._read(quantity, name)

    def _of_blown_air(self, quantity: Quantity, name: str) -> float:
        outside = self._trial.model.outside
        if not (outside.bank or outside.duct) or self._trial.air_side.pressure_drop is None:
            raise InputError(f"{name} needs a bank or a duct whose pressure drop is known")
        return self._read(quantity, name)

    @property
    def heat_rate_W(self) -> float:
        """The heat that one tube, or the one part, gives off; negative if it takes heat in."""
        return self._read(q.HEAT_RATE, "heat_rate_W")

    @property
    def total_heat_rate_W(self) -> float:
        """The heat that all the tubes of a bank give off. Of one part, it is `heat_rate_W`."""
        return self.heat_rate_W * self.tubes

    @property
    def peak_temperature_K(self) -> float:
        """The temperature of the hottest metal."""
        model = self._trial.model
        if model.peak_is_imposed:
            return max(required(model.inside.profile).extremes)
        return model.lowest_temperature + self._read(q.PEAK_RISE, "peak_temperature_K")

    @property
    def temperatures_K(self) -> dict[str, float]:
        """The temperature at each named probe, and at each device's junction, by its name."""
        model = self._trial.model
        return {
            name: model.lowest_temperature + self._solved[q.probe_rise(name).name]
            for name in model.named_places
            if q.probe_rise(name).name in self._solved
        }

    @property
    def outlet_temperature_K(self) -> float:
        """The temperature at which the fluid inside leaves, if it kept its inlet pressure."""
        if not isinstance(self._trial.model.inside, Stream):
            raise InputError("outlet_temperature_K needs a fluid inside, with its flow")
        return outlet_after(self._trial.model, self.total_heat_rate_W)

    @property
    def inside_pressure_drop_Pa(self) -> float:
        """The loss of pressure of the fluid inside, with its returns and headers."""
        return self._of_the_stream(q.INSIDE_PRESSURE_DROP, "inside_pressure_drop_Pa")

    @property
    def inside_velocity_m_s(self) -> float:
        """The speed of the fluid in one tube, where it enters."""
        return self._of_the_stream(q.INSIDE_VELOCITY, "inside_velocity_m_s")

    @property
    def air_pressure_drop_Pa(self) -> float:
        """The air's loss of pressure across a bank, or through a duct."""
        return self._of_blown_air(q.AIR_PRESSURE_DROP, "air_pressure_drop_Pa")

    @property
    def fan_power_W(self) -> float:
        """The power of the fans of a bank or a duct."""
        return self._of_blown_air(q.FAN_POWER, "fan_power_W")

    @property
    def fin_volume_m3(self) -> float:
        """The volume of the fins on one tube, with any sleeve."""
        return self._read(q.FIN_VOLUME, "fin_volume_m3")

    @property
    def fin_mass_kg(self) -> float:
        """The mass of the fins on one tube, with any sleeve."""
        return self._read(q.FIN_MASS, "fin_mass_kg")

    @property
    def total_mass_kg(self) -> float:
        """The mass of all the metal: the fins and the wall, of every tube."""
        return self._read(q.TOTAL_MASS, "total_mass_kg")

    @property
    def tubes(self) -> int:
        """The number of tubes in the bank, or 1 if there is no bank."""
        return self._trial.tubes

    @property
    def fin_count(self) -> float:
        """The number of fins on one tube. While a pitch is searched, it may have a fraction."""
        return float(self._trial.part.repeats(self._trial.fins).sum())

    @property
    def fin_lengths_m(self) -> Array:
        """Each fin's length from root to tip. Many equal fins have one entry for each zone."""
        return self._trial.fins.length.copy()

    @property
    def fin_thicknesses_m(self) -> Array:
        """Each fin's thickness at its root, with the same entries as `fin_lengths_m`."""
        return self._trial.fins.thickness.copy()

    @property
    def sizes(self) -> dict[str, Array]:
        """The values in SI of all that varies, by key under `optimize.vary`.

        Each is an array, with an entry for each fin or with just one. "height" is another word for
        "length". A free "profile" is the share of the thickness that each step outward leaves.
        """
        model, design = self._trial.model, self._trial.design
        bank = apply_bank_layout(model.outside, design).bank
        numbers = {"count": self.fin_count, **(BankLayout.of(bank).numbers if bank else {})}
        found = {key: np.array([float(number)]) for key, number in numbers.items()}
        for key, variable in model.variables(model.part.relax_fin_count(design)).items():
            found[key] = variable.factor * (variable.origin + design[variable.name])
        if "position" in found:
            found["position"] = self._trial.fins.position.copy()
        return _Sizes({k: found[k] for k in required(model.optimization).ranges if k in found})

    def __repr__(self) -> str:
        sizes = (
            f"{key} {np.array2string(values, precision=6, threshold=12, max_line_width=999)}"
            for key, values in self.sizes.items()
        )
        return f"<Candidate: {', '.join(sizes)}; {self.heat_rate_W:.6g} W>"
