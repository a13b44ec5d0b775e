"""What one heading says, by itself."""

import re
from functools import lru_cache
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.columns.hints import hint_of, words_of
from nrpkit_plugins.planning.reader.dialects import FIELD_OF, LINK_ROLES, ROLE_OF, THREE_POINTS, TIME_UNITS, WORDS

_BRACKETED = re.compile(r"([^(\[]*?)\s*[(\[](.*)[)\]]")
_OWNED = re.compile(r"([^:]+?)\s*:\s*(.+)")
_MEASURES = {*TIME_UNITS, *WORDS["points"], "in"}


class Heading(NamedTuple):
    """A column's heading.

    Attributes:
        text: The heading as it is written.
        key: The heading as the dialects spell it, without extras such as "Custom field" or "(days)".
        field: What it means, such as "story_points", if the dialects list it.
        owner: The stakeholder of "value:sales", or the team of "effort:web".
        link_type: The "blocks" of Jira's "Inward issue link (Blocks)".
        hint: The field that the words of an unlisted heading point to. The cells must confirm it.
        sure: False if a word that we do not know stands beside those that gave the hint.
    """

    text: str
    key: str
    field: str = ""
    owner: str = ""
    link_type: str = ""
    hint: str = ""
    sure: bool = True

    @property
    def words(self) -> list[str]:
        return folded(self.text[:200]).split()

    @property
    def unit(self) -> str | None:
        """The unit of time that the heading ends in, or "points"."""
        # "Estimate (½ day)" is not in days.
        if self.hint and len(self.words) > 1 and self.words[-2].isdigit():
            return None

        words = folded(self.text[:200].partition(":")[0]).split() if self.owner else self.words
        unit = words[-1] if words else ""
        if self.hint and unit not in _MEASURES:
            # An unlisted heading may have its unit anywhere, as "Hours needed" does.
            unit = next((word for word in words_of(self.text) if word in _MEASURES and len(word) > 2), "")
        if unit in WORDS["points"] or self.field == "story_points":
            return "points"
        return TIME_UNITS.get(unit)

    def mentions(self, meaning: str) -> bool:
        """Tell whether it has any word of one of the dialects' lists under `[words]`."""
        return not WORDS[meaning].isdisjoint(self.words)

    @property
    def hinted_role(self) -> str:
        """The role of the `hint`. A hint that has no role, such as "labels", stands for itself."""
        return ROLE_OF.get(self.hint, self.hint)

    @property
    def like_a_value(self) -> bool:
        """Whether it speaks of the item's worth, as "Revenue" does and "Project revenue" does not."""
        return self.mentions("worth") and not self.mentions("other_subjects")

    @property
    def like_a_rank(self) -> bool:
        # "prior" begins the word in most European languages.
        prior = any(word.startswith(("prior", "приор")) for word in self.words)
        return prior or self.field == "priority" or self.mentions("ranks")


@lru_cache(maxsize=4096)
def loosely(heading: str) -> str:
    """Fold a heading, unless it is all punctuation, as "#" is."""
    return folded(heading[:200]) or heading


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    inner = text[:200]
    if bracketed := _BRACKETED.fullmatch(inner):
        before, within = bracketed.groups()
        if folded(before) in WORDS["custom_field"]:
            inner = within
        elif role := _link_direction(before):
            link_type = folded(within) or within
            # Only a link that blocks has a direction that means an order.
            return Heading(text, loosely(inner), role if link_type in WORDS["blocking"] else "", link_type=link_type)

    if owned := _OWNED.fullmatch(inner):
        field = FIELD_OF.get(_key(owned[1]), "")
        if field in ("value", "effort"):
            return Heading(text, loosely(inner), field, owner=owned[2].strip())

    key = _key(inner)
    if key in FIELD_OF:
        return Heading(text, key, FIELD_OF[key])
    if hint := hint_of(inner):
        return Heading(text, key, hint=hint.field, sure=hint.sure)
    return Heading(text, key)


def _link_direction(text: str) -> str:
    """Return the role of Jira's "Inward issue link" or "Outward issue link", or nothing for any other text."""
    words = folded(text).split()
    if WORDS["link"].isdisjoint(words):
        return ""
    if not WORDS["inward"].isdisjoint(words):
        return "requires"
    if not WORDS["outward"].isdisjoint(words):
        return "required_by"
    return ""


def _key(heading: str) -> str:
    """Fold a heading, and drop a unit, "id" or brackets if what is left is a listed one."""
    key = loosely(heading)
    if key in FIELD_OF:
        return key
    words = key.split()

    # "Effort (max)" and "Optimistic (days)". A bare "min" among other words is minutes.
    without_units = [word for word in words if word not in _MEASURES]
    without_effort = [word for word in without_units if _role(word) != "effort"]
    for point in (" ".join(without_effort), " ".join(without_units)):
        if FIELD_OF.get(point) in THREE_POINTS:
            return point

    # "Effort in days" and "Predecessor ids".
    last = words[-1] if words else ""
    stem = " ".join(words[:-1])
    if last in _MEASURES and _role(stem.removesuffix(" in")) in ("effort", "actual"):
        return stem.removesuffix(" in")
    if last in ("id", "ids") and _role(stem) in LINK_ROLES:
        return stem

    before_brackets = folded(re.split(r"[(\[]", heading)[0])
    return before_brackets if before_brackets in FIELD_OF else key


def _role(key: str) -> str | None:
    return ROLE_OF.get(FIELD_OF.get(key, ""))


@lru_cache(maxsize=4096)
def team_in(heading: Heading) -> str:
    """Return the team that a heading such as "back-points", "QA days" or "Effort (design)" may stand for."""
    unlisted = not heading.field and heading.hinted_role in ("effort", "")
    qualified_effort = _role(heading.key) == "effort" and "(" in heading.text
    if not (unlisted or qualified_effort) or heading.text.startswith("Σ") or heading.mentions("custom_field"):
        return ""

    # A single letter is a unit only at the end.
    words = heading.words
    without_units = [word for word in words if word not in _MEASURES or (len(word) < 2 and word != words[-1])]
    name = [word for word in without_units if _role(word) != "effort"]
    # The name has one or two words, and some other word must have said that this is an effort.
    if len(name) > 2 or len(name) == len(words) or not WORDS["not_teams"].isdisjoint(name):
        return ""
    return " ".join(name)
