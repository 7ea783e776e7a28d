import itertools
import json
import shutil
from http.client import HTTPConnection
from urllib.parse import urlsplit

import browsing
import pytest

import abalo

_NUMBERS = itertools.count(1)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with browsing.serving(tmp_path_factory.mktemp("projects")) as running:
        yield running


@pytest.fixture
def address(server):
    return server.address


class Projects:
    """Makes projects in the served folder."""

    def __init__(self, root):
        self.root = root

    def new(self, kind, lang="en"):
        """The folder of a starter."""
        return abalo.new(kind, self._unused(kind), lang=lang).parent

    def make(self, files):
        """The folder of a project with these texts or bytes, by name. Its steps may be listed in steps.txt."""
        folder = self._unused("project")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder

    def _unused(self, stem):
        return self.root / f"{stem}-{next(_NUMBERS)}"


@pytest.fixture
def projects(server):
    """Projects that last for one test, so that the next one's lists do not have them."""
    yield Projects(server.folder)
    for folder in server.folder.iterdir():
        shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="package")
def browser():
    if not browsing.BROWSER:
        pytest.skip("The browser tests need Chromium on the PATH, or named by ABALO_BROWSER")
    with browsing.chromium() as found:
        yield found


@pytest.fixture
def page(browser, address, projects):
    """A tab of the app. A fault in a script, a fault of the server or a request to elsewhere fails the test."""
    context, faults = browser.new_context(locale="en-GB", viewport={"width": 1440, "height": 900}), []
    context.set_default_timeout(browsing.PATIENCE_MS)
    context.on("weberror", lambda error: faults.append(error.error.stack))
    context.on(
        "console",
        lambda one: one.type == "error" and "status of 4" not in one.text and faults.append(one.text),
    )
    context.on("request", lambda one: address not in one.url and faults.append(one.url))
    tab = context.new_page()
    tab.goto(address)
    yield tab
    context.close()
    assert faults == []


@pytest.fixture
def send(address):
    """One request to the app. Gives the status, and the body as JSON if it is that."""

    def call(path, body=None, **headers):
        connection = HTTPConnection(urlsplit(address).netloc)
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, content, named)
        response = connection.getresponse()
        answer = response.read()
        connection.close()
        return response.status, json.loads(answer) if "json" in response.getheader("content-type") else answer

    return call
