"""The server's state and the actions that the page can ask for, without any HTTP."""

import secrets
import textwrap
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from finarray.case.load import load_case
from finarray.case.operating_points import SECTION, for_a_rating
from finarray.case.resolve import resolve
from finarray.display import display_for
from finarray.errors import FinarrayError, InputError
from finarray.output.result import Result
from finarray.page import adoption
from finarray.page import draft as drafts
from finarray.page.draft import Draft
from finarray.page.images import as_link
from finarray.page.uploads import Files, Uploads
from finarray.page.worker import Worker

type Data = dict[str, Any]

_SEARCHES_KEPT = 16


class Job(NamedTuple):
    """What one form holds: the text of its fields, and the uploads that they name."""

    draft: Draft
    files: Files

    @property
    def name(self) -> str:
        return self.draft.get("name", "")


@dataclass
class Search:
    """A design or a sweep in the background. It outlives its page, so a reload finds it again."""

    kind: str
    job: Job
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    news: str = "starting"
    running: bool = True
    stopping: bool = False
    shown: Data = field(default_factory=dict)
    failure: FinarrayError | None = None
    result: Result | None = None


class Session:
    """One server's uploads, workers and searches, kept below `folder`. Close it after use."""

    def __init__(self, folder: Path) -> None:
        self.uploads = Uploads(folder / "uploads")
        self.workers = {role: Worker(role, folder) for role in ("rate", "draw", "search")}
        self.searches: dict[str, Search] = {}  # by id, the latest last
        self._sketching, self._beginning = threading.Lock(), threading.Lock()
        self.workers["rate"].start()

    def close(self) -> None:
        for worker in self.workers.values():
            worker.close()

    def _data(self, job: Job, *, keep: str = "") -> Data:
        """Return a job as the loader's data, without `optimize` and `sweep` unless one is `keep`.

        A mistake in those sections then does not hold up a rating.
        """
        unwanted = {"optimize", "sweep"} - {keep}
        wanted = {key: text for key, text in job.draft.items() if key.split(".")[0] not in unwanted}
        data = drafts.to_data(wanted)
        if keep != "optimize" and (points := data.get(SECTION)):
            data[SECTION] = for_a_rating(points)
        return self.uploads.with_paths(data, job.files)

    def sketch(self, job: Job) -> Data:
        """Check a job and return its drawings, which take no solve."""
        from finarray.output.plots import bank_drawing, drawings
        from finarray.output.text.phrases import gas_name

        with self._sketching:
            case, pictures = load_case(self._data(job)), {}
            model, units = resolve(case), display_for(case)
            if case.fins or model.is_extruded:
                pictures["The fins, to scale"] = as_link(drawings.draw_fins(model, units))
            if model.outside.bank:
                pictures["The bank, to scale"] = as_link(
                    bank_drawing.draw_bank(model, units, gas_name(case))
                )
        return {"pictures": pictures}

    def rate(self, job: Job, page: str) -> Data:
        """Solve a job and return its summary. A later call from the same `page` supersedes this."""
        return dict(self.workers["rate"].do("rate", self._data(job), page=page))

    def contours(self, job: Job, page: str) -> Data:
        picture = self.workers["draw"].do("contours", self._data(job), page=page)
        return {"pictures": {"Temperatures in the metal": picture}}

    @property
    def running(self) -> Search | None:
        return next((search for search in list(self.searches.values()) if search.running), None)

    def begin_design(self, job: Job) -> Search:
        return self._begin(Search("design", job), self._data(job, keep="optimize"))

    def begin_sweep(self, job: Job, key: str, values: str) -> Search:
        """Start a sweep of one key. `values` is a YAML list without its outer brackets."""
        listed = drafts.value_of("sweep", f"[{values}]")
        if not listed:
            raise InputError("sweep: list some values, with commas between them")
        swept = self.uploads.with_paths({"sweep": {key: listed}}, job.files)
        return self._begin(Search("sweep", job), self._data(job) | swept)

    def _begin(self, search: Search, data: Data) -> Search:
        """Check the case and start its search in a thread. Only one search may run at a time."""
        with self._sketching:
            load_case(data)
        with self._beginning:
            if other := self.running:
                raise FinarrayError(
                    f"A {other.kind} is running, here or in another tab; wait for it, or stop it."
                )
            kept = list(self.searches.items())[1 - _SEARCHES_KEPT :]
            self.searches = dict(kept) | {search.id: search}
        threading.Thread(target=self._carry_out, args=(search, data), daemon=True).start()
        return search

    def _carry_out(self, search: Search, data: Data) -> None:
        def report_progress(news: str) -> None:
            search.news = news
            if search.stopping:  # Stop may have been pressed before the worker had the job
                self.workers["search"].stop()

        try:
            found = self.workers["search"].do(search.kind, data, report_progress=report_progress)
            if search.kind == "design":
                search.result, found = found
            search.shown = found
        except FinarrayError as error:
            search.failure = error
        finally:
            search.running = False

    def stop(self, search_id: str) -> None:
        search = self.searches.get(search_id)
        if search and search.running:
            search.stopping = True
            self.workers["search"].stop()

    def file(self, name: str, job: Job, search_id: str) -> tuple[bytes, str]:
        """Return a file's content, and the name of the job that it describes.

        The file is of the search's result if a search is named, and otherwise of `job`.
        """
        result = None
        if search_id or name == "sweep.csv":
            search = self.searches.get(search_id)
            if not (search and search.shown and (search.kind == "sweep") == (name == "sweep.csv")):
                raise FinarrayError("That result is no longer here; run it again.")
            job, result = search.job, search.result
            if not result:
                return str(search.shown["csv"]).encode(), job.name
            exact = adoption.changes(result, adoption.EXACT)
            job = job._replace(draft=adoption.applied(job.draft, exact))
        if name == "case.yaml":
            return self._case_file(job).encode(), job.name
        return bytes(self.workers["draw"].do("file", name, result or self._data(job))), job.name

    def _case_file(self, job: Job) -> str:
        """Return a job as YAML. An `optimize` or `sweep` that would not load is commented out."""
        data, comments = drafts.to_data(job.draft), ""
        for key in ("optimize", "sweep"):
            if key in data and self._loads(job) and not self._loads(job, key):
                text = drafts.to_yaml({key: data.pop(key)})
                comments += "# This no longer fits the case above. Mend it to use it:\n"
                comments += textwrap.indent(text, "# ")
        return drafts.to_yaml(data) + comments

    def _loads(self, job: Job, keep: str = "") -> bool:
        with self._sketching, suppress(InputError):
            return bool(load_case(self._data(job, keep=keep)))
        return False
