"""The page's routes, and the web server that answers them."""

import io
import logging
import re
import signal
import socket
import tempfile
import webbrowser
from contextlib import closing, suppress
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import waitress
from flask import Flask, abort, render_template, request, send_file
from werkzeug.exceptions import HTTPException

from finarray import limits
from finarray.case.labels import in_words
from finarray.case.readers.text import read_text, text_of
from finarray.errors import FinarrayError, InputError
from finarray.output.files import report
from finarray.page import draft as drafts
from finarray.page import field_units, form, kinds, tables
from finarray.page.draft import Draft
from finarray.page.guard import Guard
from finarray.page.session import Job, Search, Session
from finarray.page.ways import WAYS, set_led_by
from finarray.page.worker import Superseded

_USUAL_PORT = 8765
STARTS = {
    "air-cooler": "Air cooler",
    "heating-pipe": "Heating pipe in still air",
    "hot-water-coil": "Coil",
    "direct-expansion-coil": "Wet refrigerant coil",
    "heat-sink": "Heat sink",
    "extruded-sink": "Extruded sink",
    "single-fin": "Single fin",
    "config": "Unequal fins",
}
_FILES = ("case.yaml", "report.html", "fins.csv", "body.step", "body.dxf", "sweep.csv")


@cache
def _start(name: str, system: str) -> Draft:
    """Return the draft of one of the examples that the page starts from, in "si" or "us" units."""
    file = resources.files("finarray.page") / f"starts/{name}.yaml"
    return drafts.from_text(file.read_text(encoding="utf-8"), name, system)


def _sent(key: str, kind: type = str) -> Any:
    """Return one key of the request's JSON. Abort with 400 if it is not of this type."""
    body = request.get_json()
    value = body.get(key, kind()) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        abort(400, f"The request has no proper {key}.")
    return value


def _job() -> Job:
    """Return the form that the request holds. Abort with 400 if it is malformed."""
    draft, files = _sent("draft", dict), _sent("files", dict)
    if not all(isinstance(v, str) and k.count(".") < limits.NESTING for k, v in draft.items()):
        abort(400, "A draft holds the text of each key.")
    if not all(isinstance(id, str) for id in files.values()):
        abort(400, "A job's files are the id of an upload for each name.")
    return Job(draft, files)


def _faults(error: FinarrayError, session: Session) -> list[dict[str, str]]:
    """Return an error's lines, each split into the dotted key that it names and its cause."""
    lines = map(session.uploads.with_names, getattr(error, "faults", [str(error)]))
    parts = (re.fullmatch(r"(?:([^\s:]+): )?(.*)", line, re.DOTALL) for line in lines)
    return [{"key": part[1] or "", "cause": in_words(part[2])} for part in parts if part]


def _download_name(job_name: str, file: str) -> str:
    stem = re.sub(r"\W+", "-", job_name).strip("-")[:60] or "finarray"
    return f"{stem}.yaml" if file == "case.yaml" else f"{stem}-{file}"


