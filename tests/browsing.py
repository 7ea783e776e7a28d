"""Starting the app and a browser, for the tests, the benchmark and the README's picture."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

BROWSER = os.environ.get("ABALO_BROWSER") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PATIENCE_MS = 60_000


@contextmanager
def serving():
    """The address of a running app."""
    command = [sys.executable, "-m", "abalo", "serve", "--port", "0", "--no-browser", "--lang", "en"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


def visit(page, name):
    page.locator(f'nav a[href="#{name}"]').click()
    page.wait_for_selector(f"main.{name}")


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
    """Drops a file on a zone."""
    data = page.evaluate_handle(
        """([name, bytes]) => {
          const data = new DataTransfer();
          data.items.add(new File([new Uint8Array(bytes)], name));
          return data;
        }""",
        [name, list(content if isinstance(content, bytes) else content.encode())],
    )
    page.locator(".drop", has=control(page, key)).dispatch_event("drop", {"dataTransfer": data})


def paste(page, key, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    control(page, key).press("ControlOrMeta+V")
