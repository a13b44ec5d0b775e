"""Asking the question of a result again, within another limit."""

from typing import Any

from nrpkit import Result


def keys_within(result: Result, limit: float) -> dict[str, Any]:
    """Return the keys of `solve` for the result's pins and an effort limit."""
    own = limit == result.effort_limit and "budget" in result.config
    # As text a number is never a share. The margin makes up for efforts such as thirds, which no float holds.
    budget = result.config["budget"] if own else f"{limit * (1 + 1e-13):.16f} effort"
    return {"budget": budget, "include": result.config.get("include", []), "exclude": result.config.get("exclude", [])}
