"""Dates, the calendar and the team's record, from the file to the roadmap and its forecast."""

import json
from datetime import date, datetime, timedelta

import openpyxl
import pytest

import nrpkit
from nrpkit import NrpkitError
from nrpkit_plugins.planning.reader.dates import readings
from support import BACKLOGS, replan

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RUNNING = BACKLOGS / "running"
CALENDAR = {"start": "2027-02-01", "length": "2w"}


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-01", "2027/3/1", "2027-03-01T23:30:00.000+0100", "2027-03-01 09:00:00 UTC", "01/Mar/27 12:00 AM"),
        *("Mar 1, 2027", "Monday, 1st March 2027", "Mon Mar 01 2027 10:00:00 GMT+0000", "1-Mar-27", "01.03.2027 14:00"),
        *(
            "1. März 2027",
            "01/Mrz/27",
            "1er mars 2027 à 9h30",
            "01/mars/27",
            "1 de marzo de 2027",
            "01/mar/27 9:10 a. m.",
        ),
        *("1 de março de 2027", "46447", "46447,5", "20270301", "01.03.2027 14.30"),
    ],
)
def test_a_date_as_people_and_trackers_write_it(cell):
    assert readings(cell) == (date(2027, 3, 1),)


@pytest.mark.parametrize(
    "cell",
    [
        "soon",
        "1 March",
        "Q1 2027",
        "31/02/2027",
        "2027-13-01",
        "12",
        "99999999999/1/1",
        "",
        "15-19 Feb",
        "2027-W05-1",
        "Q2, June 2027",
        "v1.2.3",
        "32/01/27",
        "01.25.2027",
    ],
)
def test_what_is_no_date(cell):
    assert readings(cell) == ()


def test_the_order_of_day_and_month_comes_from_another_cell_or_is_asked(table):
    rows = "id,effort,value,due,created\nA,1,1,03/04/2027,\nB,1,1,,"

    def due(other, **options):
        return nrpkit.load(table(rows + other), under_way=True, **options).facts["due"]["A"]

    assert (due("25/01/2027"), due("1/25/27 9:00 AM")) == ("2027-04-03", "2027-03-04")
    assert due("", date_order="day_first") == "2027-04-03"
    with pytest.raises(NrpkitError, match=r"(?s)row 2.*03/04/2027.*date_order=day_first.*date_order=month_first"):
        due("01/02/2027")
    assert len(nrpkit.load(table(rows + "01/02/2027"))) == 2


def test_a_workbooks_dates(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["id", "effort", "value", "Due date"],
        ["A", 1, 1, date(2027, 3, 4)],
        ["B", 1, 1, datetime(2027, 4, 3, 9)],
    ):
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    assert nrpkit.load(tmp_path / "b.xlsx", under_way=True).facts["due"] == {"A": "2027-03-04", "B": "2027-04-03"}


def test_a_release_meets_a_date_by_its_last_day():
    path, keys = RUNNING / "rank.csv", {"start": date(2027, 1, 31), "length": "1mo"}
    plan = replan(path, 8, due={"ZOO-1": "2027-03-29"}, after={"ZOO-2": date(2027, 3, 30)}, **keys)
    assert plan.dates[:2] == [["2027-01-31", "2027-02-27"], ["2027-02-28", "2027-03-30"]]
    assert (plan.release_of["ZOO-1"], plan.release_of["ZOO-2"]) == (1, 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"start": "03/04/2027"}, "day or its month first"),
        ({"start": "soon"}, "is no date"),
        ({"start": "2027-02-01", "length": "0w"}, "as in 10d"),
        ({"length": "2w"}, "needs the first release's first day"),
        ({"due": {"ZOO-1": "2027-02-20"}}, "releases need theirs"),
        ({"due": {"ZOO-1": "2027-02-10"}, **CALENDAR}, "only ends on 2027-02-14"),
        ({"capacity": "past"}, r"(?s)3 past releases.*roadmap.capacity=30"),
    ],
)
def test_what_is_wrong_with_the_keys_is_named(keys, message):
    with pytest.raises(NrpkitError, match=message):
        replan(RUNNING / "rank.csv", **{"capacity": 8} | keys)


def test_dates_move_items_with_their_reasons_and_an_epics_hold_for_its_stories(table):
    rows = "E,Epic,,,,,2027-02-14,\nA,Story,5,9,S1,2027-02-20,,\nB,Story,5,1,S2,,,E\nC,Story,1,1,S1,,2027-01-05,\n"
    plan = replan(table("id,type,effort,value,sprint,start date,due,parent\n" + rows), 6, **CALENDAR)
    reasons = {change["id"]: change["reason"] for change in plan.current["changes"]}
    assert reasons == {"A": "cannot begin before 2027-02-20", "B": "is due by 2027-02-14"}
    assert "C is due by 2027-01-05, and S1 ends 40 days later. No release ends by then." in plan.warnings[-1]


def test_a_late_item_is_told_what_would_have_to_give():
    (warning,) = replan(RUNNING / "late.csv", 5, **CALENDAR).warnings
    assert "Release 2 ends 13 days later. It would take 5 points more by then, or putting off ZOO-1." in warning
    assert "roadmap.start" in replan(RUNNING / "late.csv", 5).warnings[0]


