"""Opening the MLflow store: late, once per process, safely beside other processes, and failing fast."""

import logging
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from filelock import FileLock

from nrpkit import NrpkitError
from nrpkit.toolkit import command, located, quoted, redacted, shortened, uninterrupted
from nrpkit_plugins.running.tracking.moving import follow_move

# The tags of a run, besides those that its task gives it.
VERSION_TAG = "nrpkit.version"
HASH_TAG = "instance.hash"
STATUS_TAG = "status"

# MLflow's own defaults retry a dead server for minutes.
_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}
_PROBE_SECONDS = 4
_LOCK_SECONDS = 120
_SQLITE = "sqlite:///"
_ARTIFACTS = "mlflow-artifacts"


def set_defaults() -> None:
    """Set MLflow's variables where the user has not. Some are read as it is imported."""
    for key, value in _DEFAULTS.items():
        os.environ.setdefault(key, value)


def experiment_name(given: object, otherwise: str = "nrpkit") -> str:
    """Return the experiment that the config names, or else the one that MLflow's own variable does."""
    if given is not None:
        return str(given)
    return os.environ.get("MLFLOW_EXPERIMENT_NAME") or otherwise


class Store:
    """The store at MLFLOW_TRACKING_URI, or mlflow.db in the working directory."""

    def __init__(self) -> None:
        self._uri = os.environ.get("MLFLOW_TRACKING_URI") or f"{_SQLITE}mlflow.db"
        self.file: Path | None = None
        if self._uri.startswith(_SQLITE):
            path, mark, options = self._uri.removeprefix(_SQLITE).partition("?")
            self.file = located(unquote(path)).resolve()
            self._uri = _sqlite_uri(self.file) + mark + options

    @contextmanager
    def client(self) -> Iterator[Any]:
        """Give an MlflowClient. Whatever goes wrong with the store is raised as an NrpkitError without credentials."""
        try:
            if self.file is not None:
                # The imports take seconds, so they come before the lock, where they keep no other process waiting.
                _import_mlflow()
                with uninterrupted():
                    import mlflow.store.tracking.sqlalchemy_store  # noqa: F401
            with self._lock():
                self._probe()
                yield _open(self._uri, self.file)
        except NrpkitError:
            raise
        except Exception as error:
            cause = redacted(str(error))
            for secret in self._secrets():
                cause = cause.replace(secret, "***")
            raise NrpkitError(
                f"The MLflow store {redacted(self._uri)} cannot be used: {shortened(cause, 300)}"
            ) from None

    def experiment_id(self, client: Any, name: str) -> str:
        """Find an experiment, or create it."""
        from mlflow.exceptions import MlflowException

        experiment = client.get_experiment_by_name(name)
        if experiment is None:
            # Left to itself, MLflow would put artifacts under whichever directory the run started in.
            artifacts = self.file and (self.file.parent / _ARTIFACTS).as_uri()
            try:
                return str(client.create_experiment(name, artifacts))
            except MlflowException:
                # Another worker may have created it meanwhile.
                experiment = client.get_experiment_by_name(name)
                if experiment is None:
                    raise
        self.refuse_if_deleted(experiment)
        return str(experiment.experiment_id)

    def refuse_if_deleted(self, experiment: Any) -> None:
        if experiment.lifecycle_stage == "deleted":
            name = quoted(experiment.name)
            uri = redacted(self._uri)
            restore = f"import mlflow; mlflow.MlflowClient('{uri}').restore_experiment('{experiment.experiment_id}')"
            raise NrpkitError(
                f"The experiment {name} was deleted in MLflow, which keeps its name taken.\n"
                f"Choose another with tracking.experiment=NAME, or bring it back: {command('python', '-c', restore)}"
            )

    def directions(self, experiment_id: str) -> list[str]:
        """Return the command that opens MLflow, where one is needed, and the link to the table of runs."""
        page = f"/#/experiments/{experiment_id}/runs?workflowType=machine_learning"
        if self._uri.startswith(("http://", "https://")):
            without_secrets = redacted(self._uri).replace("***@", "").partition("?")[0]
            return [without_secrets.rstrip("/") + page]
        return [command("mlflow", "ui", "--backend-store-uri", redacted(self._uri)), f"http://127.0.0.1:5000{page}"]

    def _lock(self) -> AbstractContextManager[object]:
        """Take turns at an SQLite store. With many processes at once, its migrations clash and its waits time out."""
        if self.file is None:
            return nullcontext()
        self.file.parent.mkdir(parents=True, exist_ok=True)
        return FileLock(f"{self.file}.lock", timeout=_LOCK_SECONDS, poll_interval=0.005)

    def _probe(self) -> None:
        """Fail now, where MLflow would retry for minutes."""
        if self.file is not None:
            if self.file.exists():
                _probe_file(self.file)
        elif self._uri.startswith(("http://", "https://")):
            _probe_server(self._uri)
        elif self._uri.startswith(("postgresql", "mysql", "mssql")):
            _probe_database(self._uri)

    def _secrets(self) -> list[str]:
        """Return the URI's password, or else its user, both as written and as decoded."""
        if self.file is not None:
            return []
        login = self._uri.partition("://")[2].rpartition("@")[0]
        secret = login.partition(":")[2] or login
        return [secret, unquote(secret)] if secret else []


