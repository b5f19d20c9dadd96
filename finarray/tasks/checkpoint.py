"""The names under which a case's solves are stored in its checkpoint.

A name is the kind of value and a digest of all that the value depends on, the case included. Keys
that are at their defaults are left out of it, so that a new key changes no name. A change to what
a name stands for needs a new `journal.FORMAT`, and a migration that finds the old values.
"""

import json
from copy import copy
from functools import reduce
from typing import Any, Self

from finarray.case.resolve.search import search_of
from finarray.case.schema import Case
from finarray.migrations.checkpoints import Format1Search
from finarray.runtime.journal import Journal, digest
from finarray.search.checkpoint import GradientRequest, RefinedRequest, Request


def _fingerprint(case: Case) -> bytes:
    data = case.model_dump(mode="json", exclude_defaults=True, exclude={"sweep", "project"})
    return digest(json.dumps(data, sort_keys=True).encode()).encode()


def row_name(case: Case, point: dict[str, Any]) -> str:
    """Return the name of a sweep's row. A sweep with longer lists still finds it."""
    return "row-" + digest(_fingerprint(case), json.dumps(point).encode())


class CaseCheckpoint:
    """The `Checkpoint` of one case's search, kept in a journal."""

    def __init__(self, case: Case, journal: Journal) -> None:
        self._case, self._journal = case.model_copy(update={"transient": None}), journal
        self._fingerprint = _fingerprint(self._case)
        self._earlier = Format1Search(self._case, journal.stored) if journal.stored else None
        self._parts: tuple[str, ...] = ()

    def name(self, request: Request) -> str:
        if isinstance(request, RefinedRequest):
            return "refined-" + digest(self._fingerprint, request.model.design.key)
        start, level, flux = request.mesh
        mesh = start.key, str(level).encode(), *(part.tobytes() for part in flux or ())
        kind, what = "values", b""
        if isinstance(request, GradientRequest):
            kind, what = "gradient", json.dumps([request.quantity, request.variables]).encode()
        return f"{kind}-" + digest(self._fingerprint, *mesh, what, request.design.key)

    def find(self, name: str, request: Request) -> Any:
        if name in self._journal.stored:
            return self._journal.stored[name]
        return self._earlier.find(request) if self._earlier else None

    def add(self, name: str, answer: Any) -> None:
        self._journal.add(name, answer)

    def part(self, name: str) -> Self:
        part = copy(self)
        part._fingerprint, part._earlier = digest(self._fingerprint, name.encode()).encode(), None
        part._parts = *self._parts, name
        return part

    def for_equal_fins(self) -> Self:
        """Return the checkpoint of the same search with equal fins, kept in the same journal."""
        search = search_of(self._case)
        shared = {
            key: span.model_copy(update={"equal": True})
            for key, span in search.vary
            if hasattr(span, "equal")
        }
        vary = search.vary.model_copy(update=shared | {"position": None})
        search = search.model_copy(update={"vary": vary})
        equal = type(self)(self._case.model_copy(update={"optimize": search}), self._journal)
        return reduce(type(self).part, self._parts, equal)