def a_record(table, amounts, *, extra="", teams=("",)):
    """Write fortnights from Monday 2027-01-04 in which each team finished an amount, and four open items for each."""
    rows = ["Issue key,Issue Type,Status,Priority,Story Points,Sprint,Team,Resolved,Created,Due date"]
    for sprint, amount in enumerate(amounts):
        for factor, team in enumerate(teams, 1):
            for half, day in enumerate((1, 11)):
                done = date(2027, 1, 4) + timedelta(14 * sprint + day)
                cells = factor * amount / 2, f"Sprint {sprint + 1}", team, done, done if half else "", ""
                rows.append(f"D-{len(rows)},Story,Done,High,{','.join(map(str, cells))}")
    rows += [f"A-{team}{at},Story,To Do,{['High', 'Low'][at % 2]},5,,{team},,," for team in teams for at in range(4)]
    return table("\n".join(rows) + "\n" + extra)


def test_the_capacity_is_the_median_of_the_last_ten_and_the_calendar_follows_the_finished_work(table):
    plan = replan(a_record(table, [90, 90, 90, *[8, 12] * 5]))
    assert (plan.capacity, plan.names[0], plan.dates[0]) == ({"": [10, 10]}, "Sprint 14", ["2027-07-05", "2027-07-16"])
    assert "Sprint 4 to Sprint 13" in plan.notes[0]


def test_each_team_has_its_own_past(table):
    assert replan(a_record(table, [10] * 3, teams=("Web", "API"))).capacity == {"Web": [10, 10], "API": [20, 20]}
    pooled = replan(a_record(table, [10] * 3, teams=("Web",), extra="N-1,Story,To Do,Low,5,,New,,,"))
    assert list(pooled.capacity) == [""] and "all teams together" in pooled.notes[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Cycle Name,Cycle Start,Cycle End", "Cycle 7,2027-02-01,2027-02-12"),
        ("Sprint", "Sprint 7 (1 Feb 2027 - 15 Feb 2027)"),
    ],
)
def test_the_calendar_comes_from_the_sprints_own_dates(table, header, cells):
    assert replan(table(f"id,effort,value,{header}\nA,1,1,{cells}\n"), 5).dates == [["2027-02-01", "2027-02-12"]]


def test_jiras_json_has_the_dates_too(tmp_path):
    sprint = {"name": "Sprint 7", "startDate": "2027-02-01T09:00:00.000Z", "endDate": "2027-02-22T09:00:00.000Z"}
    fields = {"summary": "Gate", "duedate": "2027-03-01", "customfield_1": [sprint]}
    (tmp_path / "j.json").write_text(
        json.dumps({"issues": [{"key": "A-1", "fields": fields}], "names": {"customfield_1": "Sprint"}})
    )
    facts = nrpkit.load(tmp_path / "j.json", under_way=True).facts
    assert (facts["calendar"]["start"], facts["calendar"]["length"], facts["due"]) == (
        "2027-02-01",
        "3w",
        {"A-1": "2027-03-01"},
    )


def test_an_item_without_an_estimate_gets_the_median_of_its_type_and_is_marked(table):
    rows = "A,Bug,1,1\nB,Bug,2,2\nC,Bug,,3\nD,Story,8,4\nE,Story,,5\nF,Spike,,6\n"
    instance = nrpkit.load(table("id,type,effort,value\n" + rows), under_way=True)
    assert (instance.efforts.tolist(), instance.facts["guessed"]) == ([1, 2, 1.5, 8, 8, 2], ["C", "E", "F"])


def test_the_forecast_is_in_order_and_tells_of_due_dates_and_new_work(table):
    extra = "L-1,Story,To Do,Low,5,,,,,2027-04-11\nL-2,Story,To Do,Low,5,,,,,2028-01-01\n"
    plan = replan(a_record(table, [10] * 6, extra=extra))
    forecast, items = plan.forecast, plan.forecast["items"].values()
    assert forecast["backlog"]["releases"][0] == pytest.approx(3, abs=0.2)
    assert all(item["by_50"] <= item["by_85"] <= forecast["backlog"]["by_85"] for item in items)
    assert 0.4 < forecast["due"]["L-1"]["chance"] < forecast["due"]["L-2"]["chance"] > 0.99
    assert forecast["with_new_work"]["rate"] == 5
    assert forecast["with_new_work"]["releases"][0] > 1.9 * forecast["backlog"]["releases"][0]
    assert nrpkit.Roadmap.read(plan.save(table("").parent).parent) == plan


def test_work_that_cannot_begin_yet_is_forecast_no_earlier(table):
    assert replan(a_record(table, [10] * 3), after={"A-0": 7}).forecast["backlog"]["releases"][0] > 6


def test_nothing_is_forecast_before_its_start_date_or_the_files_last_day(table):
    path = a_record(
        table, [40] * 4, extra="N-1,Story,Done,Low,1,Sprint 5,,2027-03-11,,\nN-2,Story,To Do,Low,1,Sprint 5,,,,"
    )
    assert min(item["by_50"] for item in replan(path).forecast["items"].values()) > "2027-03-11"
    path.write_text(path.read_text().replace("Due date", "Start date") + "2027-03-25")
    assert replan(path).forecast["items"]["N-2"]["by_50"] >= "2027-03-25"


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("N-1,Story,Done,Low,1,,,2027-02-01,,\n", "finished in no sprint"),
        ("N-1,Story,Done,Low,1,Sprint 3,,16.02.,,\n", "no day, month and year"),
        ("N-1,Story,Done,Low,1,Sprint 3,,2028-02-01,,\n", "long after all else"),
    ],
)
def test_finished_work_that_does_not_count_as_it_stands_is_named(table, row, warning):
    assert warning in " ".join(replan(a_record(table, [10] * 3, extra=row)).warnings)
