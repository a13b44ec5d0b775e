"""Trackers' JSON, laid out as their own tables would be: Jira's search result, and the items of a GitHub project."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from nrpkit.toolkit import at_most, folded, listing
from nrpkit_plugins.planning.reader.dialects import FIELD_OF, LINK_ROLES
from nrpkit_plugins.planning.reader.questions import Log, Option, Refusal
from nrpkit_plugins.planning.reader.sources.sheet import MOST_CELLS, MOST_ROWS, Paging, Row, Sheet, Stored, tidy

# An item, as pairs of a heading and a cell. A heading may repeat.
Record = list[tuple[str, str]]

# It stands in a record like a heading, and is no column.
_HANDLE = "\0handle"
_JIRA_FIELDS = {
    "summary": "Summary",
    "priority": "Priority",
    "resolution": "Resolution",
    "timeoriginalestimate": "Original estimate",
    "timeestimate": "Remaining estimate",
    "timespent": "Time spent",
    "assignee": "Assignee",
    "components": "Components",
    "fixVersions": "Fix versions",
    "labels": "Labels",
    "created": "Created",
    "resolutiondate": "Resolved",
    "duedate": "Due date",
}
_JIRA_CATEGORIES = {"new": "To Do", "indeterminate": "In Progress", "done": "Done"}
_OTHER_KINDS = {
    "cards": "a Trello board. Put its cards in a spreadsheet with an estimate and a value each",
    "user_stories": "a Taiga project dump. Export the user stories report as CSV",
    "workItems": "a result of Azure DevOps. Export the query as CSV",
    "iid": "a list of GitLab issues. Export the issues as CSV",
    "number": "a list of GitHub issues. Export their project with: gh project item-list NUMBER --format json",
    "errorMessages": "an error from Jira, not a search result. Check the query and the login",
}


def recognises(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]"]|\[\s*-?\d+\s*[,\]])', text[:10_000]) is not None


def unfenced(text: str) -> str:
    """Return the JSON in a Markdown page's code blocks, or nothing."""
    pieces = re.split(r"^[ \t]*(?:```|~~~).*$", text, flags=re.MULTILINE)
    return "\n".join(filter(recognises, pieces[1::2]))


def read(text: str, log: Log) -> Sheet:
    """Read one answer, or several pages of one, in a list or one after another."""
    pages = []
    for document in _documents(text, log):
        pages += document if isinstance(document, list) else [document]
    entries = [entry for page in pages for entry in _entries(page)]
    at_most(len(entries), MOST_ROWS, f"items in {log.file}")

    present = [entry for entry in entries if not _is_null(entry)]
    if present and all(isinstance(_at(entry, "fields"), dict) and "key" in entry for entry in present):
        tracker = "Jira"
        field_names = {key: _text(name) for page in pages for key, name in _mapping(_at(page, "names")).items()}
        records = [_jira(entry, field_names) for entry in present]
    elif present and all(isinstance(entry, dict) and "content" in entry for entry in present):
        tracker = "GitHub Projects"
        records = _github(present)
    else:
        raise _what_it_is(pages, log)

    if skipped := len(entries) - len(records):
        log.note(f"Items without any content, which are skipped: {skipped:,}.")
    return Sheet(_rows(records, log), tracker=tracker, paging=_paging(pages, held=len(entries)))


def _is_null(entry: Any) -> bool:
    return entry is None or (isinstance(entry, dict) and "fields" in entry and entry["fields"] is None)


def _paging(pages: Sequence[Any], *, held: int) -> Paging:
    totals = [_at(page, key) for page in pages for key in ("total", "totalCount")]
    claimed = max((total for total in totals if type(total) is int), default=0)
    return Paging(held, claimed, last=_at(pages[-1], "isLast"))


def _documents(text: str, log: Log) -> Iterator[Any]:
    """Yield the JSON values that stand one after another in a text."""
    decoder = json.JSONDecoder(parse_constant=lambda _: None)
    visible = re.compile(r"\S")
    end = 0
    try:
        while start := visible.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            yield document
    except RecursionError:
        raise log.error("this is not valid JSON for a backlog: it is nested too deeply.") from None
    except ValueError as error:
        raise log.error(f"this is not valid JSON: {error}.") from None


def _entries(page: Any) -> list[Any]:
    """Return a page's items. What lists none may itself be an item."""
    for key in ("issues", "items"):
        listed = _at(page, key)
        if isinstance(listed, list):
            return listed
    return [page]


def _what_it_is(pages: Sequence[Any], log: Log) -> Refusal:
    keys = list(_mapping(pages[0])) if pages else []
    if kind := next((kind for key, kind in _OTHER_KINDS.items() if key in keys), None):
        return log.error(f"this JSON looks like {kind}.")
    if "pbis_cost" in keys:
        return log.error("this JSON looks like a MONRP instance.", detail=f"Add {Option('format', 'monrp')}")
    held = f"holds {listing(keys)}" if keys and _entries(pages[0]) else "lists no items"
    remedy = "Export the backlog as CSV, from Jira's REST search, or with: gh project item-list NUMBER --format json"
    return log.error(f"this JSON {held}, and is neither Jira's search result nor a GitHub project's items.\n{remedy}")