def application(session: Session, guard: Guard, opened: Job | None = None) -> Flask:
    """Return the page's Flask app. `opened` is the case that the command line gave, if any."""
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 2 * limits.FILE_BYTES
    # The fields stand in the order of a draft's keys.
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.jinja_env.policies["json.dumps_kwargs"] = {}
    guard.protect(app)

    @app.errorhandler(FinarrayError)
    def refused(error: FinarrayError) -> Any:
        return {"faults": _faults(error, session)}, 422 if isinstance(error, InputError) else 503

    @app.errorhandler(HTTPException)
    def not_understood(error: HTTPException) -> Any:
        return {"faults": [{"key": "", "cause": error.description}]}, error.code

    app.register_error_handler(Superseded, lambda _: ({"faults": []}, 409))

    @app.get("/")
    def page() -> str:
        return render_template(
            "page.html",
            fields=list(form.fields().values()),
            groups=form.GROUPS,
            kinds=kinds.KINDS,
            kinds_data=kinds.for_the_page(),
            ways=WAYS,
            set_led_by=set_led_by,
            by_key=form.fields(),
            tables=tables.LAYOUTS,
            starts=STARTS,
            style=report.template("style.css").render(),
            units=field_units.for_the_page(),
            first={
                "given": opened and opened.draft,
                "files": opened.files if opened else {},
                "drafts": {s: {name: _start(name, s) for name in STARTS} for s in ("si", "us")},
            },
        )

    @app.post("/open")
    def open_case() -> Any:
        name = request.args.get("name", "the file")[:200]
        return {"draft": drafts.from_text(text_of(request.get_data(), name), name)}

    @app.post("/upload")
    def upload() -> Any:
        request.max_content_length = limits.MESH_FILE_BYTES
        size = request.content_length or abort(411)
        name, id = session.uploads.add(request.args.get("name", ""), request.stream, size)
        return {"name": name, "id": id}

    @app.post("/table")
    def table() -> Any:
        key, name, system = (request.args.get(each, "")[:200] for each in ("key", "name", "units"))
        system = "us" if system == "us" else "si"
        rows = tables.rows_in(key, name, request.get_data(), system, session.folder)
        return {"text": drafts.as_text(rows)}

    @app.get("/plotly.js")
    def plotly() -> Any:
        """Return the script that draws the 3-D view, from the installed package."""
        return send_file(str(resources.files("plotly") / "package_data/plotly.min.js"))

    app.post("/view", endpoint="view")(lambda: session.view(_job(), _sent("search")))
    app.post("/sketch", endpoint="sketch")(lambda: session.sketch(_job()))
    app.post("/rate", endpoint="rate")(lambda: session.rate(_job(), _sent("page")))
    app.post("/pictures", endpoint="pictures")(lambda: session.pictures(_job(), _sent("page")))

    def progress(search: Search | None) -> Any:
        """Return a search's state as JSON, with what it found once it has ended."""
        if not search:
            return {}
        state = {
            key: getattr(search, key)
            for key in ("id", "kind", "running", "news", "stopping", "swept")
        }
        state |= search.job._asdict()
        faults = _faults(search.failure, session) if search.failure else []
        return state | {"faults": faults} | ({} if state["running"] else search.shown)

    @app.get("/search")
    def search() -> Any:
        """Return the state of the search with the given id, or else of the running one."""
        wanted = request.args.get("id")
        return progress(session.searches.get(wanted) if wanted else session.running)

    @app.post("/design")
    def design() -> Any:
        return progress(session.begin_design(_job(), _sent("after")))

    @app.post("/sweep")
    def sweep() -> Any:
        return progress(session.begin_sweep(_job(), _sent("key"), _sent("values")))

    @app.post("/stop")
    def stop() -> Any:
        session.stop(_sent("search"))
        return {}

    @app.post("/download/<file>")
    def download(file: str) -> Any:
        if file not in _FILES:
            abort(404)
        content, job_name = session.file(file, _job(), _sent("search"))
        name = _download_name(job_name, file)
        return send_file(io.BytesIO(content), "application/octet-stream", True, name)

    return app


def _listening(host: str, port: int | None) -> socket.socket:
    """Return a listening socket. Without a port, take the usual one if it is free, or else any.

    The usual port comes first because the browser stores what was typed under the page's address.
    """
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with suppress(*([OSError] if port is None else [])):
            return socket.create_server(
                (host, _USUAL_PORT if port is None else port), family=family
            )
        return socket.create_server((host, 0), family=family)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error}") from None


def serve(case: Path | None, host: str, port: int | None, browser: bool) -> None:
    """Serve the page until Ctrl-C or SIGTERM, with `case` in its form if one is given."""
    opened = drafts.from_text(read_text(case), str(case)) if case else None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with (
        suppress(KeyboardInterrupt),
        _listening(host, port) as listening,
        tempfile.TemporaryDirectory(prefix="finarray-", ignore_cleanup_errors=True) as folder,
        closing(Session(Path(folder))) as session,
    ):
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        given = None
        if case and opened:
            given = Job(opened, session.uploads.add_files_of(drafts.to_data(opened), case.parent))
        guard = Guard.of(host, listening.getsockname()[1])
        server = waitress.create_server(
            application(session, guard, given),
            sockets=[listening],
            threads=16,
            max_request_body_size=limits.MESH_FILE_BYTES,
        )
        print(f"finarray is at {guard.link}\nPress Ctrl-C to stop it.", flush=True)
        if browser:
            webbrowser.open(guard.link)
        server.run()
