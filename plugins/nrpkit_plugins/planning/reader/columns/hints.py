"""The field that a heading's words point to, in any order and whatever stands around them."""

import re
from typing import NamedTuple

from nrpkit.toolkit import folded
from nrpkit_plugins.planning.reader.dialects import FIELD_OF, HINTS, LINK_ROLES, ROLE_OF, ROOTS, TIME_UNITS, WORDS

# Some words only qualify others: VALUE POINTS is a value, and Story ID an id. From the weakest up.
_QUALIFIERS = (("item", "description"), ("title",), ("id", "reference"), ("points", "time", "estimate", "score"))
_STRENGTH = {field: level for level, fields in enumerate(_QUALIFIERS) for field in fields}
# These say little, so no word that we do not know may stand beside them: "Days open" is no effort.
_VAGUE = {"id", "reference", "points", "time", "score", "cost", "parent", *LINK_ROLES}
_PLAIN = {*WORDS["neutral"], *WORDS["roles"], *WORDS["points"], *TIME_UNITS}
_PLURALS = (("ies", "y"), ("es", ""), ("s", ""), ("en", ""), ("n", ""))
_MOST_WORDS = 8
_PHRASES = [(frozenset(phrase.split()), field) for phrase, field in (HINTS | FIELD_OF).items()]
_NOUNS = {word for phrase, field in _PHRASES if field in _STRENGTH for word in phrase}
# "Owner name" is no title, "Revenue estimate" no effort, and "Prerequisite for" the reverse of "Prerequisite".
_AGAINST = {"name": WORDS["harmless"] - _NOUNS, "effort": WORDS["worth"] | WORDS["ranks"]}
_AGAINST |= dict.fromkeys((*LINK_ROLES, "parent"), WORDS["reversing"])
# These drop items, so they must be about the whole item, unlike "Design done" and "Legal status".
_ONLY_WITH = {"done": {"is"}, "status": WORDS["neutral"] | WORDS["whole_item"]}
_KNOWN = {word for phrase, _ in _PHRASES for word in phrase}


class Hint(NamedTuple):
    """It is `sure` if each of the heading's other words is known to leave its meaning alone."""

    field: str
    sure: bool


def words_of(heading: str) -> list[str]:
    """Split a heading into words, also where it is written as storyPoints."""
    return folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", heading[:200])).split()


def hint_of(heading: str) -> Hint | None:
    """What stands in brackets counts only if the rest says nothing."""
    if heading.startswith("Σ"):
        return None
    main = words_of(re.split(r"[(\[]", heading)[0])
    # In a heading such as "US #", the sign is the word.
    numbered = [*main, "#"] if re.search(r"(?:#|[nN][º°])\s*$", heading) else main
    return _field(numbered) or _field(words_of(heading)) or _abbreviated(main)


class _Match(NamedTuple):
    """The words of a heading that point to a field."""

    words: set[str]
    field: str

    @property
    def role(self) -> str:
        return ROLE_OF.get(self.field, self.field)

    @property
    def strength(self) -> tuple[int, int]:
        """A field that only qualifies others is the weaker, and so is a match of fewer words."""
        return _STRENGTH.get(self.field, len(_QUALIFIERS)), len(self.words)


def _field(words: list[str]) -> Hint | None:
    """Take the strongest match, unless an equally strong one disagrees or the other words speak against it."""
    if len(words) > _MOST_WORDS:
        return None
    matches = _matches(words)
    if not matches:
        return None

    best = max(matches, key=lambda match: match.strength)
    if any(match.strength == best.strength and match.role != best.role for match in matches):
        return None
    others = {word for word in words if word not in best.words and not word.isdigit()}
    if not _allows(others, best.role):
        return None

    agreeing = {word for match in matches if match.role == best.role for word in match.words}
    sure = all(word in _PLAIN or word in _NOUNS for word in others - agreeing)
    if not sure and best.field in _VAGUE:
        return None
    return Hint(best.field, sure)


def _matches(words: list[str]) -> list[_Match]:
    """Find the known phrases among some words, and the known roots within them."""
    matches = []
    word_of = {form: word for word in words for form in _forms(word) if form in _KNOWN}
    if forms := set(word_of):
        for phrase, field in _PHRASES:
            if phrase <= forms:
                matches.append(_Match({word_of[form] for form in phrase}, field))

    for word in words:
        if word not in FIELD_OF and word not in WORDS["false_roots"]:
            matches += [_Match({word}, field) for root, field in ROOTS.items() if root in word]
    return matches


def _forms(word: str) -> list[str]:
    """Return a word, and what else it may be a spelling or a plural of."""
    if len(word) <= 4 or word in FIELD_OF:
        return [word]
    # German is also typed with ae for ä.
    undotted = re.sub("(?<=[aou])e(?=.)", "", word)
    singulars = [word.removesuffix(plural) + singular for plural, singular in _PLURALS if word.endswith(plural)]
    return [word, undotted, *singulars]


def _allows(others: set[str], role: str) -> bool:
    """Tell whether a heading's other words leave it a role."""
    if role in _ONLY_WITH:
        return others <= _ONLY_WITH[role]
    return others.isdisjoint(WORDS["other_subjects"]) and others.isdisjoint(_AGAINST.get(role, ()))


def _abbreviated(words: list[str]) -> Hint | None:
    """Read a lone "TAM" or "Val.", if all the headings that begin so are efforts, or all are values."""
    if len(words) != 1 or len(words[0]) < 3:
        return None
    fields = [field for heading, field in FIELD_OF.items() if heading.startswith(words[0]) and " " not in heading]
    roles = {ROLE_OF.get(field) for field in fields}
    return Hint(fields[0], sure=True) if roles in ({"effort"}, {"value"}) else None
