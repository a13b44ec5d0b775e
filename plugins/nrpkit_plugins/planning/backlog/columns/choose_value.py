"""Where the value comes from: columns, the user's formula, or the parts of RICE, ICE or WSJF."""

import re

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.backlog.cells import is_number, mostly
from nrpkit_plugins.planning.backlog.columns.assign_roles import most_telling
from nrpkit_plugins.planning.backlog.columns.formula import Formula
from nrpkit_plugins.planning.backlog.columns.heading import loosely, read_heading
from nrpkit_plugins.planning.backlog.columns.layout import Layout, Score, no_column
from nrpkit_plugins.planning.backlog.options import FORMULA
from nrpkit_plugins.planning.backlog.questions import Log, Option

# Each method's parts without its effort, and how they combine.
_METHODS = (
    ("RICE", ("reach", "impact", "confidence"), "*"),
    ("WSJF", ("value", "urgency", "risk_reduction"), "+"),
    ("WSJF", ("value", "urgency"), "+"),
    ("ICE", ("impact", "confidence"), "*"),
    ("RICE", ("reach", "impact"), "*"),
)
_DECIMAL = re.compile(r"\d{1,12}(\.\d+)?")
_PRIORITY_LABEL = re.compile(r"(?:priority|prio)\s*(?:::?|/|-)\s*([^,;]+)|\b(P[0-4])\b", re.IGNORECASE)


def choose_value(layout: Layout, formula: str | None, log: Log) -> Score | None:
    """Choose the columns that give the value, and return the formula if it must be computed."""
    if formula is None and (_settle_stakeholders(layout, log) or "value" in layout.chosen):
        _warn_of_ratios(layout, log)
        return None
    score = _method(layout, log) if formula is None else _own_formula(layout, formula, log)
    if score:
        layout.roles |= {"value": [], "formula": list(score.columns.values())}
        return score
    layout.roles["value"] = [at for at in layout.of("value") if not _divides_by_effort(layout, at)]
    if layout.of("value"):
        layout.roles["value"] = most_telling(layout, "value", log)
    if not any(map(layout.filled, layout.of("value"))):
        _priority_from_labels(layout, log)
    return None


def _settle_stakeholders(layout: Layout, log: Log) -> bool:
    named = [(layout.columns[at].owner, at) for at in layout.of("value") if layout.columns[at].owner]
    if len(layout.chosen.get("value") or ()) > 1:
        named = [(layout.header.cells[at], at) for at in layout.of("value")]
    if len({who.casefold() for who, _ in named}) < len(named):
        raise log.error("two value columns name the same stakeholder. Rename one.", row=layout.header.number)
    if named:
        layout.stakeholders = dict(named)
        layout.roles["value"] = list(layout.stakeholders.values())
    return bool(named)


def _own_formula(layout: Layout, text: str, log: Log) -> Score:
    formula, columns = Formula(text), {}
    for name in formula.columns:
        whole = [at for at, heading in enumerate(layout.columns) if loosely(name) == loosely(heading.text)]
        if not (found := whole or [at for at, heading in enumerate(layout.columns) if loosely(name) == heading.key]):
            raise no_column(layout, FORMULA, name, log, " Put one that holds signs or brackets in [ ].")
        columns[name] = next(filter(layout.filled, found), found[0])
    if "/" in formula.steps and not set(columns.values()).isdisjoint(layout.of("effort")):
        log.warn(f"{FORMULA} divides and uses the effort. The plan weighs effort itself: leave it out.", about=FORMULA)
    log.note(f"The value is {text}.")
    return Score(formula, columns)


def _method(layout: Layout, log: Log) -> Score | None:
    stated = layout.with_field("value", "delay_cost")
    for method, fields, sign in _METHODS:
        parts = [layout.with_field(field)[:1] for field in fields]
        if all(parts) and not (stated and "value" not in fields):
            layout.roles["summary"] = layout.with_field("ratio", "eased", "delay_cost", "score")
            return _recognised(layout, method, [column for (column,) in parts], sign, log)
    ratios, efforts = layout.with_field("ratio"), layout.of("effort")
    if not ratios or len(efforts) != 1 or not mostly(layout.sample(ratios[0]), is_number):
        return None
    if not any(map(layout.filled, layout.of("value"))):
        return _recognised(layout, "a score that divides by effort", [ratios[0], efforts[0]], "*", log)
    if not stated:
        product = " * ".join(f"[{folded(layout.header.cells[at])}]" for at in (ratios[0], efforts[0]))
        cause = f"{layout.headings(ratios[:1])} is not used, since it divides by effort."
        log.warn(cause, " To plan with what it divides, add {}.", Option(FORMULA.key, product))
    return None


def _recognised(layout: Layout, method: str, columns: list[int], sign: str, log: Log) -> Score:
    shown = f" {sign.replace('*', '×')} ".join(layout.header.cells[column] for column in columns)
    log.note(f"The value is {shown} ({method}). The plan weighs effort itself, so the value leaves it out.")
    names = {f"c{column}": column for column in columns}
    return Score(Formula(sign.join(names)), names, method)


def _warn_of_ratios(layout: Layout, log: Log) -> None:
    if ratios := [at for at in layout.of("value") if layout.columns[at].field in ("ratio", "eased")]:
        cause = f"{layout.headings(ratios)} already allows for effort, so as the value it counts effort twice."
        log.warn(cause, " Leave out {}, or give its parts in {}.", Option("columns.value"), FORMULA)


def _divides_by_effort(layout: Layout, column: int) -> bool:
    """Tell whether a column named only "score" is another column of values over the effort."""
    if layout.columns[column].field != "score" or len(layout.of("effort")) != 1:
        return False
    for other in set(layout.of("value")) - {column}:
        columns = column, other, *layout.of("effort")
        triples = [[row.cell(at).replace(",", ".") for at in columns] for row in layout.rows[:200]]
        numbers = [map(float, triple) for triple in triples if all(map(_DECIMAL.fullmatch, triple))]
        ratios = [abs(score - value / effort) <= 0.051 for score, value, effort in numbers if effort]
        if len(ratios) > 1 and all(ratios):
            return True
    return False


def _priority_from_labels(layout: Layout, log: Log) -> None:
    """Add a column with the priority that labels such as priority::high give."""
    columns = layout.with_field("labels")
    labels = (";".join(row.cell(at)[:1000] for at in columns) for row in layout.rows)
    found = list(map(_PRIORITY_LABEL.search, labels)) if columns else []
    if any(found):
        width = len(layout.columns)
        for row, label in zip(layout.rows, found, strict=True):
            row.cells[:] = [*(row.cell(at) for at in range(width)), (label[1] or label[2]).strip() if label else ""]
        layout.header.cells.append(f"{layout.header.cells[columns[0]]} (priority)")
        layout.columns.append(read_heading("priority")._replace(text=layout.header.cells[-1]))
        layout.roles |= {"value": [width], "labels": columns}
        log.note("No column gives a value, so the labels that name a priority do.")
