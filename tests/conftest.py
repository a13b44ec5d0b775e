import os
import shutil
from contextlib import chdir
from functools import partial

import pytest

from in_process import invoke
from support import client, run

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.pop("MLFLOW_TRACKING_URI", None)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI, a test that lacks a tool fails. Only the public instances may be missing: nothing can install them."""
    report = yield
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        *_, reason = report.longrepr
        if "NRPKIT_BENCHMARKS" not in reason:
            report.outcome = "failed"
            report.longrepr = f"CI must run this test. {reason}"
    return report


@pytest.fixture
def cli(tmp_path):
    """Run the command line in the test's folder, and in its process."""
    return partial(invoke, tmp_path)


@pytest.fixture
def cli_process(tmp_path):
    """Run the command line as a process of its own, for a test of start-up, workers, limits or what reaches a pipe."""
    return partial(run, tmp_path)


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    with chdir(folder):
        client(folder)
    return folder / "mlflow.db"


@pytest.fixture
def store(tmp_path, empty_store):
    """Spare the test the seconds that creating a store takes."""
    shutil.copy(empty_store, tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def browser():
    """One headless Chromium for each test process. It reaches files and loopback only."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=flags) as launched:
        yield launched


@pytest.fixture
def new_tab(browser):
    """Opens tabs of a window that shares nothing with another test's."""
    with browser.new_context(viewport={"width": 1400, "height": 1000}) as window:
        window.set_default_timeout(60_000)

        def open_tab():
            tab = window.new_page()
            tab.errors = []
            tab.requests_made = []
            tab.on("pageerror", lambda error: tab.errors.append(error))
            tab.on("request", lambda request: request.url.startswith("data:") or tab.requests_made.append(request.url))
            return tab

        yield open_tab


@pytest.fixture
def page(new_tab):
    return new_tab()
