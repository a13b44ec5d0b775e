"""The files that take a plan back to the tracker or the table that its backlog came from."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from nrpkit import NrpkitError
from nrpkit.plugin import Change, Update
from nrpkit.toolkit import inert, listing, shortened
from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.showing.tables import for_spreadsheets
from nrpkit_plugins.showing.updates.change import changes_of, new_sprints, replaces

CHANGES = "changes.csv"


# The files, the terminal and the page each ask about the same answer.
@lru_cache(maxsize=1)
def update_of(answer: Answer) -> Update:
    """Return the update for the tracker. It is empty unless the backlog tells where it came from."""
    origin = answer.backlog.origin
    if origin is None or answer.exporter is None:
        return Update({})
    changes = changes_of(answer)
    try:
        update = answer.exporter.export(changes, origin)
        if not isinstance(update, Update):
            raise NrpkitError(f"It must return an Update, not {type(update).__name__}.")
    except Exception as error:
        # An exporter may be anyone's, and the plan must not be lost with it.
        failure = f"The exporter {type(answer.exporter).__name__} failed. {type(error).__name__}: {error}"
        return Update({}, [failure, f"{CHANGES} lists the changes."])
    if not changes:
        return replace(update, steps=["There is nothing to change."])

    first_steps = []
    if warning := replaces(origin):
        first_steps.append(warning)
    new = new_sprints(changes, origin)
    if new and origin["tracker"]:
        first_steps.append(f"First create these, unless they exist and are empty: {listing(new, len(new))}.")
    return replace(update, steps=[*first_steps, *update.steps])


def update_files(answer: Answer) -> dict[str, str]:
    """Return the texts of the update's files, and of changes.csv."""
    rows = [[inert(cell) for cell in (change.id, change.name, change.was, change.to)] for change in changes_of(answer)]
    return {**update_of(answer).files, CHANGES: for_spreadsheets([["id", "name", "from", "to"], *rows])}


def instructions(update: Update, most: int = 100) -> list[str]:
    """Say how to apply an update, and what is left to do by hand."""
    left = [f"Move these by hand, since {why}: {_listed(changes, most)}." for why, changes in update.by_hand.items()]
    return [*update.steps, *left]


def _listed(changes: Sequence[Change], most: int) -> str:
    rest = f"; and {len(changes) - most:,} more" if len(changes) > most else ""
    return "; ".join(shortened(str(change), 200) for change in changes[:most]) + rest
