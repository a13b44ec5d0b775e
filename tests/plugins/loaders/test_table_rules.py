"""The general rules behind more-shapes/, on other tables of the same kinds."""

import datetime
import json
import shlex
from datetime import date, timedelta

import pytest

from nrpkit import NrpkitError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def refusal(load):
    def refusal(text, **options):
        with pytest.raises(NrpkitError) as raised:
            load(text, **options)
        return str(raised.value)

    return refusal


def figures(instance):
    pairs = zip(instance.efforts.tolist(), instance.satisfactions.tolist(), strict=True)
    return dict(zip(instance.ids, pairs, strict=True))


def links(instance):
    return {id_: others for id_, others in instance.requires.items() if others}


def test_one_message_names_every_bad_row_and_the_doubts(refusal):
    message = refusal(
        "id,effort,value,requires,status\n"
        "A,soon,1,,Open\nB,-2,1,,Open\nC,1,meh,,Parked\nD,1,1,Z9,Open\nE,1,1,,Open,extra\nF,soon,1,E,Open\nA,1,1,,Open\n"
    )
    for told in ('row 2: the effort "soon"', "Also in: row 7", "row 3: the effort is -2", 'row 4: the value "meh"'):
        assert told in message
    for told in ('row 5: D requires "Z9"', "row 6: there are 6 cells", 'row 8: the id "A"', "done=[Parked]"):
        assert told in message
    assert "No estimate" not in message
    assert 'requires "E"' not in message


def test_thousands_of_bad_rows_make_a_message_that_can_be_read(refusal):
    message = refusal("id,effort,value,requires\n" + "".join(f"A{at},1,1,Z{at}\n" for at in range(3000)))
    assert len(message.splitlines()) < 45
    assert message.count("unknown_links") == 1


def test_an_offer_says_what_it_goes_on_to_ask(refusal):
    lines = refusal("Story,Points,Wish\nDig,3,A\nSow,2,B\nWeed,1,A\n").splitlines()
    assert lines[1].endswith(": instance.columns.value=Wish")
    assert lines[-2].startswith("      ")
    assert lines[-2].endswith("instance.value_scale.a=NUMBER instance.value_scale.b=NUMBER")


@pytest.mark.parametrize(
    ("text", "untried"),
    [
        ("Story,Value,When\nDig,3,2031-03-01\nSow,2,2031-04-01\n", "columns.effort"),
        ("Story,Value,Zork\nDig,3,0\nSow,2,0\n", "columns.effort"),
        ("Story,Impact,Confidence,Ease\nDig,3,5,9\nSow,2,4,1\n", "columns.effort"),
        ("id,effort,value,status\nA,1,1,Parked\nB,1,2,Parked\n", "done=[Parked]"),
        ("id,effort,value,Zork\nA,1,1,Done\nB,1,2,Done\n", "columns.status"),
    ],
)
def test_advice_that_fails_or_leaves_nothing_is_not_given(load, text, untried):
    try:
        said = " ".join(load(text).warnings)
    except NrpkitError as error:
        said = str(error)
    assert said
    assert untried not in said


def test_a_column_that_would_do_but_for_one_cell_is_named_with_that_cell(refusal):
    message = refusal("Story,Value,Zork\nDig,3,2\nSow,2,-1\nWeed,1,4\n")
    assert "perhaps Zork, but first mend this" in message
    assert "row 3: the effort is -1" in message


@pytest.mark.parametrize(
    "heading",
    [
        "effort_months",
        "storyPoints",
        "Points (story)",
        "Dev Effort Estimate",
        "Estimated dev hours",
        "Gesamtaufwand",
        "Esf.",
    ],
)
def test_an_effort_is_known_by_its_words(load, heading):
    instance = load(f"id,{heading},value\nA,3,1\nB,5,2\n")
    assert (instance.efforts.tolist(), instance.warnings) == ([3, 5], ())


