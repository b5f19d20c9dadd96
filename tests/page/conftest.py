"""Servers that the tests start themselves, and a headless Chromium."""

import http.client
import json
import re
import shutil
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest

from tests.support import command

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"


class Server(NamedTuple):
    link: str
    process: subprocess.Popen

    @property
    def port(self):
        return urlsplit(self.link).port

    def ask(self, path, body=None, **headers):
        """The reply, with its `content`. A dict is sent as JSON."""
        if isinstance(body, dict):
            body, headers = json.dumps(body), headers | {"Content-Type": "application/json"}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=200)) as link:
            link.request("GET" if body is None else "POST", path, body, headers)
            reply = link.getresponse()
            reply.content = reply.read()
        return reply

    def worker(self, role):
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        children = [int(pid) for task in tasks for pid in task.read_text().split()]
        return next(p for p in children if f"\0{role}\0" in Path(f"/proc/{p}/cmdline").read_text())


@contextmanager
def _serving(*words):
    words = command("serve", "--no-browser", "--port", 0, *words)
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process.stdout.readline().split()[-1], process)
        finally:
            process.terminate()
            assert process.wait(30) == 0


@pytest.fixture
def serving():
    return _serving


@pytest.fixture(scope="session")
def server():
    with _serving() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=200_000)  # a fresh machine compiles the forms first
    with sync_playwright() as driver:
        program = shutil.which("chromium")
        assert program, "these tests need Chromium; scripts/test installs it"
        yield driver.chromium.launch(executable_path=program, args=QUIET.split())


@pytest.fixture
def open_tab(browser, server):
    """Return a function that opens the page in one more tab of the same browser.

    With `rating=False` the tab's inputs are not rated or drawn, which saves the solves. The test
    fails on any script error, and on any request to another address.
    """
    faults, ours = [], (server.link, "data:", "blob:")

    def opened(rating=True):
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda r: r.url.startswith(ours) or faults.append(r.url))
        if not rating:
            tab.route(
                re.compile("/(rate|sketch|pictures)$"),
                lambda route: route.fulfill(status=409, json={"faults": []}),
            )
        tab.goto(server.link)
        return tab

    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.set_default_timeout(200_000)
        yield opened
    assert not faults


@pytest.fixture
def page(open_tab):
    return open_tab()


@pytest.fixture
def unrated_page(open_tab):
    return open_tab(rating=False)
