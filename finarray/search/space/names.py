"""The names under which a search's values are kept in the checkpoint."""

from typing import Protocol

from finarray.model.model import Model


class Names(Protocol):
    """They come from the case as it was typed, which keeps its form from release to release."""

    def of_check(self, model: Model) -> str:
        """For the model's design, solved to the tolerance."""

    def of_candidates(self, level: int) -> bytes:
        """The start of the names of candidates that are solved on one mesh of this level."""

    def for_equal_fins(self) -> "Names":
        """The names for the search that finds the best equal fins."""
