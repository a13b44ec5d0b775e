"""The page's routes. They are the page's own, and no interface for other programs."""

import socket
import threading
from collections.abc import Callable
from concurrent.futures import wait
from pathlib import Path
from types import FrameType
from typing import Annotated, Any

import uvicorn
from fastapi import Depends, FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response

from nrpkit import NrpkitError
from nrpkit.toolkit import LIMITS, shortened, warn
from nrpkit_plugins.machine.processes.background import in_background
from nrpkit_plugins.serve import downloads, saving
from nrpkit_plugins.serve.guard import UPLOADS, Guard
from nrpkit_plugins.serve.open_backlog import OpenBacklog
from nrpkit_plugins.serve.open_backlogs import OpenBacklogs
from nrpkit_plugins.serve.requests import Naming, Opening, SentSettings, Trial
from nrpkit_plugins.serve.revision import Outdated
from nrpkit_plugins.serve.workspace import Scenario
from nrpkit_plugins.showing.web.pages import render

# How long a Save may go on after Ctrl-C, in seconds.
_GRACE = 1.0
_FILE = "application/octet-stream"
_CUT_SHORT = (
    "nrpkit was stopped during a Save, whose folder may lack reports and whose run may not be logged. "
    "Your edits are kept, so start nrpkit serve and save again."
)


def run(backlogs: OpenBacklogs, outputs: Path, listener: socket.socket, token: str) -> None:
    closing = threading.Event()

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            closing.set()
            backlogs.close()
            super().handle_exit(sig, frame)

    app = Guard(_routes(backlogs, outputs, closing), listener.getsockname()[1], token)
    # No access log, since the addresses hold the token.
    Server(uvicorn.Config(app, log_level="warning", access_log=False, lifespan="off", ws="none")).run([listener])


def _routes(backlogs: OpenBacklogs, outputs: Path, closing: threading.Event) -> FastAPI:
    """The page names its `backlog` and `revision` in each request. Without them, a request is about the latest."""
    app = FastAPI(openapi_url=None)
    saved = downloads.Saved()
    page = render(Path(__file__).with_name("serve.html"), {"mostBytes": LIMITS.file_bytes}, {})
    app.add_exception_handler(NrpkitError, lambda request, error: PlainTextResponse(str(error), 400))
    app.add_exception_handler(Outdated, lambda request, error: PlainTextResponse("The backlog has changed.", 409))
    app.add_exception_handler(RequestValidationError, _invalid)

    def named_backlog(backlog: str | None = None) -> OpenBacklog:
        return backlogs.get(backlog)

    named = Depends(named_backlog)

    def reply(opened: OpenBacklog, solve: bool) -> Response:
        return JSONResponse(opened.answer() if solve else opened.about())

    @app.get("/")
    def show_page() -> Response:
        return HTMLResponse(page)

    @app.post(UPLOADS)
    async def upload(request: Request, name: str) -> Response:
        return JSONResponse(await run_in_threadpool(backlogs.workspace.keep, name, await request.body()))

    @app.post("/api/open")
    def open_backlog(opening: Opening, backlog: str | None = None, solve: bool = True) -> Response:
        if not (opening.example or opening.files):
            return JSONResponse({"files": []}) if backlogs.empty else reply(backlogs.get(backlog), solve)
        if backlog:
            backlogs.get(backlog).interrupt()
        return reply(backlogs.open_example(opening.example) if opening.example else backlogs.open(opening.files), solve)

    @app.post("/api/state")
    def change(
        settings: SentSettings, opened: Annotated[OpenBacklog, named], revision: int | None = None, solve: bool = True
    ) -> Response:
        opened.change(revision, lambda work: work.changed(settings))
        return reply(opened, solve)

    @app.post("/api/undo")
    def undo(
        opened: Annotated[OpenBacklog, named], revision: int | None = None, back: bool = True, solve: bool = True
    ) -> Response:
        opened.change(revision, lambda work: work.undone_once() if back else work.redone_once())
        return reply(opened, solve)

    @app.post("/api/namesake")
    def settle_same_name(opened: Annotated[OpenBacklog, named], revision: int, take_over: bool) -> Response:
        backlogs.settle_same_name(opened, revision, take_over=take_over)
        return JSONResponse(opened.about())

    @app.post("/api/insist")
    def keep_overtaken_edits(opened: Annotated[OpenBacklog, named], revision: int) -> Response:
        opened.change(revision, lambda work: work.but(overtaken=[]))
        return JSONResponse(opened.about())

    @app.post("/api/longer")
    def try_longer(opened: Annotated[OpenBacklog, named], revision: int | None = None) -> Response:
        return JSONResponse(opened.answer(revision, longer=True))

    @app.post("/api/details")
    def details(opened: Annotated[OpenBacklog, named], revision: int | None = None, attempt: int = -1) -> Response:
        return JSONResponse(opened.revision(revision).details(attempt))

    @app.post("/api/repair")
    def repair(
        trial: Trial, opened: Annotated[OpenBacklog, named], revision: int | None = None, attempt: int = -1
    ) -> Response:
        return JSONResponse(opened.revision(revision).repair(attempt, trial))

    @app.post("/api/keep")
    def keep_scenario(
        naming: Naming, opened: Annotated[OpenBacklog, named], revision: int | None = None, attempt: int = -1
    ) -> Response:
        shown = opened.revision(revision)
        scenario = Scenario(name=naming.name, state=shown.settings, summary=shown.plan(attempt).summary)
        opened.change(revision, lambda work: work.keeping(scenario))
        return JSONResponse(opened.about()["scenarios"])

    @app.post("/api/drop")
    def drop_scenario(naming: Naming, opened: Annotated[OpenBacklog, named]) -> Response:
        opened.change(None, lambda work: work.dropping(naming.name))
        return JSONResponse(opened.about()["scenarios"])

    @app.post("/api/save")
    def save(opened: Annotated[OpenBacklog, named], revision: int | None = None, attempt: int = -1) -> Response:
        shown = opened.revision(revision)
        written = _unless(closing, lambda: saving.save(shown, attempt, outputs))
        return JSONResponse({**written, "numbers": saved.offer(written["folder"], written["files"])})

    @app.post("/api/download")
    def download(
        naming: Naming, opened: Annotated[OpenBacklog, named], revision: int | None = None, attempt: int = -1
    ) -> Response:
        return Response(downloads.of_plan(opened.revision(revision), attempt, naming.name), media_type=_FILE)

    @app.post("/api/saved")
    def download_saved(number: int) -> Response:
        return Response(saved.content(number), media_type=_FILE)

    return app


def _unless(closing: threading.Event, work: Callable[[], Any]) -> Any:
    """Do work that cannot be stopped, such as waiting for a tracker, but leave it behind if the server closes."""
    doing = in_background(work)
    while wait([doing], timeout=0.1).not_done:
        if closing.is_set() and wait([doing], timeout=_GRACE).not_done:
            warn(_CUT_SHORT)
            raise NrpkitError(_CUT_SHORT)
    return doing.result()


def _invalid(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    where = shortened(" ".join(map(str, first["loc"][1:])).encode(errors="replace").decode())
    return PlainTextResponse(f"That cannot be used ({where}): {first['msg']}.", 422)
