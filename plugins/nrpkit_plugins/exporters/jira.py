"""The update for Jira."""

import re
from collections.abc import Sequence
from pathlib import Path

from nrpkit.plugin import Change, Update
from nrpkit_plugins.showing.updates.change import Origin, new_sprints, replaces, sorted_out
from nrpkit_plugins.showing.web.pages import render

_FILE = "update-jira.html"
_KEY = re.compile(r"[A-Za-z][A-Za-z0-9_]*-[0-9]+")
# The most items that one bulk change takes.
_BULK = 1000


class Jira:
    """Jira gets a search for each sprint, to make a bulk change with. Its import would rewrite the titles."""

    def recognises(self, origin: Origin) -> bool:
        return origin["tracker"] == "Jira"

    def export(self, changes: Sequence[Change], origin: Origin) -> Update:
        possible, by_hand = sorted_out(changes, _obstacle)
        by_sprint: dict[str, list[Change]] = {}
        for change in possible:
            by_sprint.setdefault(change.to, []).append(change)
        searches = [(to, own[at : at + _BULK]) for to, own in by_sprint.items() for at in range(0, len(own), _BULK)]
        fields = {
            "field": origin["field"] or "Sprint",
            "warning": replaces(origin),
            "new": new_sprints(changes, origin),
            "searches": searches,
            "by_hand": by_hand,
        }
        step = f"Open {_FILE}. It has a search to copy for each bulk change."
        return Update({_FILE: render(Path(__file__).with_name(_FILE), {}, fields)}, [step], by_hand)


def _obstacle(change: Change) -> str:
    return "" if _KEY.fullmatch(change.item["id"]) else "they have no key"