@pytest.mark.parametrize(
    "heading",
    ["Actual points", "Days open", "Sprint points", "Team size", "Parent estimate", "Loyalty points", "Σ Effort"],
)
def test_other_words_make_it_something_else(refusal, heading):
    assert "no column gives the effort" in refusal(f"id,{heading},value\nA,3,1\nB,5,2\n")


@pytest.mark.parametrize("heading", ["Estimated users", "Market size", "Effort rank", "Estimate accuracy"])
def test_a_heading_with_an_unknown_word_never_displaces_the_sizes_or_passes_in_silence(load, heading):
    assert load(f"id,Size,{heading},value\nA,S,200,1\nB,L,15,2\n").efforts.tolist() == [2, 5]
    try:
        said = " ".join(load(f"id,{heading},value\nA,200,1\nB,15,2\n").warnings)
    except NrpkitError as error:
        said = str(error)
    assert "instance.default_effort=1" in said


@pytest.mark.parametrize("heading", ["Estimators", "Underestimated", "Schätzer", "Estimadores"])
def test_who_estimated_and_how_badly_is_no_effort(load, refusal, heading):
    assert load(f"id,Size,{heading},value\nA,S,4,1\nB,L,1,2\n").efforts.tolist() == [2, 5]
    assert "no column gives the effort" in refusal(f"id,{heading},value\nA,4,1\nB,1,2\n")


@pytest.mark.parametrize("denied", ["not-p0", "not P0", "was:P0", "non-priority::high"])
def test_a_priority_that_a_label_takes_back_does_not_count(load, denied):
    instance = load(f'id,effort,labels\nA,1,bug-p0\nB,1,"{denied}, P3"\nC,1,"was, P1"\n')
    assert instance.satisfactions.tolist() == [8, 2, 5]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Design done", ("yes", "no")), ("To be done", ("yes", "no")), ("Legal status", ("Done", "Open"))],
)
def test_progress_on_a_part_of_the_work_drops_no_item(load, heading, cells):
    assert len(load(f"id,effort,value,{heading}\nA,1,1,{cells[0]}\nB,1,2,{cells[1]}\n")) == 2


@pytest.mark.parametrize(
    "rows",
    [
        ",a,$200,5\n,b,$300,8\n,,$500,13",
        ',a,"1,000.00",5\n,b,"1,000.50",8\n,,"2,000.50",',
        ",,5,13\n,a,2,5\n,b,3,8",
        ",a,2,5\n,,2,5\n,b,3,8\n,,3,8",
        "1,a,2,5\n2,b,3,8\n3,,5,13",
        ",a,4h,5\n,b,1d,8\n,,1.5d,13",
        ",a,2,5\n,b,3,8\n,Total for May,5,",
    ],
)
def test_a_total_is_never_planned(load, rows):
    assert load(f"id,title,effort,value\n{rows}\n").names == ("a", "b")


def test_an_item_that_is_called_like_a_total_is_planned(load):
    assert len(load("title,effort,value\na,1,5\nb,2,8\nCart total with VAT,3,9\nTotals page,2,\n")) == 4


def test_a_second_header_is_joined_only_where_it_says_the_same(load):
    first = "Story,Effort,Value\na,2,50\n"
    assert figures(load(f"{first}Task,Benefit,Estimate\nb,7,3\n")) == {"a": (2, 50), "b": (3, 7)}
    assert "No value" in " ".join(load(f"{first}Story,Effort,Priority\nb,2,1\n").warnings)


def test_a_banner_ends_the_priority_of_the_one_before(load):
    instance = load("Story,Points\nShould have,\na,1\nLater,\nb,8\nNot a high priority,\nc,1\n")
    assert instance.satisfactions.tolist() == [5, 0, 0]


def test_a_date_that_cannot_be_placed_is_warned_of(load):
    polish = f"30 gru {(date.today() + timedelta(1)).year}"
    instance = load(f"id,effort,value,Done\nA,1,1,{polish}\nB,1,2,30 déc. 2099\nC,1,3,3 mai 2001\n")
    assert (instance.ids, f"finished: {polish}." in instance.warnings[0]) == (("B",), True)


