"""Asking the question of a result again, within another limit."""

from typing import Any

from nrpkit import Result


def keys_within(result: Result, limit: float) -> dict[str, Any]:
    """Return the keys of `solve` for the result's pins and an effort limit."""
    config = result.config
    if limit == result.effort_limit and "budget" in config:
        budget = config["budget"]
    else:
        # With the word "effort", 0.5 is not taken for a share. The margin is for thirds, which no float holds.
        budget = f"{limit * (1 + 1e-13):.16f} effort"
    return {"budget": budget, "include": config.get("include", []), "exclude": config.get("exclude", [])}
