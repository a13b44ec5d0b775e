"""Whether a file is the next export of an earlier one, and which of the edits on that one it has overtaken."""

from difflib import SequenceMatcher

from nrpkit_plugins.planning.reader.draft import Draft
from nrpkit_plugins.serve.state import State
from nrpkit_plugins.serve.workspace import Edit, Work


def same_backlog(earlier: Draft | None, later: Draft | None) -> bool:
    """Tell whether most items of the smaller one are in both. An id alone says little: many files count from 1."""
    if not (earlier and later):
        return False
    # Most of what was open may have been finished since.
    titled = sum(earlier.titles.get(id_) == title != id_ for id_, title in later.titles.items())
    if 2 * titled > min(len(earlier.titles), len(later.titles)):
        return True
    before = {row["id"]: row for row in earlier.rows}
    shared = sum(_same_item(before[row["id"]], row) for row in later.rows if row["id"] in before)
    return 2 * shared > min(len(earlier.rows), len(later.rows))


def _same_item(earlier: dict[str, str], later: dict[str, str]) -> bool:
    titled = later["name"] not in ("", later["id"])
    return earlier["name"] == later["name"] if titled else earlier == later


def handed_on(state: State, earlier: Draft | None, later: Draft | None) -> State:
    """A board holds for one export. So does fixing an item, once the tracker has it elsewhere, or has started it."""
    before, after = map(_releases, (earlier, later))
    started = _started(later) - _started(earlier)
    unmoved = {
        id_: name
        for id_, name in state.replan.fix.items()
        if after.get(id_, "") in (name, before.get(id_, "")) and (id_ not in started or after.get(id_) == name)
    }
    replan = state.replan.model_copy(update={"board": None, "further": 0, "fix": unmoved})
    return state.model_copy(update={"replan": replan, "roadmap": state.roadmap.model_copy(update={"board": None})})


def _started(draft: Draft | None) -> set[str]:
    return set(draft.standing["groups"]["status"].get("started", ())) if draft else set()


def _releases(draft: Draft | None) -> dict[str, str]:
    return {id_: name for name, ids in draft.standing["groups"]["release"].items() for id_ in ids} if draft else {}


def overtaken(work: Work, earlier: Draft | None, later: Draft | None) -> list[Edit]:
    """List the edits that were made while the file gave another figure than `later` does, or another item."""
    before, after = ({row["id"]: row for row in draft.rows} if draft else {} for draft in (earlier, later))

    def changed(edit: Edit) -> bool:
        return before.get(edit.id, {}).get(edit.heading) != after.get(edit.id, {}).get(edit.heading)

    state = work.state
    edits = (Edit(id_, *cell) for id_, cells in state.edits.items() for cell in cells.items())
    linked = [id_ for first, _, second in state.links for id_ in (first, second)]
    linked += [id_ for one in state.interactions for id_ in one.when]
    chosen = {*state.edits, *state.pins, *state.roadmap.fix, *state.replan.fix, *linked}
    touched = sorted(chosen & before.keys() & after.keys())
    retitled = [Edit(id_, "name", before[id_]["name"]) for id_ in touched if _unlike(before[id_], after[id_])]
    unsettled = [edit for edit in work.overtaken if edit.heading == "name"]
    return [*(edit for edit in edits if changed(edit) or edit in work.overtaken), *retitled, *unsettled]


def _unlike(earlier: dict[str, str], later: dict[str, str]) -> bool:
    return SequenceMatcher(None, earlier["name"].casefold(), later["name"].casefold()).ratio() < 0.5
