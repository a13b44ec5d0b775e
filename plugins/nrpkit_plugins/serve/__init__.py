"""task=serve: plan in the browser."""

import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from nrpkit import NrpkitError
from nrpkit.plugin import Job, option
from nrpkit.toolkit import located, say


@dataclass
class Serve:
    """Serves a page on this machine in which a backlog is read, edited and planned.

    Attributes:
        port: By default any free one.
        open: Whether to start a browser.
        folder: Where the copies of backlogs, the edits and the saved scenarios go.
    """

    port: int = option(0, low=0, high=65535)
    open: bool = True
    folder: Path = Path("outputs")

    def run(self, job: Job) -> None:
        # Imported here, because listing the plugins need not wait for the web framework.
        from nrpkit_plugins.serve import app, jobs, open_backlogs, workspace

        token = secrets.token_urlsafe(24)
        folder = located(self.folder).resolve()
        with self._listen() as listener, workspace.Workspace(folder / "serve") as kept:
            port = listener.getsockname()[1]
            backlogs = open_backlogs.OpenBacklogs(job, kept)
            backlogs.open_what_the_command_names()
            link = f"http://127.0.0.1:{port}/?token={token}"
            # `say` would hide the token, as it hides every secret in an address.
            print(f"Page       {link}", flush=True)
            say("Your edits are kept as you make them. Press Ctrl-C to stop.", "")
            # The first start compiles, which need not wait until the user has found a file.
            solver_first = not backlogs.empty and backlogs.get(None).revision().settings.mode == "release"
            warm_up = partial(jobs.warm_up, job, solver_first=solver_first)
            threading.Thread(target=warm_up, name="nrpkit-warm-up", daemon=True).start()
            if self.open:
                webbrowser.open(link)
            with suppress(KeyboardInterrupt):
                app.run(backlogs, folder, listener, token)

    def _listen(self) -> socket.socket:
        try:
            return socket.create_server(("127.0.0.1", self.port))
        except OSError as error:
            raise NrpkitError(
                f"Port {self.port} cannot be used: {error.strerror}.\nLeave out serve.port to take any free one."
            ) from None
