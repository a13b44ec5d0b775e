"""Where a team stands."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from nrpkit_plugins.planning.model.backlog import ByTeam
from nrpkit_plugins.planning.model.calendar import Calendar


@dataclass(frozen=True, kw_only=True)
class Sprint:
    """One sprint, or one release of a roadmap.

    Attributes:
        evidence: How it is known: items of the file are in it, the file's numbering skips it, it continues the
            file's names, or the user's settings name it.
        days: Its first and its last, if they are known.
        items: The open ids that the tracker has in it.
        finished: The effort that has been finished in it, or None if no item has.
    """

    name: str
    state: Literal["past", "running", "to_come"]
    evidence: Literal["file", "skipped", "continued", "settings"]
    days: tuple[date, date] | None = None
    items: tuple[str, ...] = ()
    finished: ByTeam | None = None


@dataclass(frozen=True, kw_only=True)
class Situation:
    """`teams` are those that have open work, and `sprints` those that the file tells of, in their order."""

    today: date
    teams: tuple[str, ...]
    calendar: Calendar | None
    sprints: tuple[Sprint, ...]

    @property
    def past_sprints(self) -> tuple[Sprint, ...]:
        return tuple(sprint for sprint in self.sprints if sprint.state == "past")

    @property
    def open_sprints(self) -> tuple[Sprint, ...]:
        return tuple(sprint for sprint in self.sprints if sprint.state != "past")