def _probe_file(file: Path) -> None:
    with closing(sqlite3.connect(file, timeout=_PROBE_SECONDS)) as database:
        # This fails if the file is no database, or stays locked.
        database.execute("PRAGMA schema_version")
        # A store may be read-only, or have no tables yet.
        with suppress(sqlite3.OperationalError):
            follow_move(database, file.parent / _ARTIFACTS, VERSION_TAG)


def _probe_server(uri: str) -> None:
    import requests

    try:
        requests.get(f"{uri.rstrip('/')}/health", timeout=_PROBE_SECONDS, allow_redirects=False)
    except requests.exceptions.SSLError:
        pass  # The server is there, and MLflow has its own settings for certificates.
    except requests.RequestException as error:
        raise ConnectionError(f"the server does not answer ({type(error).__name__}).") from None


def _probe_database(uri: str) -> None:
    import sqlalchemy

    sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool).connect().close()


def search(client: Any, experiment_id: str, tags: dict[str, str], status: str) -> Iterator[Any]:
    """Yield the runs with these tags and this status, newest first, page by page. The tags hold no users' text."""
    conditions = [f"attributes.status = '{status}'", *(f"tags.`{key}` = '{value}'" for key, value in tags.items())]
    token = None
    while True:
        page = client.search_runs([experiment_id], " and ".join(conditions), max_results=1000, page_token=token)
        yield from page
        token = page.token
        if not token:
            return


def milliseconds() -> int:
    return int(time.time() * 1000)


def _sqlite_uri(file: Path) -> str:
    return _SQLITE + "".join(quote(letter) if letter in "%?" else letter for letter in file.as_posix())


def _open(uri: str, file: Path | None) -> Any:
    """Return the client of a store, after creating its SQLite file if that is missing or empty."""
    _import_mlflow()
    if file is not None and not (file.exists() and file.stat().st_size):
        # Built under another name, so that a kill during the migrations leaves no half-made store.
        partial = file.with_name(f".{file.name}.{os.getpid()}.partial")
        try:
            partial.touch()
            uncached_client = _client.__wrapped__(_sqlite_uri(partial))
            _close(uncached_client)
            partial.replace(file)
        finally:
            partial.unlink(missing_ok=True)
    return _client(uri)


def _close(client: Any) -> None:
    """Let go of the database file, which Windows cannot rename while it is open."""
    client._tracking_client.store.engine.dispose()  # noqa: SLF001 (MLflow has no public way)


@cache
def _import_mlflow() -> None:
    set_defaults()
    # A Ctrl-C in the middle of an import can come out as another error.
    with uninterrupted():
        import mlflow  # noqa: F401
    # Its log lines repeat the URI, credentials included.
    for name in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(name).setLevel(logging.CRITICAL)


@cache
def _client(uri: str) -> Any:
    from mlflow import MlflowClient

    with uninterrupted():
        return MlflowClient(uri)