def test_several_link_columns_and_statuses_are_offered_as_one_list(load):
    rows = "A-1,1,1,,,Live\nA-2,1,2,A-1,,Prod\nA-3,1,3,,A-2,Open\n"
    warned = " ".join(load(f"id,effort,value,after,behind,status\n{rows}").warnings)
    assert '"instance.columns.requires=[after,behind]"' in warned
    assert '"instance.done=[Live,Prod]"' in warned


def test_the_cells_must_agree_and_a_listed_heading_goes_first(load, refusal):
    assert "no column gives the value" in refusal("id,effort,Value proposition\nA,1,Saves time\nB,2,Looks good\n")
    assert load("id,Points,Rough effort,value\nA,1,7,1\nB,2,9,2\n").efforts.tolist() == [1, 2]


@pytest.mark.parametrize("heading", ["Prerequisite for", "Dependency of", "Inward link Blocks"])
def test_words_that_may_turn_a_link_round_are_asked_about(load, heading):
    instance = load(f"id,effort,value,{heading}\nA-1,1,1,\nA-2,1,2,A-1\n")
    assert (links(instance), "columns.required_by" in instance.warnings[0]) == ({}, True)
    assert links(load("id,effort,value,Task dependencies\nA-1,1,1,\nA-2,1,2,A-1\n")) == {"A-2": ["A-1"]}


def test_a_column_of_categories_is_no_link_column(load):
    rows = "A,1,1,Web\nB,1,2,Web\nC,1,3,Datos\nD,1,3,Datos\n"
    assert not load(f"id,esfuerzo,valor,Bloque\n{rows}").warnings


@pytest.mark.parametrize(
    ("text", "planned", "warning"),
    [
        ("id,name,effort,value\nA,a,1,2\n,b,3,4\n", {"A": (1, 2), "b": (3, 4)}, "no id"),
        ("id,name,effort,value\nA,a,1,2\nA,b,3,4\n", {"A": (1, 2), "A (2)": (3, 4)}, "repeat an id"),
        ("name,effort,value\na,1,2\na (2),1,1\na,3,4\n", {"a": (1, 2), "a (2)": (1, 1), "a (3)": (3, 4)}, "a title"),
        ("name,effort,value\na,1,2\nb,3,4\n,9,\n", {"a": (1, 2), "b": (3, 4)}, "no title"),
        ("name,effort,value\n,4,\na,1,2\nb,3,4\n", {"a": (1, 2), "b": (3, 4)}, ""),
        ("name,effort,value\na,0.33,2\nb,0.33,4\n,0.67,6\n", {"a": (0.33, 2), "b": (0.33, 4)}, ""),
        (
            "name,effort,value\na,1,2\nb,1,4\n,2,\nc,2,1\nd,3,1\n,5,\n,7,\n",
            {"a": (1, 2), "b": (1, 4), "c": (2, 1), "d": (3, 1)},
            "",
        ),
        ("name,effort,value\na,8.0E+00,2\nb,0.333333333333333,1\n", {"a": (8, 2), "b": (1 / 3, 1)}, ""),
        (
            "name,effort,value\na,0.0012345678901234,2\nb,98765.4321098765,1\n",
            {"a": (0.001235, 2), "b": (98765.43211, 1)},
            "",
        ),
        ("Story,Points,Priority\na,1,High\nTask,Estimate,Prio\nb,2,Low\n", {"a": (1, 5), "b": (2, 2)}, ""),
        ("Story,Points\nMust have,\na,1\nCould have,\nb,2\n", {"a": (1, 8), "b": (2, 2)}, ""),
        ("Title,Labels\na,size/S;priority: high\nb,3 points;low-priority\n", {"a": (2, 5), "b": (3, 2)}, ""),
        ("id,effort,value\n1,5,9\n1.1,2,3\n1.2,3,4\n2,4,1\n", {"1.1": (2, 3), "1.2": (3, 4), "2": (4, 1)}, ""),
        ("id,Size,Hours,value\nA,S,4,1\nB,L,30,2\n", {"A": (4, 1), "B": (30, 2)}, ""),
        ("id,effort,value\nA,2 months,1\nB,1mo 2d,2\n", {"A": (320, 1), "B": (176, 2)}, ""),
    ],
)
def test_nobody_has_to_edit_their_file(load, text, planned, warning):
    instance = load(text)
    assert figures(instance) == planned
    assert warning in " ".join(instance.warnings) if warning else not instance.warnings


