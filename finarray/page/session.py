"""The server's state and the actions that the page can ask for, without any HTTP."""

import secrets
import shutil
import textwrap
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from finarray.case.load import load_case
from finarray.case.operating_points import SECTION, for_a_rating
from finarray.case.resolve import resolve
from finarray.case.schema import Project
from finarray.display import display_for
from finarray.errors import FinarrayError, InputError
from finarray.output.result import Result
from finarray.page import adoption
from finarray.page import draft as drafts
from finarray.page.draft import Draft
from finarray.page.pictures import TITLES, as_link
from finarray.page.uploads import Files, Uploads
from finarray.page.worker import Worker

type Data = dict[str, Any]

_SEARCHES_KEPT = 16
_TITLE_BLOCK = [f"project.{key}" for key in Project.model_fields]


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
    swept: tuple[str, str] | None = None  # the key and the values of a sweep
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    news: str = "starting"
    running: bool = True
    stopping: bool = False
    shown: Data = field(default_factory=dict)
    failure: FinarrayError | None = None
    result: Result | None = None


def _with_title_block(result: Result, project: Data | None) -> Result:
    """Return a result whose cases have this `project` section in place of their own."""

    def changed(case: Data | None) -> Data | None:
        others = {key: value for key, value in (case or {}).items() if key != "project"}
        return case and others | ({"project": project} if project else {})

    cases = {name: changed(getattr(result, name)) for name in ("case", "design", "typed")}
    points = [
        each.model_copy(update={"case": changed(each.case)}) for each in result.operating_points
    ]
    return result.model_copy(update=cases | {"operating_points": points})


class Session:
    """One server's uploads, workers and searches, kept below `folder`. Close it after use."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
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
                pictures[TITLES["section.png"]] = as_link(drawings.draw_fins, model, units)
            if model.outside.bank:
                drawn = as_link(bank_drawing.draw_bank, model, units, gas_name(case))
                pictures[TITLES["layout.png"]] = drawn
        return {"pictures": pictures}

    def rate(self, job: Job, page: str) -> Data:
        """Solve a job and return its summary. A later call from the same `page` supersedes this."""
        return dict(self.workers["rate"].do("rate", self._data(job), page=page))

    def pictures(self, job: Job, page: str) -> Data:
        """Solve a job and return all its pictures that `sketch` does not draw."""
        return {"pictures": self.workers["draw"].do("pictures", self._data(job), page=page)}

    def view(self, job: Job, search_id: str) -> Data:
        """Return the body to turn in 3-D: a search's design if one is named, or else `job`."""
        source = self._finished(search_id, "design").result if search_id else self._data(job)
        return dict(self.workers["draw"].do("view", source))

    def _finished(self, search_id: str, kind: str) -> Search:
        search = self.searches.get(search_id)
        if not (search and search.shown and search.kind == kind):
            raise FinarrayError(f"That {kind} is gone. Run it again.")
        return search

    @property
    def running(self) -> Search | None:
        return next((search for search in list(self.searches.values()) if search.running), None)

    def begin_design(self, job: Job, after: str = "") -> Search:
        """Start a search. `after` is the id of a stopped one, whose solves it need not repeat."""
        search, data = Search("design", job), self._data(job, keep="optimize")
        if after in self.searches and self._checkpoint(after).exists():
            shutil.copy(self._checkpoint(after), self._checkpoint(search.id))
        return self._begin(search, data)

    def _checkpoint(self, search_id: str) -> Path:
        return self.folder / f"{search_id}.jsonl"

    def begin_sweep(self, job: Job, key: str, values: str) -> Search:
        """Start a sweep of one key. `values` is a YAML list without its outer brackets."""
        listed = drafts.value_of("sweep", f"[{values}]")
        if not listed:
            raise InputError("sweep: list some values, with commas between them")
        swept = self.uploads.with_paths({"sweep": {key: listed}}, job.files)
        return self._begin(Search("sweep", job, (key, values)), self._data(job) | swept)

    def _begin(self, search: Search, data: Data) -> Search:
        """Check the case and start its search in a thread. Only one search may run at a time."""
        with self._sketching:
            load_case(data)
        with self._beginning:
            if other := self.running:
                raise FinarrayError(
                    f"A {other.kind} is running, here or in another tab; wait for it, or stop it."
                )
            for old in list(self.searches)[: 1 - _SEARCHES_KEPT]:
                self._checkpoint(old).unlink(missing_ok=True)
            kept = list(self.searches.items())[1 - _SEARCHES_KEPT :]
            self.searches = dict(kept) | {search.id: search}
        threading.Thread(target=self._carry_out, args=(search, data), daemon=True).start()
        return search

    def _carry_out(self, search: Search, data: Data) -> None:
        def report_progress(news: str) -> None:
            search.news = news
            if search.stopping:  # Stop may have been pressed before the worker had the job
                self.workers["search"].stop()

        work = partial(self.workers["search"].do, report_progress=report_progress)
        try:
            if search.kind == "sweep":
                search.shown = work("sweep", data)
                return
            search.result, shown = work("design", data, self._checkpoint(search.id))
            search.news = "drawing the design"
            drawn: Data = {"pictures": {}}
            with suppress(FinarrayError):  # the design stands without its pictures
                drawn = self.workers["draw"].do("pictures_of_design", search.result)
            search.shown = shown | drawn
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

        The file is of the search's result if a search is named, and otherwise of `job`. Its title
        block is that of `job` in both cases, since that changes no result.
        """
        result = None
        if search_id or name == "sweep.csv":
            search = self._finished(search_id, "sweep" if name == "sweep.csv" else "design")
            if not search.result:
                return str(search.shown["csv"]).encode(), search.job.name
            titles = {key: job.draft.get(key, "") for key in _TITLE_BLOCK}
            result = _with_title_block(search.result, drafts.to_data(titles).get("project"))
            exact = adoption.changes(result, adoption.EXACT)
            job = search.job._replace(draft=adoption.applied(search.job.draft | titles, exact))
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
