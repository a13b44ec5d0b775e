"""Whether a file is the next export of an earlier one, and which of the edits on that one it has overtaken."""

from nrpkit_plugins.planning.backlog.draft import Draft
from nrpkit_plugins.tasks.serve.workspace import Edit, Work


def same_backlog(earlier: Draft | None, later: Draft | None) -> bool:
    """Tell whether most items of the smaller one are in both. An id alone says little: many files count from 1."""
    if not (earlier and later):
        return False
    before = {row["id"]: row for row in earlier.rows}
    shared = sum(_same_item(before[row["id"]], row) for row in later.rows if row["id"] in before)
    return 2 * shared > min(len(earlier.rows), len(later.rows))


def _same_item(earlier: dict[str, str], later: dict[str, str]) -> bool:
    titled = later["name"] not in ("", later["id"])
    return earlier["name"] == later["name"] if titled else earlier == later


def overtaken(work: Work, earlier: Draft | None, later: Draft | None) -> list[Edit]:
    """List the edits that were made while the file gave another figure than `later` does."""
    before, after = ({row["id"]: row for row in draft.rows} if draft else {} for draft in (earlier, later))

    def changed(edit: Edit) -> bool:
        return before.get(edit.id, {}).get(edit.heading) != after.get(edit.id, {}).get(edit.heading)

    edits = (Edit(id_, *cell) for id_, cells in work.state.edits.items() for cell in cells.items())
    return [edit for edit in edits if changed(edit) or edit in work.overtaken]