def test_an_empty_or_sparse_column_of_titles_gives_way(load):
    assert load("name,effort,value\n,1,2\n,3,4\n").ids == ("r1", "r2")
    rows = "Loans,Lend a book,1,1\n,Renew a loan,2,1\nLoans total,,3,\nFines,Pay a fine,1,2\n,Waive a fine,4,1\n"
    assert len(load(f"Feature,Zork,effort,value\n{rows}")) == 4


def test_a_total_does_not_become_an_item_when_the_titles_are_turned_off(load):
    assert len(load("name,effort,value\na,1,2\nb,3,4\n,4,\n", columns={"name": None})) == 2


def test_a_table_without_a_header_keeps_its_first_item(load, refusal):
    text = "Dig a bed,3,High\nSow peas,2,Low\n"
    assert '"instance.columns.effort=column 2"' in refusal(text)
    assert load(text, columns={"effort": "column 2", "value": "column 3"}).names == ("Dig a bed", "Sow peas")


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%b/%y", "%b %d %Y", "%d.%m.%Y"])
def test_a_date_that_is_still_to_come_does_not_mean_done(load, form):
    past, future = ((datetime.date.today() + datetime.timedelta(days)).strftime(form) for days in (-3, 400))
    assert load(f"id,effort,value,Completed\nA,1,1,{past}\nB,1,2,{future}\nC,1,3,\n").ids == ("B", "C")


@pytest.mark.parametrize(
    "text",
    [
        "id,effort,value,Customer facing\nA,1,1,Yes\nB,1,2,No\n",
        "id,effort,value,Reviewed\nA,1,1,yes\nB,1,2,no\n",
        "id,effort,value,,\nA,1,1,,Done\nB,1,2,,Open\nC,1,3,,\n",
        "id,effort,priority,,priority,effort\nA,1,High,,Low,8\nB,2,Low,,,\n",
        "id,effort,value,Bugs\n1,1,1,2\n2,1,2,1\n3,1,3,\n",
        "id,effort,value,Finished by\nA,1,1,2199-01-01\nB,1,2,2199-02-01\n",
        "id,effort,priority,Value stream\nA,1,High,1\nB,1,Low,2\n",
    ],
)
def test_no_false_warning(load, text):
    assert load(text).warnings == ()


@pytest.mark.parametrize(
    ("scale", "warned"),
    [
        ({"xl": 10}, False),
        ({"s": 4}, True),
        ({"s": 1, "l": 20, "xl": 40}, True),
        ({"s": 1, "m": 9, "l": 20, "xl": 40}, False),
    ],
)
def test_a_scale_that_is_half_the_users_asks_for_the_rest(load, scale, warned):
    instance = load("id,size,value\nA,S,1\nB,M,2\nC,L,3\nD,XL,4\n", effort_scale=scale)
    assert ("instance.effort_scale.m=NUMBER" in " ".join(instance.warnings)) == warned


