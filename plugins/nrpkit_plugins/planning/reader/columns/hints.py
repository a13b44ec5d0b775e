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


def _field(words: list[str]) -> Hint | None:
    if len(words) > _MOST_WORDS:
        return None
    forms = {form: word for word in words for form in _forms(word) if form in _KNOWN}
    present = set(forms)
    phrases = _PHRASES if forms else []
    found = [({forms[form] for form in phrase}, field) for phrase, field in phrases if phrase <= present]
    unlisted = [word for word in words if word not in FIELD_OF and word not in WORDS["false_roots"]]
    found += [({word}, field) for word in unlisted for root, field in ROOTS.items() if root in word]
    if not found:
        return None
    best = max(map(_strength, found))
    (used, field), *rivals = (one for one in found if _strength(one) == best)
    role = ROLE_OF.get(field, field)
    others = {word for word in words if word not in used and not word.isdigit()}
    if any(ROLE_OF.get(other, other) != role for _, other in rivals) or not _allows(others, role):
        return None
    alike = {word for some, other in found if ROLE_OF.get(other, other) == role for word in some}
    sure = all(word in _PLAIN or word in _NOUNS for word in others - alike)
    return Hint(field, sure) if sure or field not in _VAGUE else None


def _forms(word: str) -> list[str]:
    plural = len(word) > 4 and word not in FIELD_OF
    # German is also typed with ae for ä.
    undotted = re.sub("(?<=[aou])e(?=.)", "", word) if plural else word
    return [
        word,
        undotted,
        *(word.removesuffix(end) + single for end, single in _PLURALS if plural and word.endswith(end)),
    ]


def _strength(found: tuple[set[str], str]) -> tuple[int, int]:
    words, field = found
    return _STRENGTH.get(field, len(_QUALIFIERS)), len(words)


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
    return Hint(fields[0], True) if {ROLE_OF.get(field) for field in fields} in ({"effort"}, {"value"}) else None
