"""The failures that finarray explains to its user."""

import contextlib
import os
import warnings


class FinarrayError(Exception):
    """A failure whose message says what happened and what to do."""


class InputError(FinarrayError, ValueError):
    """The input was refused. `faults` holds one line for each thing wrong with it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class ConvergenceError(FinarrayError):
    """An iteration found no solution, so there is no number to give."""


class ResultWarning(UserWarning):
    """A result was produced, with a warning that the reader should know of."""


def warn_the_caller(text: str) -> None:
    """Issue a `ResultWarning` at the line of the user's program that has called finarray."""
    # Python compares these with the start of a file's name less its last letter.
    ours = os.path.dirname(__file__) + os.sep, contextlib.__file__[:-1]  # noqa: PTH120
    warnings.warn(text, ResultWarning, skip_file_prefixes=ours)