def test_any_word_can_be_given_a_number_as_advised(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id,effort,value\nA,L+,🔴\nB,очень мало,$$\nC,L,a=b\nD,3XL,1 - Now\n", "utf-8")
    advice = [line.partition(": ")[2] for line in cli("check", "b.csv", status=1).splitlines() if "NUMBER" in line]
    output = cli("check", "b.csv", *shlex.split(" ".join(advice).replace("NUMBER", "2")))
    assert "effort 8, satisfaction 8" in output


def test_a_heading_with_an_interpolation_may_be_typed_as_it_stands(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id,Custom field (${zork}),value\nA,3,1\n")
    output = cli("b.csv", "instance.columns.effort=Custom field (${zork})", "budget=3", "tracking=none", "reports=[]")
    assert "effort 3, satisfaction 1" in output


def test_with_one_priority_the_verdict_says_so_and_no_gain_over_it_is_claimed(cli, tmp_path):
    (tmp_path / "b.csv").write_text("id,effort,priority,Stack Rank\nA,8,Medium,100\nB,1,Medium,300\nC,5,Medium,200\n")
    output = cli("b.csv", "budget=8", "tracking=none", "reports=[]")
    assert output.index("optimal") < output.index("All items are worth the same")
    assert "priority order" not in output
    assert '"instance.columns.value=Stack Rank" instance.priority_numbers=rank' in output


def test_redmine(load):
    instance = load(
        "#;Tracker;Übergeordnete Aufgabe;Status;Priorität;Thema;Geschätzter Aufwand;Geschlossen am;Zugehörige Tickets\n"
        "1;Feature;;Neu;Sofort;Graben;2,50;01.02.2020 10:00;Vorgänger von (2 Tage) #2, Beziehung mit #3\n"
        "2;Feature;;In Bearbeitung;Hoch;Säen;1:30;;\n3;Fehler;;Erledigt;Normal;Gießen;1;;\n"
        "4;Aufgabe;Feature #2: Säen;Neu;Normal;Saat kaufen;1;;Blockiert durch #77\n"
    )
    assert (figures(instance), links(instance)) == ({"1": (2.5, 8), "2": (2.5, 5)}, {"2": ["1"]})
    assert (instance.unit.name, "4 requires 77" in instance.warnings[0]) == ("h", True)


def test_pivotal_tracker(load):
    instance = load(
        "Id,Title,Type,Estimate,Priority,Current State,Accepted at,Blocker,Blocker Status,Task,Task Status\n"
        "1,Dig,feature,2,p1 - High,accepted,Mar 4 2021,,,Mark it out,completed\n"
        "2,Sow,feature,1,p3 - Low,rejected,,#3,resolved,,\n"
        "3,Water,feature,3,p1 - High,unscheduled,,After #2,blocked,,\n"
        "4,Harvest day,release,,none,unstarted,,,,,\n5,Weed,feature,-1,p3 - Low,started,,,,,\n"
    )
    assert (figures(instance), links(instance)) == ({"2": (1, 2), "3": (3, 5)}, {"3": ["2"]})
    assert [warning.splitlines()[0] for warning in instance.warnings] == ["No estimate, so left out: 5."]


def test_done_among_many_long_notes_is_warned_of(load):
    notes = "".join(f"A{at},1,{at + 1},Ask the allotment society about plot number {at}\n" for at in range(20))
    text = f"id,effort,value,Notes\n{notes}B,1,1,Done\n"
    assert 'instance.columns.status=Notes "instance.done=[]"' in load(text).warnings[0]
    instance = load(text, columns={"status": "Notes"}, done=[])
    assert (len(instance), instance.warnings) == (20, ())


def test_a_link_finds_a_title_by_its_number_or_without_its_brackets(load):
    instance = load(
        "name,effort,value,requires\n1 Lend,1,1,\n2. Renew (online),1,2,1\nSign-on (SSO),1,1,2\nPay,1,1,Sign-on\n"
    )
    assert links(instance) == {
        "2. Renew (online)": ["1 Lend"],
        "Sign-on (SSO)": ["2. Renew (online)"],
        "Pay": ["Sign-on (SSO)"],
    }


def test_json_in_a_code_block_with_a_null_item_and_a_number_that_is_none(load):
    item = {"id": "PVTI_1", "title": "Dig", "estimate": 2, "priority": "P1", "content": {"number": float("nan")}}
    page = f"# Our project\n\n```json\n{json.dumps({'items': [item, None]})}\n```\n"
    assert figures(load(page)) == {"PVTI_1": (2, 5)}
