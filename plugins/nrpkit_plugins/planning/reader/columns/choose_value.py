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
    score: Score | None
    if formula is not None:
        score = _users_formula(layout, formula, log)
    elif _settle_stakeholders(layout, log) or "value" in layout.chosen:
        _warn_of_ratios(layout, log)
        return None
    else:
        _confirm_parts(layout)
        confirm_figures(layout, "value")
        score = _known_method(layout, log) or _from_ratio(layout, log)

    if score:
        layout.roles |= {"value": [], "formula": list(score.columns.values())}
    else:
        _settle_value_column(layout, log)
    return score


def _settle_value_column(layout: Layout, log: Log) -> None:
    """Take the most telling column. Failing that, look in the labels, and then in the headings above the rows."""
    layout.roles["value"] = [at for at in layout.of("value") if not _divides_by_effort(layout, at)]
    if layout.of("value"):
        layout.roles["value"] = most_telling(layout, "value", log)
    if not layout.has_filled("value") and not from_labels(layout, "value", log):
        from_headings(layout, log)


def _confirm_parts(layout: Layout) -> None:
    """Take the hinted parts of a score, unless the table has a plain value and no listed part."""
    if layout.has_filled("value") and not layout.with_field(*_PARTS):
        return
    for field in (*_PARTS, "ratio", "eased"):
        if layout.with_field(field):
            continue
        hinted = [at for at in layout.unused() if layout.columns[at].hint == field and not layout.columns[at].field]
        numbers = [at for at in hinted if in_figures(layout, at)]
        words = [at for at in hinted if mostly(layout.sample(at), like_value)]
        if fitting := numbers or words:
            layout.take_hint(fitting[0])


def _settle_stakeholders(layout: Layout, log: Log) -> bool:
    """Find the columns that split the value by stakeholder, as "value:sales" does, and tell whether there are any."""
    named = [(layout.columns[at].owner, at) for at in layout.of("value") if layout.columns[at].owner]
    if len(layout.chosen.get("value") or ()) > 1:
        named = [(layout.header.cells[at], at) for at in layout.of("value")]
    if len({who.casefold() for who, _ in named}) < len(named):
        raise log.error("two value columns name the same stakeholder. Rename one.", row=layout.header.number)
    if named:
        layout.stakeholders = dict(named)
        layout.roles["value"] = list(layout.stakeholders.values())
    return bool(named)


def _users_formula(layout: Layout, text: str, log: Log) -> Score:
    formula = Formula(text)
    columns = {name: _column_named(layout, name, log) for name in formula.columns}
    uses_effort = not set(columns.values()).isdisjoint(layout.of("effort"))
    if uses_effort and "/" in formula.steps:
        log.warn(f"{FORMULA} divides and uses the effort. The plan weighs effort itself: leave it out.", about=FORMULA)
    log.note(f"The value is {text}.")
    return Score(formula, columns)


def _column_named(layout: Layout, name: str, log: Log) -> int:
    """Find a column by its whole heading or, failing that, without extras such as "Custom field"."""
    by_text = [at for at, heading in enumerate(layout.columns) if loosely(name) == loosely(heading.text)]
    by_key = [at for at, heading in enumerate(layout.columns) if loosely(name) == heading.key]
    found = by_text or by_key
    if not found:
        raise no_column(layout, FORMULA, name, log, hint=" Put one that holds signs or brackets in [ ].")
    return next(filter(layout.filled, found), found[0])


def _known_method(layout: Layout, log: Log) -> Score | None:
    """Recognise RICE, ICE or WSJF by its parts. A stated value wins over a method that would ignore it."""
    has_stated_value = layout.with_field("value", "delay_cost")
    for method, fields, sign in _METHODS:
        if has_stated_value and "value" not in fields:
            continue
        parts = [layout.with_field(field) for field in fields]
        if all(parts):
            layout.roles["summary"] = layout.with_field("ratio", "eased", "delay_cost", "score")
            return _recognised(layout, method, [columns[0] for columns in parts], sign, log)
    return None


def _from_ratio(layout: Layout, log: Log) -> Score | None:
    """Where the only value is a ratio such as ROI, multiply it by the effort again."""
    ratios = layout.with_field("ratio")
    if not ratios or len(layout.of("effort")) != 1 or not mostly(layout.sample(ratios[0]), is_number):
        return None
    factors = [ratios[0], layout.of("effort")[0]]
    if not layout.has_filled("value"):
        return _recognised(layout, "a score that divides by effort", factors, "*", log)

    if not layout.with_field("value", "delay_cost"):
        product = " * ".join(f"[{folded(layout.header.cells[at])}]" for at in factors)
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
    effort = layout.of("effort")[0]
    return any(_is_quotient(layout, column, other, effort) for other in layout.of("value") if other != column)


def _is_quotient(layout: Layout, column: int, dividend: int, divisor: int) -> bool:
    """Tell whether a column is one over another, to one decimal, on at least two rows and without an exception."""
    agreeing = []
    for row in layout.rows[:200]:
        cells = [row.cell(at).replace(",", ".") for at in (column, dividend, divisor)]
        if all(map(_DECIMAL.fullmatch, cells)):
            score, value, effort = map(float, cells)
            if effort:
                agreeing.append(abs(score - value / effort) <= 0.051)
    return len(agreeing) > 1 and all(agreeing)
