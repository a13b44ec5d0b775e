"""A real `nrpkit serve` on loopback, for tests and benchmarks."""

import http.client
import io
import json
import re
import shlex
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, closing, contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import uvicorn

from in_process import invoke
from support import COMMAND, started, wait_for


class Server(NamedTuple):
    port: int
    token: str
    process: subprocess.Popen | None

    @property
    def link(self):
        return f"http://127.0.0.1:{self.port}/?token={self.token}"

    def connect(self):
        return closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=300))

    def send(self, method, path, body=None, **headers):
        """Return a request's status and text. It carries the token, unless it has a cookie of its own."""
        own = {"Cookie": f"nrpkit-{self.port}={self.token}", "Content-Type": "application/json"}
        with self.connect() as connection:
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, own | headers)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def ask(self, route, body=None):
        status, text = self.send("POST", f"/api/{route}", {} if body is None else body)
        assert status == 200, text
        return json.loads(text)


def _announced(line, process=None):
    found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\S+)", line)
    assert found, line
    return Server(int(found[1]), found[2], process)


@contextmanager
def serving_process(folder, *arguments, **options):
    """Serve the page from a process of its own, for a test of start-up or signals, and for timing."""
    command = [*COMMAND, "serve", "serve.open=false", *arguments]
    with started(command, folder, stdout=subprocess.PIPE, **options) as process:
        yield _announced(process.stdout.readline(), process)


@contextmanager
def serving(folder, *arguments):
    """Serve the page from a thread. The block runs in `folder`, and ends the server as Ctrl-C would."""
    task = _serve_task(folder, arguments)
    earlier = set(threading.enumerate())
    with chdir(folder), ThreadPoolExecutor(1) as pool:
        with (
            redirect_stdout(io.StringIO()) as printed,
            patch.object(uvicorn.Server, "startup", autospec=True, side_effect=uvicorn.Server.startup) as startup,
        ):
            running = pool.submit(task)
            wait_for(lambda: startup.called or running.done())
        if running.done():
            running.result()
        server = startup.call_args.args[0]
        try:
            wait_for(lambda: server.started)
            yield _announced(printed.getvalue())
        finally:
            server.handle_exit(signal.SIGINT, None)
            running.result()
            for thread in set(threading.enumerate()) - earlier:
                if thread.name.startswith("nrpkit"):
                    thread.join()


def _serve_task(folder, arguments):
    """Return the call that `nrpkit serve` makes with these arguments. Only here are the page's insides known."""
    from nrpkit_plugins.serve import Serve

    with patch.object(Serve, "run", autospec=True) as run:
        invoke(folder, "serve", "serve.open=false", *arguments)
    return partial(Serve.run, *run.call_args.args)


def settled(page):
    """Wait until the page has the whole answer to its last change."""
    page.wait_for_selector("body.ready", state="attached", timeout=300_000)
    assert page.errors == []
    return page


def control(page, name):
    return page.locator(f'[data-focus="{name}"]')


def enter(page, name, value):
    control(page, name).select_text()
    page.keyboard.type(str(value))
    control(page, name).press("Enter")
    return settled(page)


def planned(page):
    return page.locator("#table tr.in td.id").all_text_contents()


def saved(page):
    """Save, and return the folder and the arguments of the command that repeats it."""
    page.click("#save")
    page.wait_for_selector("#saved-command", timeout=300_000)
    return Path(page.inner_text("#saved-folder")), shlex.split(page.inner_text("#saved-command"))[1:]


def drop(page, name, text):
    carried = page.evaluate_handle(
        "([text, name]) => { const one = new DataTransfer(); one.items.add(new File([text], name)); return one; }",
        [text, name],
    )
    page.dispatch_event("body", "drop", {"dataTransfer": carried})
    return settled(page)


def board(page):
    """Return the column of each card that is drawn."""
    return page.evaluate("""() => Object.fromEntries([...document.querySelectorAll(".card")].map(
        (card) => [card.dataset.focus.slice(5), card.closest(".column").querySelector("h2").textContent]))""")


def drag(page, id_, release):
    # The drag must have begun before anything scrolls.
    (card := control(page, f"card {id_}")).hover()
    page.mouse.down()
    card.hover(position={"x": 20, "y": 10})
    for _ in range(2):
        page.locator("#board").get_by_role("heading", name=release, exact=True).hover()
    page.mouse.up()
    return page


def downloaded(page, name, within="#update-section"):
    with page.expect_download() as arriving:
        page.locator(within).get_by_role("button", name=f"Download {name}").click()
    assert arriving.value.suggested_filename == name
    return arriving.value.path().read_bytes().decode()


def upload(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    return settled(page)
