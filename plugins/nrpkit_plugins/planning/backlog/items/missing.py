"""The one message for a table without estimates, without values, or without both."""

from collections.abc import Sequence

from nrpkit.toolkit import listing
from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.columns.layout import Layout
from nrpkit_plugins.planning.backlog.items.item import Item
from nrpkit_plugins.planning.backlog.options import Options
from nrpkit_plugins.planning.backlog.questions import Log, NothingLeft, Option, Refusal

_NONE_HAS = {"effort": "an effort above 0", "value": "a value"}
_SAME_FOR_ALL = {"effort": "takes the same effort", "value": "is worth the same"}


def lacking(layout: Layout, items: Sequence[Item], options: Options, log: Log) -> Refusal | None:
    """Say which of the effort and the value none of the items has, and every option that leads on."""
    has_effort = options.default_effort is not None or any(item.effort is not None for item in items)
    has_value = options.default_value is not None or any(item.rated for item in items)
    if not (roles := [role for role, has in (("effort", has_effort), ("value", has_value)) if not has]):
        return None
    absent = [role for role in roles if not layout.of_all(role, "formula" if role == "value" else "likely")]
    causes = [f"no column gives the {' or the '.join(absent)}"] if absent else []
    causes += [f"no item is left to plan, since none has {_NONE_HAS[role]}" for role in roles if role not in absent]
    advice = " The columns are: {}."
    parts: list[Option | str] = [listing(filter(None, layout.header.cells), 20)]
    for role in roles:
        fitting = [at for at in layout.unused() if cells.mostly(layout.sample(at), cells.LOOKS_LIKE[role])]
        fitting = [at for at in fitting if not layout.columns[at].mentions("harmless")]
        fitting.sort(key=lambda at: layout.columns[at].like_a_rank == (role == "effort"))
        perhaps = f" (perhaps {layout.headings(fitting[:4])})" if fitting else ""
        advice += "\nName the {}'s column with {}{}, or plan as if every item {} with {}."
        column, default = Option(f"columns.{role}", "HEADING"), Option(f"default_{role}", "1")
        parts += [role, column, perhaps, _SAME_FOR_ALL[role], default]
    refusal = log.error(f"{', and '.join(causes)}.", advice, *parts, row=layout.header.number or None)
    return refusal if absent == roles else NothingLeft(refusal.question)