def _jira(issue: dict[str, Any], field_names: dict[str, str]) -> Record:
    tracked = _at(issue, "fields", "timetracking", "originalEstimateSeconds")
    fields = {"timeoriginalestimate": tracked, **issue["fields"]}
    category = _text(_at(fields, "status", "statusCategory", "key"))
    record = [
        ("Issue key", _text(issue["key"])),
        ("Issue id", _text(issue.get("id"))),
        ("Issue Type", _jira_type(fields.get("issuetype"))),
        ("Status", _text(fields.get("status"))),
        ("Status Category", _JIRA_CATEGORIES.get(category, "")),
        ("Parent", _text(_at(fields, "parent", "key"))),
    ]
    record += [(heading, _text(fields.get(key))) for key, heading in _JIRA_FIELDS.items()]
    for key, value in fields.items():
        if key.startswith("customfield_"):
            record.append((field_names.get(key, key), _text(value)))
    return record + _sprint_dates(fields.values()) + _jira_links(fields.get("issuelinks"))


def _jira_type(issue_type: Any) -> str:
    """A type's level tells more than its name, which each site may choose."""
    if _at(issue_type, "subtask"):
        return "Sub-task"
    if _at(issue_type, "hierarchyLevel") in (1, 2, 3):
        return "Epic"
    return _text(issue_type)


def _jira_links(links: Any) -> Record:
    if not isinstance(links, list):
        return []
    record = []
    for link in links:
        for side in ("inward", "outward"):
            other = _text(_at(link, f"{side}Issue", "key"))
            if not other:
                continue
            # Unlike the CSV, the JSON says what a link means, as in "depends on".
            heading = _text(_at(link, "type", side))
            if FIELD_OF.get(folded(heading[:100])) not in LINK_ROLES:
                heading = f"{side.title()} issue link ({_text(_at(link, 'type', 'name'))})"
            record.append((heading, other))
    return record


def _sprint_dates(fields: Iterable[Any]) -> Record:
    """Return the first and the last day of an item's latest sprint, if a field has them."""
    listed = (one for field in fields for one in (field if isinstance(field, list) else [field]))
    sprints = [one for one in listed if isinstance(_at(one, "startDate"), str)]
    latest: dict[str, Any] = max(sprints, key=lambda sprint: sprint["startDate"], default={})
    return [("Sprint start", _text(latest.get("startDate"))), ("Sprint end", _text(latest.get("endDate")))]


def _github(items: Sequence[dict[str, Any]]) -> list[Record]:
    repositories = {_text(_at(item, "content", "repository")) for item in items} - {""}
    records = []
    for item in items:
        content = _mapping(item["content"])
        title = _text(item.get("title") or content.get("title"))
        # `gh` gives no content for an item that it may not show, or of a kind that it does not know.
        if not content and not title:
            continue
        record = [
            ("ID", _github_id(item, several_repositories=len(repositories) > 1)),
            (_HANDLE, _text(item.get("id"))),
            ("Title", title),
            ("URL", _text(content.get("url"))),
        ]
        record += [(key, _text(value)) for key, value in item.items() if key not in ("content", "id", "title")]
        records.append(record + _sprint_dates(item.values()))
    return records


def _github_id(item: dict[str, Any], *, several_repositories: bool) -> str:
    """A draft has no number, and numbers repeat between repositories."""
    number = _text(_at(item, "content", "number"))
    if not number:
        return _text(item.get("id"))
    if several_repositories:
        return f"{_text(_at(item, 'content', 'repository'))}#{number}"
    return number


def _rows(records: Sequence[Record], log: Log) -> list[Row]:
    """Give each heading a column, and another for each time that one record repeats it."""
    columns: dict[tuple[str, int], int] = {}
    rows = []
    for number, record in enumerate(records, 1):
        seen: Counter[str] = Counter()
        cells = {}
        for heading, cell in record:
            if cell and heading != _HANDLE:
                seen[heading] += 1
                column = columns.setdefault((heading, seen[heading]), len(columns))
                cells[column] = cell
        at_most(len(columns) * len(records), MOST_CELLS, f"cells in {log.file}")
        listed = [cells.get(column, "") for column in range(len(columns))]
        rows.append(Row(number, listed, handle=dict(record).get(_HANDLE, "")))

    header = Row(0, [_text(heading) for heading, _ in columns])
    return [header, *rows]


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _at(value: Any, *keys: str) -> Any:
    """Follow keys into nested objects. Return None where one is missing, or a value is no object."""
    for key in keys:
        value = _mapping(value).get(key)
    return value


def _text(value: Any) -> str:
    """Return what a tracker would show for a field."""
    if isinstance(value, list):
        return "; ".join(_text(one) for one in value if not isinstance(one, list))
    if isinstance(value, dict):
        shown = (value.get(key) for key in ("name", "displayName", "title", "value", "key"))
        return _text(next((one for one in shown if isinstance(one, str | int | float)), None))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(f"{value:.15g}" if isinstance(value, float) else value)
    # JSON can spell half a character, which no file could hold.
    return "" if value is None else tidy(str(value).encode(errors="replace").decode())
