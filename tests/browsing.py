"""Starting the app and a browser, for the tests, the benchmark and the README's picture."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import quote, urlsplit

from playwright.sync_api import expect, sync_playwright

BROWSER = os.environ.get("ABALO_BROWSER") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PATIENCE_MS = 120_000


class Server:
    """A running app on a folder of projects. After `restart` it has the same address."""

    def __init__(self, folder):
        self.folder = folder
        self.address = None
        self.start()

    def start(self):
        port = urlsplit(self.address).port if self.address else 0
        words = ["serve", str(self.folder), "--port", str(port), "--no-browser", "--lang", "en"]
        self.process = subprocess.Popen(
            [sys.executable, "-m", "abalo", *words], stdout=subprocess.PIPE, text=True
        )
        self.address = self.process.stdout.readline().strip()

    def stop(self):
        self.process.terminate()
        self.process.communicate()

    def restart(self):
        self.stop()
        self.start()


@contextmanager
def serving(folder):
    server = Server(folder)
    try:
        yield server
    finally:
        server.stop()


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


def open_step(page, project, step=None):
    """Opens a step of the project in this folder, by the name of its folder of results; or else its first."""
    address = (
        page.url.partition("#")[0]
        + "#/"
        + "/".join(quote(part, safe="") for part in (project.name, step) if part)
    )
    page.goto("about:blank")
    page.goto(address)
    page.wait_for_selector("main.step .toolbar")


def saved(page):
    """Waits until every edit is in the project's folder."""
    expect(page.locator('.saving[data-saved="true"]')).to_be_attached()


def settled(page):
    """Waits until the page shows the result of its form, or why there is none. Gives the panel's state."""
    saved(page)
    panel = page.locator('.panel:not([data-state="updating"])')
    expect(panel).to_be_attached()
    return panel.get_attribute("data-state")


def control(page, key):
    return page.locator(f'[data-key="{key}"]')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def result(page):
    """The document, once it is that of the form."""
    return page.locator('.panel[data-state="fresh"] .document').first


def drawn(page):
    """Waits for every figure, and gives their names."""
    expect(result(page)).to_be_visible()
    expect(page.locator("figure.waiting")).to_have_count(0)
    return page.locator(".outcome > .document figure").evaluate_all(
        "all => Promise.all(all.map(one => one.firstChild.decode().then(() => one.dataset.name)))"
    )


def download(page, name):
    with page.expect_download(timeout=PATIENCE_MS) as coming:
        press(page, name)
    return coming.value.path().read_bytes()


def give(page, key, name, content):
    """Drops a file on the field of `key`; or, if that is None, anywhere on the page."""
    data = page.evaluate_handle(
        """([name, bytes]) => {
          const data = new DataTransfer();
          data.items.add(new File([new Uint8Array(bytes)], name));
          return data;
        }""",
        [name, list(content if isinstance(content, bytes) else content.encode())],
    )
    target = (
        page.locator(".file-field", has=control(page, key)).locator(".drop") if key else page.locator("main")
    )
    target.dispatch_event("drop", {"dataTransfer": data})


def paste(page, key, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    control(page, key).press("ControlOrMeta+V")
