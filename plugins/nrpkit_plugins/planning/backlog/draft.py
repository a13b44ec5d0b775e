"""A backlog as the cells of a native table, on its way from a reader to an editor."""

from typing import Any, NamedTuple

from nrpkit_plugins.planning.backlog.questions import Question


class Draft(NamedTuple):
    """Each row maps headings to cells, and `weights` has each value column's weight.

    `options` are the `instance.*` keys with which the table reads as its source did. `blocked` says what the source
    lacked, if it gave no plan. `warnings` and `refusal` are the terminal's wording of `questions` and `blocked`.
    """

    header: list[str]
    rows: list[dict[str, str]]
    weights: dict[str, str]
    history: list[list[str]]
    options: dict[str, Any]
    notes: list[str]
    warnings: list[str]
    refusal: str
    questions: list[Question]
    blocked: Question | None
