"""Where each requirement may go, by the pins and by what is fixed, due or held."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from nrpkit import Instance, NrpkitError
from nrpkit.toolkit import Bools, folded, listing, positions, quoted
from nrpkit_plugins.planning.reader.dates import readings
from nrpkit_plugins.planning.roadmaps.calendar import Calendar, day_in

_Given = Mapping[str, Any] | str | None
# An id, in quotes or bare, and its release.
_ENTRY = re.compile(r"""\s*(?:(['"])((?:\\.|[^\\])*?)\1|([^,]*[^,\s]))\s*:([^,:]+),?""")


class Places:
    """Each rule narrows down a Brief's `allowed`, and adds to its `reasons`. `words` name the rules.

    Releases go `by_name` where their number is open: the 13 that a user writes is then sprint 13, if there is one.
    """

    def __init__(
        self,
        instance: Instance,
        names: Sequence[str],
        current: Mapping[str, int] | None,
        calendar: Calendar | None,
        *,
        by_name: bool,
    ) -> None:
        self._by_name = by_name
        self._instance, self._names, self._current, self._calendar = instance, names, current, calendar
        # The days by which the keys want some ids.
        self.due: dict[str, date] = {}
        self._places = np.arange(len(names) + 1)
        self.allowed, self.reasons = np.ones((len(instance), len(self._places)), bool), dict[int, str]()
        self.words = {"restricted": "fixed, due, held or pinned", "reason": "out of the held release", "hint": ""}

    def pin(self, include: Sequence[str], exclude: Sequence[str]) -> None:
        planned = self._places < len(self._names)
        self._narrow(positions(self._instance, include, "include"), planned, "pinned in")
        self._narrow(positions(self._instance, exclude, "exclude"), ~planned, "pinned out")

    def schedule(self, fix: _Given, due: _Given, after: _Given) -> None:
        rules = (
            ("roadmap.fix", fix, np.equal, "fixed to"),
            ("roadmap.due", due, np.less_equal, "due by"),
            ("roadmap.after", after, np.greater_equal, "kept back until"),
        )
        for key, given, keeps, word in rules:
            by_release: dict[tuple[int, date | str], list[str]] = {}
            for pin, release in _pairs(given, key):
                by_release.setdefault(self._when(release, key), []).append(pin)
            for (at, when), pins in by_release.items():
                self._narrow(found := positions(self._instance, pins, key), keeps(self._places, at), f"{word} {when}")
                if key == "roadmap.due" and isinstance(when, date):
                    self.due |= {self._instance.ids[one]: when for one in found}

    def _when(self, given: object, key: str) -> tuple[int, date | str]:
        """Return the release that a number, a name or a date stands for, and what to call it."""
        named = folded(str(given)) in map(folded, self._names)
        if named or key == "roadmap.fix" or str(given).isdigit() or not readings(str(given)):
            at = find_release(given, self._names, key, by_name=self._by_name)
            return at, self._names[at] if self._by_name else f"release {at + 1}"
        if (calendar := self._calendar) is None:
            raise NrpkitError(
                f"{key} has a date, so the releases need theirs: roadmap.start=2027-02-01 roadmap.length=2w"
            )
        day, count = day_in(given, key), len(self._names)
        if key == "roadmap.after":
            return min(calendar.release_of(day), count), day
        if calendar.last_by(day) < 0:
            raise NrpkitError(f"{key} has the date {day}, but the first release only ends on {calendar.last_day(0)}.")
        return min(calendar.last_by(day), count - 1), day

    def hold(self, releases: Sequence[str]) -> None:
        for held in releases:
            if self._current is None:
                advice = 'Name its column: "instance.columns.release=HEADING".'
                raise NrpkitError(f"roadmap.hold needs the current plan. {advice}")
            at = find_release(held, self._names, "roadmap.hold", by_name=self._by_name)
            inside = np.array([self._current.get(id_) == at for id_ in self._instance.ids])
            self._narrow(np.flatnonzero(inside).tolist(), self._places == at, f"held in release {at + 1}")
            self.allowed[~inside, at], self.words["hint"] = False, ". A held release takes no other item"

    def arranged(self, board: _Given) -> dict[str, int]:
        """Return the current plan with some items put elsewhere. The release 0 is none."""
        current, ids, key = dict(self._current or {}), self._instance.ids, "roadmap.board"
        known, found = set(ids), {0: -1, "0": self._names.index("0") if "0" in self._names else -1}
        for pin, release in _pairs(board, key):
            if release not in found:
                found[release] = find_release(release, self._names, key)
            named = [pin] if pin in known else [ids[one] for one in positions(self._instance, [pin], key)]
            current |= dict.fromkeys(named, found[release])
        return {id_: at for id_, at in current.items() if at >= 0}

    def _narrow(self, requirements: Sequence[int], allowed: Bools, reason: str) -> None:
        self.allowed[requirements] &= allowed
        for one in requirements:
            self.reasons[one] = f"{self.reasons[one]} and {reason}" if one in self.reasons else reason


def _pairs(given: _Given, key: str) -> list[tuple[str, Any]]:
    """Read {APP-4:2}. The command line passes it on as text, since Hydra's grammar would bend some ids."""
    if not isinstance(given, str):
        return list((given or {}).items())
    text = given.strip().removeprefix("{").removesuffix("}").strip()
    entries = list(_ENTRY.finditer(text))
    if sum(len(entry[0]) for entry in entries) != len(text):
        raise NrpkitError(f"{key} maps ids to releases, as in {{APP-4:2}}, and {quoted(given)} does not.")
    return [(entry[3] or re.sub(r"\\(['\"$\\])", r"\1", entry[2]), entry[4].strip(" '\"")) for entry in entries]


def find_release(given: object, names: Sequence[str], key: str, *, by_name: bool = True) -> int:
    """Find a release by its number or its name. With `by_name`, a text that could be either is a name."""
    if by_name and isinstance(given, str) and given in names:
        return names.index(given)
    known = {folded(name): at for at, name in enumerate(names)} | {str(at + 1): at for at in range(len(names))}
    if (at := known.get(folded(str(given)))) is None or str(given).startswith("-"):
        choices = f"1 to {len(names)}, or a name: {listing(names)}"
        raise NrpkitError(f"{key} names the release {quoted(given)}. Choose {choices}.")
    return at
