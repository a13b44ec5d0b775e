"""What outlives the page and the server: copies of the backlogs, and the work done on each."""

import hashlib
import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, Field

from nrpkit import NrpkitError
from nrpkit.toolkit import replacing, write_text
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.serve.requests import Digest, SentSettings, refusal

FORMAT = 2
_UNDO = 100
_MOST_SCENARIOS = 50


class Damaged(NrpkitError):
    """A file of the workspace cannot be read."""


class Edit(NamedTuple):
    id: str
    heading: str
    cell: str


class Scenario(BaseModel):
    """If it is `inherited`, its summary was worked out on an earlier export."""

    name: str
    state: SentSettings
    summary: dict[str, Any]
    inherited: bool = False


class Work(BaseModel):
    """The work on one backlog. `state` has its settings, and `earlier` and `undone` those for undo and redo.

    `same_name` is the work on another file of the same name, while the user has not said whether to take it over.
    `overtaken` are edits that were taken over, of figures that the file has changed since. Under the heading
    "name" is the earlier title of an id that now seems to be another item. `previous` is the work on the export
    before this one.
    """

    model_config = ConfigDict(frozen=True)

    format: int = FORMAT
    files: list[Digest]
    state: SentSettings = Settings()
    earlier: list[SentSettings] = []
    undone: list[SentSettings] = []
    scenarios: list[Scenario] = []
    same_name: Digest | None = Field(default=None, alias="namesake")
    overtaken: list[Edit] = []
    previous: Digest | None = None

    @property
    def key(self) -> str:
        return key_of(self.files)

    @property
    def begun(self) -> bool:
        return self.state not in (Settings(), Settings(mode="replan")) or bool(self.scenarios)

    def but(self, **fields: object) -> Self:
        return self.model_copy(update=fields)

    def changed(self, state: Settings) -> Self:
        if state == self.state:
            return self
        return self.but(state=state, earlier=[*self.earlier, self.state][-_UNDO:], undone=[])

    def undone_once(self) -> Self:
        if not self.earlier:
            return self
        return self.but(state=self.earlier[-1], earlier=self.earlier[:-1], undone=[*self.undone, self.state])

    def redone_once(self) -> Self:
        if not self.undone:
            return self
        return self.but(state=self.undone[-1], earlier=[*self.earlier, self.state], undone=self.undone[:-1])

    def keeping(self, scenario: Scenario) -> Self:
        others = self.dropping(scenario.name).scenarios
        if len(others) >= _MOST_SCENARIOS:
            raise NrpkitError(f"A backlog holds up to {_MOST_SCENARIOS} scenarios. Remove one first.")
        return self.but(scenarios=[*others, scenario])

    def dropping(self, name: str) -> Self:
        return self.but(scenarios=[one for one in self.scenarios if one.name != name])

    def taking_over(self, other: "Work", state: Settings) -> Self:
        """Take the state that another work leaves to this one, as one step that can be undone, and its scenarios."""
        inherited = [one.model_copy(update={"inherited": True}) for one in other.scenarios]
        scenarios = {one.name: one for one in (*inherited, *self.scenarios)}
        return self.changed(state).but(scenarios=list(scenarios.values()))


class Workspace:
    """A folder with `files/DIGEST/NAME` for each upload and `DIGEST.json` for each backlog's work."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self._lock = FileLock(folder / "lock", timeout=0)

    def __enter__(self) -> Self:
        try:
            self._lock.acquire()
        except Timeout:
            raise NrpkitError(
                f"Another nrpkit serve is using {self.folder}.\nUse its page, or add serve.folder=FOLDER."
            ) from None
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def keep(self, name: str, content: bytes) -> str:
        """Store a file and return its digest. Its name is only for showing, so it loses all that a path could use."""
        name = re.sub(r"[^\w ().-]", "_", name)[-60:].strip(" .") or "backlog"
        name = f"_{name}" if re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name, re.IGNORECASE) else name
        digest = _digest(name.encode() + b"\0" + content)
        with replacing(self.folder / "files" / digest / name) as partial:
            partial.write_bytes(content)
        return digest

    def paths(self, files: Sequence[str]) -> list[Path]:
        paths = [path for digest in files for path in sorted((self.folder / "files" / digest).glob("[!.]*"))[:1]]
        if len(paths) < len(files):
            raise NrpkitError("That file is no longer here. Drop it on the page again.")
        return paths

    def read(self, key: str) -> Work | None:
        """Return the work on a backlog, if there is any."""
        path = self._file(key)
        try:
            stored = json.loads(path.read_bytes())
            work = Work.model_validate(stored) if stored["format"] <= FORMAT else None
        except FileNotFoundError:
            return None
        except (OSError, ValueError, LookupError, TypeError):
            raise Damaged(f"{path} is damaged.") from None
        if work is None:
            raise NrpkitError(
                f"{path} is in format {stored['format']}, which is newer than this nrpkit's. Upgrade nrpkit."
            )
        # A stored state need not have been checked.
        usable = [settings for settings in (*work.earlier, work.state) if not refusal(settings)]
        *earlier, state = usable or [Settings()]
        return work.but(state=state, earlier=earlier)

    def rename_damaged(self, key: str) -> Path:
        """Give damaged work a name under which it is neither read nor written over."""
        return self._file(key).rename(self.folder / f"{key}.{time.time_ns()}.damaged")

    def newest_first(self) -> Iterator[Work]:
        """Yield the work that can be opened, the last changed first. What cannot says so when its own file is."""
        for path in sorted(self.folder.glob("*.json"), key=lambda path: -path.lstat().st_mtime_ns):
            with suppress(NrpkitError):
                if (work := self.read(path.stem)) and self.paths(work.files):
                    yield work

    def latest(self) -> Work | None:
        """Return the work that was last changed, or whose file was last dropped."""

        def last_used(work: Work) -> int:
            return max(path.stat().st_mtime_ns for path in (self._file(work.key), *self.paths(work.files)))

        return max(self.newest_first(), key=last_used, default=None)

    def with_same_names(self, files: Sequence[str]) -> Iterator[Work]:
        """Yield the work on files with the names of these, newest first."""
        return (work for work in self.newest_first() if self._names(work.files) == self._names(files))

    def save(self, work: Work) -> None:
        content = {**work.model_dump(mode="json", exclude_defaults=True, by_alias=True), "format": FORMAT}
        write_text(self._file(work.key), json.dumps(content))

    def _names(self, files: Sequence[str]) -> list[str]:
        return [path.name for path in self.paths(files)]

    def _file(self, key: str) -> Path:
        return self.folder / f"{key}.json"


def key_of(files: Sequence[str]) -> str:
    """Return what a backlog is known by, given the digests of its files."""
    return _digest(" ".join(files).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
