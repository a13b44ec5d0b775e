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
from nrpkit_plugins.serve.answers import Outdated
from nrpkit_plugins.serve.desk import Desk
from nrpkit_plugins.serve.guard import UPLOADS, Guard
from nrpkit_plugins.serve.office import Office
from nrpkit_plugins.serve.state import Naming, Opening, State, Trial
from nrpkit_plugins.serve.workspace import Scenario
from nrpkit_plugins.showing.web.pages import render

# How long a Save may go on after Ctrl-C, in seconds.
_GRACE = 1.0
_FILE = "application/octet-stream"
_CUT_SHORT = (
    "nrpkit was stopped during a Save, whose folder may lack reports and whose run may not be logged. "
    "Your edits are kept, so start nrpkit serve and save again."
)


def run(office: Office, outputs: Path, listener: socket.socket, token: str) -> None:
    closing = threading.Event()

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            closing.set()
            office.close()
            super().handle_exit(sig, frame)

    app = Guard(_routes(office, outputs, closing), listener.getsockname()[1], token)
    # No access log, since the addresses hold the token.
    Server(uvicorn.Config(app, log_level="warning", access_log=False, lifespan="off", ws="none")).run([listener])


def _routes(office: Office, outputs: Path, closing: threading.Event) -> FastAPI:
    """The page names its `backlog` and `revision` in each request. Without them, a request is about the latest."""
    app, saved = FastAPI(openapi_url=None), downloads.Saved()
    page = render(Path(__file__).with_name("serve.html"), {"mostBytes": LIMITS.file_bytes}, {})
    app.add_exception_handler(NrpkitError, lambda request, error: PlainTextResponse(str(error), 400))
    app.add_exception_handler(Outdated, lambda request, error: PlainTextResponse("The backlog has changed.", 409))
    app.add_exception_handler(RequestValidationError, _invalid)

    def named_desk(backlog: str | None = None) -> Desk:
        return office.desk(backlog)

    named = Depends(named_desk)

    def reply(desk: Desk, solve: bool) -> Response:
        return JSONResponse(desk.answer() if solve else desk.about())

    @app.get("/")
    def show_page() -> Response:
        return HTMLResponse(page)

    @app.post(UPLOADS)
    async def upload(request: Request, name: str) -> Response:
        return JSONResponse(await run_in_threadpool(office.workspace.keep, name, await request.body()))

    @app.post("/api/open")
    def open_backlog(opening: Opening, backlog: str | None = None, solve: bool = True) -> Response:
        if not (opening.example or opening.files):
            return JSONResponse({"files": []}) if office.empty else reply(office.desk(backlog), solve)
        if backlog:
            office.desk(backlog).interrupt()
        return reply(office.open_example(opening.example) if opening.example else office.open(opening.files), solve)

    @app.post("/api/state")
    def change(state: State, desk: Annotated[Desk, named], revision: int | None = None, solve: bool = True) -> Response:
        desk.change(revision, lambda work: work.changed(state))
        return reply(desk, solve)

    @app.post("/api/undo")
    def undo(
        desk: Annotated[Desk, named], revision: int | None = None, back: bool = True, solve: bool = True
    ) -> Response:
        desk.change(revision, lambda work: work.undone_once() if back else work.redone_once())
        return reply(desk, solve)

    @app.post("/api/namesake")
    def settle_namesake(desk: Annotated[Desk, named], revision: int, take_over: bool) -> Response:
        office.settle_namesake(desk, revision, take_over=take_over)
        return JSONResponse(desk.about())

    @app.post("/api/insist")
    def keep_overtaken_edits(desk: Annotated[Desk, named], revision: int) -> Response:
        desk.change(revision, lambda work: work.but(overtaken=[]))
        return JSONResponse(desk.about())

    @app.post("/api/longer")
    def try_longer(desk: Annotated[Desk, named], revision: int | None = None) -> Response:
        return JSONResponse(desk.answer(revision, longer=True))

    @app.post("/api/details")
    def details(desk: Annotated[Desk, named], revision: int | None = None, attempt: int = -1) -> Response:
        return JSONResponse(desk.revision(revision).details(attempt))

    @app.post("/api/repair")
    def repair(trial: Trial, desk: Annotated[Desk, named], revision: int | None = None, attempt: int = -1) -> Response:
        return JSONResponse(desk.revision(revision).repair(attempt, trial))

    @app.post("/api/keep")
    def keep_scenario(
        naming: Naming, desk: Annotated[Desk, named], revision: int | None = None, attempt: int = -1
    ) -> Response:
        shown = desk.revision(revision)
        scenario = Scenario(name=naming.name, state=shown.state, summary=shown.plan(attempt).summary)
        desk.change(revision, lambda work: work.keeping(scenario))
        return JSONResponse(desk.about()["scenarios"])

    @app.post("/api/drop")
    def drop_scenario(naming: Naming, desk: Annotated[Desk, named]) -> Response:
        desk.change(None, lambda work: work.dropping(naming.name))
        return JSONResponse(desk.about()["scenarios"])

    @app.post("/api/save")
    def save(desk: Annotated[Desk, named], revision: int | None = None, attempt: int = -1) -> Response:
        shown = desk.revision(revision)
        written = _unless(closing, lambda: saving.save(shown, attempt, outputs))
        return JSONResponse({**written, "numbers": saved.offer(written["folder"], written["files"])})

    @app.post("/api/download")
    def download(
        naming: Naming, desk: Annotated[Desk, named], revision: int | None = None, attempt: int = -1
    ) -> Response:
        return Response(downloads.of_plan(desk.revision(revision), attempt, naming.name), media_type=_FILE)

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
