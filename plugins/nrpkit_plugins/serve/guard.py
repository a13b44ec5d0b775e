"""What stands between a request and the page: this machine's own origin, the link's token, and a limit on size."""

import secrets

from fastapi import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from nrpkit.toolkit import LIMITS

UPLOADS = "/api/files"
_MOST_JSON = 5_000_000
_HEADERS = [
    (b"cache-control", b"no-store"),
    (b"referrer-policy", b"no-referrer"),
    (b"x-content-type-options", b"nosniff"),
    (b"x-frame-options", b"DENY"),
]


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._token = token.encode()
        self._cookie = f"nrpkit-{port}"
        self._hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        most = LIMITS.file_bytes if scope["path"] == UPLOADS else _MOST_JSON
        seen = 0
        too_large = f"Too many bytes: the limit is {most:,}."

        async def counted() -> Message:
            nonlocal seen
            message = await receive()
            if (seen := seen + len(message.get("body", b""))) > most:
                raise HTTPException(413, too_large)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        request = Request(scope)
        if refusal := self._refusal(request):
            await PlainTextResponse(refusal, 403)(scope, receive, marked)
        elif int(request.headers.get("content-length", 0)) > most:
            await PlainTextResponse(too_large, 413, {"connection": "close"})(scope, receive, marked)
        else:
            await self._app(scope, counted, marked)

    def _refusal(self, request: Request) -> str:
        host = request.headers.get("host")
        origin = request.headers.get("origin")
        if host not in self._hosts or origin not in (None, f"http://{host}"):
            return "This page answers only to its own address."
        # A client may send the token as a cookie. None is ever set: a browser would show it to every other port.
        offered = (request.query_params.get("token", ""), request.cookies.get(self._cookie, ""))
        if not any(secrets.compare_digest(one.encode(errors="replace"), self._token) for one in offered):
            return "Open the link that nrpkit serve printed. Each start prints a new one."
        return ""
