"""Whether a file is the next export of an earlier one, and which of the choices made on that one still hold."""

from dataclasses import replace
from difflib import SequenceMatcher

from nrpkit_plugins.planning.adapters.table import Cells, table_of
from nrpkit_plugins.planning.model.backlog import Backlog, Item
from nrpkit_plugins.planning.model.settings import Settings
from nrpkit_plugins.serve.workspace import Edit, Work


def same_backlog(earlier: Backlog, later: Backlog) -> bool:
    """Tell whether most items of the smaller one are in both. An id alone says little: many files count from 1."""
    # Most of what was open may have been finished since, so the closed items count too.
    titles = {item.id: item.title for item in earlier.items}
    same_titles = sum(item.title != item.id and item.title == titles.get(item.id) for item in later.items)
    if 2 * same_titles > min(len(earlier.items), len(later.items)):
        return True

    before = _rows(earlier)
    after = _rows(later)
    shared = sum(_same_item(before[id_], row) for id_, row in after.items() if id_ in before)
    return 2 * shared > min(len(before), len(after))


def handed_on(settings: Settings, earlier: Backlog | None, later: Backlog | None) -> Settings:
    """A board holds for one export. So does fixing an item, once the tracker has it elsewhere, or has started it."""
    before = _planned(earlier)
    after = _planned(later)

    def still_holds(id_: str, sprint: str) -> bool:
        was = before.get(id_)
        now = after.get(id_)
        if _started(now) and not _started(was):
            return bool(sprint) and _sprint(now) == sprint
        return _sprint(now) in (sprint, _sprint(was))

    fix = {id_: sprint for id_, sprint in settings.replan.fix.items() if still_holds(id_, sprint)}
    return replace(
        settings,
        replan=replace(settings.replan, board=None, further=0, fix=fix),
        roadmap=replace(settings.roadmap, board=None),
    )


def overtaken(work: Work, earlier: Backlog | None, later: Backlog | None) -> list[Edit]:
    """List the edits that were made while the file gave another figure than `later` does, or another item."""
    before = _rows(earlier)
    after = _rows(later)

    def changed(edit: Edit) -> bool:
        return before.get(edit.id, {}).get(edit.heading) != after.get(edit.id, {}).get(edit.heading)

    edits = (Edit(id_, *cell) for id_, cells in work.state.edits.items() for cell in cells.items())
    figures = [edit for edit in edits if changed(edit) or edit in work.overtaken]
    chosen = sorted(_chosen_ids(work.state) & before.keys() & after.keys())
    retitled = [Edit(id_, "name", before[id_]["name"]) for id_ in chosen if _unlike(before[id_], after[id_])]
    unsettled = [edit for edit in work.overtaken if edit.heading == "name"]
    return [*figures, *retitled, *unsettled]


def _chosen_ids(settings: Settings) -> set[str]:
    """Return the ids that any choice names."""
    linked = {id_ for first, _, second in settings.links for id_ in (first, second)}
    in_sets = {id_ for added in settings.interactions for id_ in added.when}
    return {*settings.edits, *settings.pins, *settings.roadmap.fix, *settings.replan.fix, *linked, *in_sets}


def _rows(backlog: Backlog | None) -> dict[str, Cells]:
    return {row["id"]: row for row in table_of(backlog).rows} if backlog else {}


def _planned(backlog: Backlog | None) -> dict[str, Item]:
    return {item.id: item for item in backlog.planned} if backlog else {}


def _sprint(item: Item | None) -> str:
    return item.sprint.name if item and item.sprint else ""


def _started(item: Item | None) -> bool:
    return item is not None and item.progress == "started"


def _same_item(earlier: Cells, later: Cells) -> bool:
    has_title = later["name"] not in ("", later["id"])
    return earlier["name"] == later["name"] if has_title else earlier == later


def _unlike(earlier: Cells, later: Cells) -> bool:
    return SequenceMatcher(None, earlier["name"].casefold(), later["name"].casefold()).ratio() < 0.5
