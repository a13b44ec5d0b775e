"""The update for GitHub Projects."""

import re
from collections.abc import Sequence
from pathlib import Path

from nrpkit.plugin import Change, Update
from nrpkit_plugins.showing.updates.change import Origin, new_sprints, sorted_out
from nrpkit_plugins.showing.updates.script import scripted, unfit

_FILE = "update-github.sh"
_URL = re.compile(r"https://(?P<repo>[\w.-]+/[\w.-]+/[\w.-]+)/(?P<kind>issues|pull)/(?P<number>[0-9]+)", re.ASCII)
_NUMBER = re.compile(r"(?:(?P<repo>[\w.-]+/[\w.-]+)?#)?(?P<number>[0-9]+)", re.ASCII)
_ITEM = re.compile(r"PVTI_[\w-]+", re.ASCII)


class Github:
    """GitHub gets a script for `gh`, which sets an issue's milestone or a field of its project."""

    def recognises(self, origin: Origin) -> bool:
        return origin["tracker"] == "GitHub Projects"

    def export(self, changes: Sequence[Change], origin: Origin) -> Update:
        field = origin["field"]
        milestones = field.casefold() in ("", "milestone")

        def command(change: Change) -> list[str]:
            return _milestone(change) if milestones else _project_field(change, field)

        lacking = "they are drafts, or have no number" if milestones else "the export has no URL for them"
        possible, by_hand = sorted_out(changes, lambda change: unfit(change) if command(change) else lacking)
        functions = "" if milestones else Path(__file__).with_name("set_field.sh").read_text("utf-8")
        return scripted(_FILE, "gh", list(map(command, possible)), by_hand, new_sprints(changes, origin), functions)


def _milestone(change: Change) -> list[str]:
    if not (found := _URL.fullmatch(change.item.get("url", "")) or _NUMBER.fullmatch(change.item["id"])):
        return []
    repository = (found["repo"] or change.item.get("repository", "")).removeprefix("https://")
    where = ["--repo", repository] if re.fullmatch(r"[\w./-]+/[\w.-]+", repository) else []
    kind = "pr" if found.groupdict().get("kind") == "pull" else "issue"
    setting = ["--milestone", change.to] if change.to else ["--remove-milestone"]
    return ["gh", kind, "edit", found["number"], *where, *setting]


def _project_field(change: Change, field: str) -> list[str]:
    """An issue may be in several projects, so the id of its item in the exported one goes before its URL."""
    url = _URL.fullmatch(change.item.get("url", ""))
    host = url["repo"].partition("/")[0] if url else ""
    found = _ITEM.fullmatch(change.item["handle"]) or url
    return ["set_field", host, found[0], field, change.to] if found else []
