import os
import shutil
import subprocess
import sys

import pytest

from support import run

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.pop("MLFLOW_TRACKING_URI", None)


@pytest.fixture
def cli(tmp_path):
    """Run the command line in the test's folder."""
    return lambda *arguments, **options: run(tmp_path, *arguments, **options)


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    script = "from mlflow import MlflowClient; MlflowClient('sqlite:///mlflow.db')"
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True, capture_output=True)
    return folder / "mlflow.db"


@pytest.fixture
def store(tmp_path, empty_store):
    """Spare the test the seconds that creating a store takes."""
    shutil.copy(empty_store, tmp_path)
    return tmp_path


@pytest.fixture
def new_tab():
    """Opens tabs of one headless Chromium, which reaches files and loopback only."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        assert not os.environ.get("CI"), "CI must have Chromium"
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        window = browser.new_context(viewport={"width": 1400, "height": 1000})
        window.set_default_timeout(60_000)

        def open_tab():
            tab = window.new_page()
            tab.errors, tab.requests_made = [], []
            tab.on("pageerror", lambda error: tab.errors.append(error))
            tab.on("request", lambda request: request.url.startswith("data:") or tab.requests_made.append(request.url))
            return tab

        yield open_tab
        browser.close()


@pytest.fixture
def page(new_tab):
    return new_tab()
