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
    """`key` is the heading as the dialects spell it, without extras such as "Custom field" or "(days)".

    `owner` is the stakeholder of "value:sales" or the team of "effort:web", and `link_type` the "Blocks" of Jira's
    "Inward issue link (Blocks)". A heading that the dialects do not list has no `field`, but its words may give a
    `hint` of one, for the cells to confirm. It is not `sure` where a word that we do not know stands beside them.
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
        last = ["", *(folded(self.text[:200].partition(":")[0]).split() if self.owner else self.words)][-1]
        if self.hint and self.words[-2:-1] and self.words[-2].isdigit():
            return None  # As in "Estimate (½ day)".
        if self.hint and last not in _MEASURES:
            last = next((word for word in words_of(self.text) if word in _MEASURES and len(word) > 2), "")
        return "points" if last in WORDS["points"] or self.field == "story_points" else TIME_UNITS.get(last)

    def mentions(self, meaning: str) -> bool:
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
    if (bracketed := _BRACKETED.fullmatch(inner)) and folded(bracketed[1]) in WORDS["custom_field"]:
        inner = bracketed[2]
    elif bracketed and not WORDS["link"].isdisjoint(before := folded(bracketed[1]).split()):
        for side, role in (("inward", "requires"), ("outward", "required_by")):
            if not WORDS[side].isdisjoint(before):
                kind = folded(bracketed[2]) or bracketed[2]
                return Heading(text, loosely(inner), role if kind in WORDS["blocking"] else "", link_type=kind)
    if (owned := _OWNED.fullmatch(inner)) and (field := FIELD_OF.get(_key(owned[1]))) in ("value", "effort"):
        return Heading(text, loosely(inner), str(field), owned[2].strip())
    key = _key(inner)
    if key in FIELD_OF:
        return Heading(text, key, FIELD_OF[key])
    hint = hint_of(inner)
    return Heading(text, key, hint=hint.field, sure=hint.sure) if hint else Heading(text, key)


def _key(heading: str) -> str:
    if (key := loosely(heading)) in FIELD_OF:
        return key
    words = key.split()
    rest = " ".join(word for word in words if word not in _MEASURES and _role(word) != "effort")
    for point in (rest, " ".join(word for word in words if word not in _MEASURES)):
        # "Optimistic (days)" and "Effort (max)". A bare "min" among other words is minutes.
        if FIELD_OF.get(point) in THREE_POINTS:
            return point
    stem = " ".join(words[:-1])
    if words and words[-1] in _MEASURES and _role(shorter := stem.removesuffix(" in")) in ("effort", "actual"):
        return shorter
    if words and words[-1] in ("id", "ids") and _role(stem) in LINK_ROLES:
        return stem
    bare = folded(re.split(r"[(\[]", heading)[0])
    return bare if bare in FIELD_OF else key


def _role(key: str) -> str | None:
    return ROLE_OF.get(FIELD_OF.get(key, ""))


@lru_cache(maxsize=4096)
def team_in(heading: Heading) -> str:
    """Return the team that a heading such as "back-points", "QA days" or "Effort (design)" may stand for."""
    # A single letter is a unit only at the end.
    words = [word for word in heading.words if word not in _MEASURES or (len(word) < 2 and word != heading.words[-1])]
    named = [word for word in words if _role(word) != "effort"]
    unknown = not heading.field and ROLE_OF.get(heading.hint, heading.hint) in ("effort", "")
    plain = unknown or (_role(heading.key) == "effort" and "(" in heading.text)
    if plain and 0 < len(named) < min(3, len(heading.words)) and WORDS["not_teams"].isdisjoint(named):
        return "" if heading.text.startswith("Σ") or heading.mentions("custom_field") else " ".join(named)
    return ""
