"""The update for GitLab."""

import re
from collections.abc import Sequence

from nrpkit.plugin import Change, Update
from nrpkit_plugins.showing.updates.change import Origin, new_sprints, sorted_out
from nrpkit_plugins.showing.updates.script import scripted, unfit

_FILE = "update-gitlab.sh"
_URL = re.compile(r"(https?://[\w.:/-]+?)(?:/-)?/(?:issues|work_items)/([0-9]+)", re.ASCII)


class Gitlab:
    """GitLab gets a script for `glab`, which sets each issue's milestone. Its import would only create new issues."""

    def recognises(self, origin: Origin) -> bool:
        return origin["tracker"] == "GitLab"

    def export(self, changes: Sequence[Change], origin: Origin) -> Update:
        def obstacle(change: Change) -> str:
            if origin["field"].casefold() not in ("", "milestone"):
                return "glab sets only milestones by name"
            if re.fullmatch(r"[-+]?[0-9]+", change.to):
                return "glab would take their milestone's name for an id"
            return unfit(change) if _issue(change) else "they have no number"

        possible, by_hand = sorted_out(changes, obstacle)
        commands = [["glab", "issue", "update", *_issue(change), "--milestone", change.to] for change in possible]
        return scripted(_FILE, "glab", commands, by_hand, new_sprints(changes, origin))


def _issue(change: Change) -> list[str]:
    if found := _URL.fullmatch(change.item.get("url", "")):
        return [found[2], "--repo", found[1]]
    return [change.item["id"]] if re.fullmatch(r"[0-9]+", change.item["id"]) else []
