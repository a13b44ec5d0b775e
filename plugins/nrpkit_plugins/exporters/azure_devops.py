"""The update for Azure DevOps."""

from collections import Counter
from collections.abc import Sequence

from nrpkit.plugin import Change, Update
from nrpkit.toolkit import inert
from nrpkit_plugins.showing.tables import for_spreadsheets
from nrpkit_plugins.showing.updates.change import Origin, sorted_out

_FILE = "update-azure-devops.csv"
# The most rows that one import takes.
_PAGE = 1000
_PATH = "Iteration Path"
_COLUMNS = {"ID": "id", "Work Item Type": "type", "Title": "name", "State": "status"}


class AzureDevops:
    """Azure DevOps imports a CSV file of the items that change."""

    def recognises(self, origin: Origin) -> bool:
        return origin["tracker"] == "Azure DevOps"

    def export(self, changes: Sequence[Change], origin: Origin) -> Update:
        table = _ImportTable(changes, origin)
        possible, by_hand = sorted_out(changes, table.obstacle)
        files = {}
        for page, first in enumerate(range(0, len(possible) or 1, _PAGE), 1):
            name = _FILE if page == 1 else _FILE.replace(".csv", f"-{page}.csv")
            files[name] = for_spreadsheets([table.header, *map(table.cells, possible[first : first + _PAGE])])
        step = f"Under Boards, Queries, Import work items, import {' and '.join(files)}, and save the items."
        stale = "It also writes the export's titles and states, so do it before those change."
        return Update(files, [f"{step} {stale}"] if possible else [], by_hand)


class _ImportTable:
    def __init__(self, changes: Sequence[Change], origin: Origin) -> None:
        projects = Counter(filter(None, map(_project, origin["items"].values())))
        self._usual_project = projects.most_common(1)[0][0] if projects else ""
        field = origin["field"] or _PATH
        self._by_path = field.casefold() == _PATH.casefold()
        self._columns = dict(_COLUMNS)
        # An export without states must not blank them.
        if not all(change.item["status"] for change in changes):
            del self._columns["State"]
        self.header = [*self._columns, field]

    def cells(self, change: Change) -> list[str]:
        release = change.to
        if self._by_path and "\\" not in release:
            # What has no sprint lies at the root, which is named after the project.
            project = _project(change.item) or self._usual_project
            release = "\\".join(filter(None, [project, release])) if project else ""
        return [*(change.item[role] for role in self._columns.values()), release]

    def obstacle(self, change: Change) -> str:
        *own, release = self.cells(change)
        if self._by_path and not release:
            return "the export has no Iteration Path to take the project's name from"
        if not (all(own) and change.item["id"].isdecimal()):
            return "the export lacks their ID, type or title"
        # The import would write a protective apostrophe into the title.
        return "a spreadsheet would run their text" if any(inert(cell) != cell for cell in (*own, release)) else ""


def _project(item: Origin) -> str:
    paths = (item.get(key, "") for key in ("iteration path", "area path", "team project"))
    return next((path for path in paths if "\\" in path or path not in ("", item["sprint"])), "").partition("\\")[0]
