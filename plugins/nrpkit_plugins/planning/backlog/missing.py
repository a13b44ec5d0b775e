"""The one message for a table without estimates, without values, or without both."""

from nrpkit.toolkit import listing
from nrpkit_plugins.planning.backlog import cells
from nrpkit_plugins.planning.backlog.layout import Layout
from nrpkit_plugins.planning.backlog.questions import Log, NothingLeft, Option, Refusal

_LIKE = {"effort": cells.like_effort, "value": cells.like_value}
_SAME_FOR_ALL = {"effort": "takes the same effort", "value": "is worth the same"}


def lacking(layout: Layout, roles: list[str], log: Log) -> Refusal:
    """Say which of "effort" and "value" no open item has, and every option that leads on."""
    absent = [
        role for role in roles if not layout.of(role) and not layout.of("formula" if role == "value" else "likely")
    ]
    causes = [f"no column gives the {' or the '.join(absent)}"] if absent else []
    causes += [
        f"no item is left to plan, since none has {'an effort above 0' if role == 'effort' else 'a value'}"
        for role in roles
        if role not in absent
    ]
    advice = " The columns are: {}."
    parts: list[Option | str] = [listing(filter(None, layout.header.cells), 20)]
    for role in roles:
        fitting = [at for at in layout.unused() if cells.mostly(layout.sample(at), _LIKE[role])]
        fitting = [at for at in fitting if not layout.columns[at].mentions("harmless")]
        fitting.sort(key=lambda at: layout.columns[at].like_a_rank == (role == "effort"))
        perhaps = f" (perhaps {layout.headings(fitting[:4])})" if fitting else ""
        advice += "\nName the {}'s column with {}{}, or plan as if every item {} with {}."
        column, default = Option(f"columns.{role}", "HEADING"), Option(f"default_{role}", "1")
        parts += [role, column, perhaps, _SAME_FOR_ALL[role], default]
    refusal = log.error(f"{', and '.join(causes)}.", advice, *parts, row=layout.header.number or None)
    return refusal if absent == roles else NothingLeft(refusal.question)
