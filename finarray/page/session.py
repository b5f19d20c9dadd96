"""What the page can ask for, apart from how it asks."""

import secrets
import textwrap
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from finarray.case.load import load_case
from finarray.case.resolve import resolve
from finarray.display import display_for
from finarray.errors import FinarrayError, InputError
from finarray.output.result import Result
from finarray.page import adoption
from finarray.page import draft as drafts
from finarray.page.draft import Draft
from finarray.page.images import as_link
from finarray.page.uploads import Uploads
from finarray.page.worker import Worker

type Data = dict[str, Any]

_SEARCHES_KEPT = 16


@dataclass
class Search:
    """A design or a sweep. It outlives the page that began it, so a reload finds it again."""

    kind: str
    draft: Draft
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    news: str = "starting"
    running: bool = True
    stopping: bool = False
    shown: Data = field(default_factory=dict)
    failure: FinarrayError | None = None
    result: Result | None = None


class Session:
    """Everything is written below `folder`. Close it."""

    def __init__(self, folder: Path) -> None:
        self.uploads = Uploads(folder / "uploads")
        self.workers = {role: Worker(role, folder) for role in ("rate", "draw", "search")}
        self.searches: dict[str, Search] = {}  # by id, the latest last
        self._sketching, self._beginning = threading.Lock(), threading.Lock()
        self.workers["rate"].start()

    def close(self) -> None:
        for worker in self.workers.values():
            worker.close()

    def _data(self, draft: Draft, *, keep: str = "") -> Data:
        """For the loader. A slip in the design's keys does not hold up a rating."""
        unwanted = {"optimize", "sweep"} - {keep}
        wanted = {key: text for key, text in draft.items() if key.split(".")[0] not in unwanted}
        return self.uploads.placed(drafts.to_data(wanted))

    def sketch(self, draft: Draft) -> Data:
        """The loader's checks, and the drawings, which take no solve."""
        from finarray.output import drawings
        from finarray.output.wording import gas_name

        with self._sketching:
            case, pictures = load_case(self._data(draft)), {}
            model, units = resolve(case), display_for(case)
            if case.fins:
                pictures["The fins, to scale"] = as_link(drawings.of_fins(model, units))
            if model.outside.bank:
                pictures["The bank, to scale"] = as_link(
                    drawings.of_bank(model, units, gas_name(case))
                )
        return {"pictures": pictures}

    def rate(self, draft: Draft, page: str) -> Data:
        return dict(self.workers["rate"].do("rate", self._data(draft), page=page))

    def contours(self, draft: Draft, page: str) -> Data:
        picture = self.workers["draw"].do("contours", self._data(draft), page=page)
        return {"pictures": {"Temperatures in the metal": picture}}

    @property
    def running(self) -> Search | None:
        return next((search for search in list(self.searches.values()) if search.running), None)

    def begin_design(self, draft: Draft) -> Search:
        return self._begin(Search("design", draft), self._data(draft, keep="optimize"))

    def begin_sweep(self, draft: Draft, key: str, values: str) -> Search:
        listed = drafts.value_of("sweep", f"[{values.strip().strip('[]')}]")
        if not listed:
            raise InputError("sweep: list some values, with commas between them")
        swept = self.uploads.placed({"sweep": {key: listed}})
        return self._begin(Search("sweep", draft), self._data(draft) | swept)

    def _begin(self, search: Search, data: Data) -> Search:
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
        def tell(news: str) -> None:
            search.news = news
            if search.stopping:  # the wish may have come before the job did
                self.workers["search"].stop()

        try:
            found = self.workers["search"].do(search.kind, data, tell=tell)
            if search.kind == "design":
                search.result, found = found
                found["changes"] = adoption.changes(search.result, adoption.SHORT)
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

    def file(self, name: str, draft: Draft, search_id: str) -> bytes:
        """Of that search's result, if one is named, and else of the draft."""
        result = None
        if search_id or name == "sweep.csv":
            search = self.searches.get(search_id)
            if not (search and search.shown and (search.kind == "sweep") == (name == "sweep.csv")):
                raise FinarrayError("That result is no longer here; run it again.")
            if not search.result:
                return str(search.shown["csv"]).encode()
            result = search.result
            draft = adoption.applied(search.draft, adoption.changes(result, adoption.EXACT))
        if name == "case.yaml":
            return self._case_file(draft).encode()
        return bytes(self.workers["draw"].do("file", name, result or self._data(draft)))

    def _case_file(self, draft: Draft) -> str:
        """A question that would keep the case from running is left in it as a comment."""
        data, comments = drafts.to_data(draft), ""
        for key in ("optimize", "sweep"):
            if key in data and self._loads(draft) and not self._loads(draft, key):
                text = drafts.to_yaml({key: data.pop(key)})
                comments += "# This no longer fits the case above. Mend it to use it:\n"
                comments += textwrap.indent(text, "# ")
        return drafts.to_yaml(data) + comments

    def _loads(self, draft: Draft, keep: str = "") -> bool:
        with self._sketching, suppress(InputError):
            return bool(load_case(self._data(draft, keep=keep)))
        return False
