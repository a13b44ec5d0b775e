"""A figure that the user types over a cell of the backlog."""

from fractions import Fraction

from nrpkit import Unit
from nrpkit.toolkit import Exact, folded, quoted
from nrpkit_plugins.planning.model.settings import Reading
from nrpkit_plugins.planning.reader.cells import blank
from nrpkit_plugins.planning.reader.dialects import WORDS
from nrpkit_plugins.planning.reader.items.amounts import Numerals
from nrpkit_plugins.planning.reader.items.estimates import Estimate, EstimateParser
from nrpkit_plugins.planning.reader.questions import Log
from nrpkit_plugins.planning.reader.scales import Scale


class TypedFigures:
    """Reads them as the file's own are read. A blank is None, and what is no figure is a Refusal."""

    def __init__(self, reading: Reading, log: Log) -> None:
        self._log = log
        self._numerals = Numerals(log, marks={"."})
        self._estimates = EstimateParser(self._numerals, reading)
        self._values = Scale("value", reading.value_scale)

    def hours(self) -> Unit:
        return Unit("h", self._estimates.hours)

    def is_duration(self, text: str) -> bool:
        estimate = None if blank(text.strip()) else self._estimates.parse(text.strip(), row=0)
        return estimate is not None and estimate.kind == "duration"

    def effort(self, text: str, unit: Unit) -> Exact | None:
        """Return it in the backlog's unit: among days, 4h is a half."""
        text = text.strip()
        if blank(text):
            return None
        amount, kind = self._estimate(text)
        if kind != "duration":
            return amount
        if not unit.worth:
            raise self._log.error(f"{quoted(text)} is a duration, and the items' efforts are not.")
        return amount * Fraction(unit.worth["h"])

    def added_effort(self, text: str, unit: Unit) -> Exact:
        """Read an interaction's effort, which has a sign."""
        size = text.strip().lstrip("-−–+ ")
        amount = self.effort(size, unit) or 0
        return -amount if text.strip()[:1] in "-−–" else amount

    def value(self, text: str) -> Exact | None:
        text = text.strip()
        if blank(text) or folded(text[:20]) in WORDS["unrated"]:
            return None
        value = self._values.get(text)
        if value is None:
            value = self._numerals.read_with_suffix(text, row=0)
        if value is None:
            raise self._log.error(f"the value {quoted(text)} is not a number or a known priority.")
        return value

    def _estimate(self, text: str) -> Estimate:
        estimate = self._estimates.parse(text, row=0)
        fault = self._estimates.fault(text, estimate)
        if estimate is None or fault:
            raise self._log.error(fault)
        return estimate
