"""What has changed since the last export, in words."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from nrpkit_plugins.planning.answer import Answer
from nrpkit_plugins.showing.changes import counted


def since(answer: Answer) -> dict[str, Any] | None:
    told = answer.backlog.since
    if told is None:
        return None
    happened = {
        "finished": told["finished"],
        "added": told["added"],
        "estimated anew": told["estimated"],
        "cancelled or gone": told["gone"],
    }
    forecast = answer.analysis.forecast
    return {
        "file": told["file"],
        "lists": [{"label": f"{len(items):,} {word}", "items": items} for word, items in happened.items() if items],
        "date": _moved(told["forecast"], forecast["backlog"] if forecast else None),
    }


def _moved(before: Mapping[str, Any] | None, now: Mapping[str, Any] | None) -> str:
    if not (before and now):
        return ""
    return " ".join(_shift(f"The {chance}% date", before[f"by_{chance}"], now[f"by_{chance}"]) for chance in (50, 85))


def _shift(subject: str, before: str | None, now: str | None) -> str:
    if before == now:
        return f"{subject} has not moved."
    try:
        days = (date.fromisoformat(now or "") - date.fromisoformat(before or "")).days
    except ValueError:
        return f"{subject} was {before or 'never'}, and is now {now or 'never'}."
    return f"{subject} is {counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'} (it was {before})."
