"""Radiation from each outer surface to the surroundings alone."""

from typing import Any

import ufl
from scipy.constants import Stefan_Boltzmann

from finarray.common import Array
from finarray.meshing.grid import Side
from finarray.model.model import Model
from finarray.solver.fem.assembly import Assembly
from finarray.solver.fem.boundary import Boundary
from finarray.solver.fem.forms import OUTER, HeatForms, Term


def emissive_power(kelvin: Any, surroundings: Any) -> Any:
    """A black surface's net W/m², for numbers or for UFL's symbols.

    T³|T| rises everywhere, so Newton's method cannot settle on the root at -T.
    """
    return Stefan_Boltzmann * (kelvin**3 * abs(kelvin) - surroundings**4)


class RadiationTerm(Term):
    sides = OUTER

    def __init__(self, forms: HeatForms) -> None:
        self.theta = forms.theta
        self.emissivity = {side: ufl.Constant(forms.mesh) for side in OUTER}
        self.air = ufl.Constant(forms.mesh)  # kelvin
        self.surroundings = ufl.Constant(forms.mesh)

    def flux(self, side: Side) -> Any:
        return self.emissivity[side] * emissive_power(self.theta + self.air, self.surroundings)

    def tallies(self, side: Side) -> dict[str, Any]:
        return {"radiated": self.flux(side)}


class RadiationToSurroundings(Boundary):
    term = RadiationTerm
    linear = False

    def __init__(self, model: Model, assembly: Assembly) -> None:
        self._outside = outside = model.outside
        symbols = assembly.forms.term(RadiationTerm)
        assembly[symbols.air][...] = outside.temperature
        assembly[symbols.surroundings][...] = outside.surroundings
        assembly[symbols.emissivity[Side.FACE]][...] = outside.emissivity
        if not outside.insulated_tips:
            assembly[symbols.emissivity[Side.TIP]][...] = outside.emissivity

    def ideal_radiation(self, root_theta: Array, cooled_area: Array) -> Array:
        outside = self._outside
        black = emissive_power(root_theta + outside.temperature, outside.surroundings)
        return outside.emissivity * black * cooled_area
