"""The page's routes. They are the page's own, and no interface for other programs."""

import socket
from pathlib import Path
from types import FrameType

import uvicorn
from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response

from nrpkit import NrpkitError
from nrpkit.toolkit import LIMITS, shortened
from nrpkit_plugins.showing.web.pages import render
from nrpkit_plugins.tasks.serve.desk import Desk, Superseded
from nrpkit_plugins.tasks.serve.guard import UPLOADS, Guard, cookie_name
from nrpkit_plugins.tasks.serve.state import Naming, Opening, State


def run(desk: Desk, listener: socket.socket, token: str) -> None:
    port = listener.getsockname()[1]

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            desk.cancel()
            super().handle_exit(sig, frame)

    app = Guard(_routes(desk, port, token), port, token)
    # No access log, since the first request holds the token.
    Server(uvicorn.Config(app, log_level="warning", access_log=False, lifespan="off", ws="none")).run([listener])


def _routes(desk: Desk, port: int, token: str) -> FastAPI:
    app = FastAPI(openapi_url=None)
    page = render(Path(__file__).with_name("serve.html"), {"mostBytes": LIMITS.file_bytes}, {})
    app.add_exception_handler(NrpkitError, lambda request, error: PlainTextResponse(str(error), 400))
    app.add_exception_handler(
        Superseded, lambda request, error: PlainTextResponse("A newer request took its place.", 409)
    )
    app.add_exception_handler(RequestValidationError, _invalid)

    @app.get("/")
    def show_page() -> Response:
        response = HTMLResponse(page)
        response.set_cookie(cookie_name(port), token, httponly=True, samesite="strict")
        return response

    @app.post(UPLOADS)
    async def upload(request: Request, name: str) -> Response:
        return JSONResponse(await run_in_threadpool(desk.workspace.keep, name, await request.body()))

    @app.post("/api/open")
    def open_backlog(opening: Opening) -> Response:
        if opening.example:
            desk.open_example(opening.example)
        elif opening.files:
            desk.open(opening.files)
        return JSONResponse(desk.answer())

    @app.post("/api/state")
    def change(state: State) -> Response:
        desk.change(lambda work: work.change(state))
        return JSONResponse(desk.answer())

    @app.post("/api/undo")
    def undo(back: bool = True) -> Response:
        desk.change(lambda work: work.step(back=back))
        return JSONResponse(desk.answer())

    @app.post("/api/longer")
    def try_longer() -> Response:
        return JSONResponse(desk.answer(longer=True))

    @app.post("/api/details")
    def details() -> Response:
        return JSONResponse(desk.details())

    @app.post("/api/keep")
    def keep_scenario(naming: Naming) -> Response:
        return JSONResponse(desk.keep_scenario(naming.name))

    @app.post("/api/drop")
    def drop_scenario(naming: Naming) -> Response:
        return JSONResponse(desk.drop_scenario(naming.name))

    @app.post("/api/save")
    def save() -> Response:
        return JSONResponse(desk.save())

    return app


def _invalid(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    where = shortened(" ".join(map(str, first["loc"][1:])).encode(errors="replace").decode())
    return PlainTextResponse(f"That cannot be used ({where}): {first['msg']}.", 422)
