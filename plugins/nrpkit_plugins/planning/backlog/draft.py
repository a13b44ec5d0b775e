"""A backlog as the cells of a native table, on its way from a reader to an editor."""

from typing import Any, NamedTuple


class Draft(NamedTuple):
    """Each row maps headings to cells, and `weights` has each value column's weight.

    `options` are the `instance.*` keys with which the table reads as its source did. `refusal` says what the source
    lacked, if it gave no plan.
    """

    header: list[str]
    rows: list[dict[str, str]]
    weights: dict[str, str]
    history: list[list[str]]
    options: dict[str, Any]
    notes: list[str]
    warnings: list[str]
    refusal: str
