"""Where the value comes from: columns, the user's formula, or the parts of RICE, ICE or WSJF."""

import re

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.cells import is_number, like_value, mostly
from nrpkit_plugins.planning.reader.columns.assign_roles import most_telling
from nrpkit_plugins.planning.reader.columns.confirm import confirm_figures, in_figures
from nrpkit_plugins.planning.reader.columns.derive import from_headings, from_labels
from nrpkit_plugins.planning.reader.columns.formula import Formula
from nrpkit_plugins.planning.reader.columns.heading import loosely
from nrpkit_plugins.planning.reader.columns.layout import Layout, Score, no_column
from nrpkit_plugins.planning.reader.options import FORMULA
from nrpkit_plugins.planning.reader.questions import Log, offer

# Each method's parts without its effort, and how they combine.
_METHODS = (
    ("RICE", ("reach", "impact", "confidence"), "*"),
    ("WSJF", ("value", "urgency", "risk_reduction"), "+"),
    ("WSJF", ("value", "urgency"), "+"),
    ("ICE", ("impact", "confidence"), "*"),
    ("RICE", ("reach", "impact"), "*"),
)
_DECIMAL = re.compile(r"\d{1,12}(\.\d+)?")
_PARTS = ("reach", "impact", "confidence", "urgency", "risk_reduction")


def choose_value(layout: Layout, formula: str | None, log: Log) -> Score | None:
    """Choose the columns that give the value, and return the formula if it must be computed."""
    if formula is None and (_settle_stakeholders(layout, log) or "value" in layout.chosen):
        _warn_of_ratios(layout, log)
        return None
    if formula is None:
        _confirm_parts(layout)
        confirm_figures(layout, "value")
    score = _method(layout, log) if formula is None else _own_formula(layout, formula, log)
    if score:
        layout.roles |= {"value": [], "formula": list(score.columns.values())}
        return score
    layout.roles["value"] = [at for at in layout.of("value") if not _divides_by_effort(layout, at)]
    if layout.of("value"):
        layout.roles["value"] = most_telling(layout, "value", log)
    if not any(map(layout.filled, layout.of("value"))) and not from_labels(layout, "value", log):
        from_headings(layout, log)
    return None


def _confirm_parts(layout: Layout) -> None:
    """Take the hinted parts of a score, unless the table has a plain value and no listed part."""
    if any(map(layout.filled, layout.of("value"))) and not layout.with_field(*_PARTS):
        return
    for field in (*_PARTS, "ratio", "eased"):
        hinted = [at for at in layout.unused() if layout.columns[at].hint == field and not layout.columns[at].field]
        numbers = [at for at in hinted if in_figures(layout, at)]
        words = [at for at in hinted if mostly(layout.sample(at), like_value)]
        if not layout.with_field(field):
            for column in (numbers or words)[:1]:
                layout.take_hint(column)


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
    formula = Formula(text)
    columns = {}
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
    ratios = layout.with_field("ratio")
    efforts = layout.of("effort")
    if not ratios or len(efforts) != 1 or not mostly(layout.sample(ratios[0]), is_number):
        return None
    if not any(map(layout.filled, layout.of("value"))):
        return _recognised(layout, "a score that divides by effort", [ratios[0], efforts[0]], "*", log)
    if not stated:
        product = " * ".join(f"[{folded(layout.header.cells[at])}]" for at in (ratios[0], efforts[0]))
        cause = f"{layout.headings(ratios[:1])} is not used, since it divides by effort."
        log.suggest(cause, offer("To plan with what it divides", FORMULA.key, product))
    return None


def _recognised(layout: Layout, method: str, columns: list[int], sign: str, log: Log) -> Score:
    shown = f" {sign.replace('*', '×')} ".join(layout.header.cells[column] for column in columns)
    log.note(f"The value is {shown} ({method}). The plan weighs effort itself, so the value leaves it out.")
    names = {f"c{column}": column for column in columns}
    return Score(Formula(sign.join(names)), names, method)


def _warn_of_ratios(layout: Layout, log: Log) -> None:
    if ratios := [at for at in layout.of("value") if layout.columns[at].field in ("ratio", "eased")]:
        cause = f"{layout.headings(ratios)} already allows for effort, so as the value it counts effort twice."
        log.warn(cause, about=FORMULA, detail=f"Give its parts in {FORMULA} instead.")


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
