"""What the browser tests share: headless Chromium, and a running `soilshell serve` on 127.0.0.1."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.sites import COMMAND, wait_for

PATIENCE_MS = 60_000
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # a page must need nothing from elsewhere
]


def browser_path():
    names = ["chromium", "chromium-browser", "google-chrome", "chrome"]
    if chosen := os.environ.get("SOILSHELL_BROWSER"):
        return shutil.which(chosen) or pytest.fail(f"SOILSHELL_BROWSER names {chosen}, which cannot be run")
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    reason = "The browser is not tested: no Chromium is on PATH, and SOILSHELL_BROWSER is not set"
    return pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


@contextmanager
def chromium():
    path = browser_path()
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser, width=1440, height=900):
    """A page with cookies of its own."""
    page = browser.new_page(viewport={"width": width, "height": height})
    page.set_default_timeout(PATIENCE_MS)
    return page


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@dataclass
class Served:
    port: int
    process: subprocess.Popen
    log_file: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self.log_file.read_text(encoding="utf-8", errors="replace")


@contextmanager
def served(folder, *words, env=None, cwd=None, port=None):
    """`soilshell serve` on the project at the path `folder`, with more `words` such as "--no-worker"."""
    port = port or free_port()
    command = [*COMMAND, "serve", "--project", str(folder), "--address", "127.0.0.1", "--port", str(port), *words]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log_file = Path(scratch) / "serve.log"
        with log_file.open("wb") as log:
            process = subprocess.Popen(command, stdout=log, stderr=log, env=os.environ | (env or {}), cwd=cwd)
        server = Served(port, process, log_file)
        try:
            wait_for(lambda: "The dashboard is at" in server.log or process.poll() is not None, "the dashboard", 150)
            assert process.poll() is None, server.log
            yield server
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()
