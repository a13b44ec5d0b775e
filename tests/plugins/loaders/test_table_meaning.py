"""What the cells of a table are taken to mean."""

import pytest

import nrpkit
from nrpkit import NrpkitError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

JIRA = "Issue key,Issue id,Summary,Issue Type,Priority,Story Points,Parent,Status,Inward issue link (Blocks)\n"


def column(heading, cells, other="value"):
    return f"id;{heading};{other}\n" + "".join(f"A{row};{cell};1\n" for row, cell in enumerate(cells))


def efforts_by_id(instance):
    return dict(zip(instance.ids, instance.efforts.tolist(), strict=True))


@pytest.mark.parametrize(
    ("heading", "cells", "options", "efforts"),
    [
        ("effort", ["2,5", "1.250", "1 200,5", "½", "1½"], {}, [2.5, 1250, 1200.5, 0.5, 1.5]),
        ("effort", ["2.5", "1,250", "1,250.5", "$30", "1e2", "0.125"], {}, [2.5, 1250, 1250.5, 30, 100, 0.125]),
        ("effort", ["1,250"], {"decimal": "comma"}, [1.25]),
        ("effort", ["3d", "1-2d", "<=2h", "1w 2d 30m", "1,5 days", "1:30", "0"], {}, [24, 16, 2, 56.5, 12, 1.5, 0]),
        ("effort", ["1d", "1w"], {"duration_scale": {"d": 6}}, [6, 30]),
        ("effort", ["2", "4h"], {"effort_unit": "d"}, [16, 4]),
        ("Effort (days)", ["2", "4h"], {}, [16, 4]),
        ("Effort in days", ["2", "3"], {}, [2, 3]),
        ("size", ["xs", "XXL", "Large", "4", "3 pts", "3-5"], {}, [1, 13, 5, 4, 3, 5]),
        ("size", ["S", "Huge"], {"effort_scale": {"s": 10, "huge": 40}}, [10, 40]),
        ("effort", ["2", "", "?"], {"default_effort": "M"}, [2, 3, 3]),
    ],
)
def test_efforts(load, heading, cells, options, efforts):
    assert load(column(heading, cells), **options).efforts.tolist() == efforts


@pytest.mark.parametrize(
    ("heading", "cells", "options", "values"),
    [
        (
            "priority",
            ["Must have", "P1 - High", "3 - Medium", "muy baja", "Won't have", "No priority"],
            {},
            [8, 5, 3, 1, 0, 0],
        ),
        ("priority", ["High", "Someday"], {"value_scale": {"High": 100, "someday": 0.5}}, [100, 0.5]),
        ("priority", ["1", "2", "4"], {"priority_numbers": "rank"}, [8, 5, 2]),
        ("priority", ["1", "2", "9"], {"priority_numbers": "rank"}, [9, 8, 1]),
        ("priority", ["1", "9"], {"priority_numbers": "value"}, [1, 9]),
        ("value", ["-2", "3"], {}, [-2, 3]),
        ("Gain", ["7"], {"columns": {"value": "gain"}}, [7]),
    ],
)
def test_values(load, heading, cells, options, values):
    assert load(column(heading, cells, "effort"), **options).satisfactions.tolist() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("id,effort,value\n", "no items"),
        ("id,effort,worth\nA,1,2\n", r"no column gives the value.*worth(.|\n)*instance.columns.value"),
        (column("effort", ["1,250"]), r"row 2: .*instance.decimal|row 2: (.|\n)*instance.decimal"),
        (column("effort", ["2d", "3"]), r"row 3: (.|\n)*instance.effort_unit"),
        (column("effort", ["2", "soon"]), r'row 3: the effort "soon"(.|\n)*instance.effort_scale.soon'),
        (column("effort", ["-2"]), "row 2: .*negative"),
        (column("effort", ["2026-01-02"]), "row 2: the effort"),
        (column("effort", ["2026-01-02 00:00:00"]), "row 2: the effort"),
        (column("priority", ["1"], "effort"), r"row 2: (.|\n)*instance.priority_numbers"),
        (column("priority", ["not urgent"], "effort"), r"row 2: (.|\n)*instance.value_scale.not_urgent"),
        ("id,effort,value\nA,1,2\nA,1,3\n", 'row 3: the id "A" is also on row 2'),
        ('id,name,effort,value\nA,"open,1,2\nB,b,1,3\n', "row 2: a cell opens with a quote"),
        ("id,effort,value,requires\n1,2,5,3,\n3,1,1,\n", "row 2: there are 5 cells"),
        ("id,effort,value,requires\nA,1,1,the new login page\n", 'requires "the new login page"'),
        ("id,Story Points,Story point estimate,value\nA,1,2,3\n", "row 2: A has the efforts 1, 2"),
        ("id,effort,value,parent\nA,1,1,B\nB,1,1,A\n", "run in a circle"),
        ("id,effort,value\nA,,1\n", r"no item is left(.|\n)*default_effort"),
        ("<html><table><tr><td>id", "web page"),
    ],
)
def test_what_is_wrong_or_in_doubt_is_refused_with_its_row_and_way_out(load, text, message):
    with pytest.raises(NrpkitError, match=message):
        load(text)


def test_names_serve_as_ids_and_links_may_come_from_either_end(load):
    instance = load(
        "Feature;Points;Value;Depends on;Blocks\n"
        "Export, as PDF;1;1;;\nSearch and filter;1;1;;total cost report\nTotal cost report;1;1;;\n"
        "Mail;1;1;export, as pdf, Search and filter;\nTotal;4;4;;\n"
    )
    assert instance.requires == {
        "Total cost report": ["Search and filter"],
        "Mail": ["Export, as PDF", "Search and filter"],
    }


def test_only_an_effort_and_a_value_are_needed(load):
    assert load("effort,value\n1,2\n2,3\n3,4\n").ids == ("r1", "r2", "r3")


def test_stakeholders_weights_and_their_override(load):
    text = "id,effort,value:Sales,value:Dirección\nweight,,3,\nA,1,2,5\n"
    assert load(text).satisfactions.tolist() == [11]
    assert load(text, weights={"direccion": 2, "sales": 0}).satisfactions.tolist() == [10]
    assert load("effort,Ann,Bo\n1,2,3\n", columns={"value": ["Ann", "Bo"]}).weights == {"Ann": 1, "Bo": 1}


def test_an_unestimated_item_takes_with_it_what_needs_it(load):
    text = "id,effort,value,requires,together\nA,,1,,\nB,1,1,A,\nC,1,1,,B\nD,1,1,,\n"
    instance = load(text)
    assert instance.ids == ("D",)
    assert "left out: A. Left out because they need those: B, C." in instance.warnings[0]
    assert len(load(text, default_effort=2)) == 4


def test_unknown_links_can_be_ignored_or_refused_anywhere(load):
    assert "A requires Z" in load("id,effort,value,requires\nA,1,1,Z\n", unknown_links="ignore").warnings[0]
    with pytest.raises(NrpkitError, match='requires "OPS-1"'):
        load(JIRA + "A-1,1,a,Story,High,1,,Open,OPS-1\n", unknown_links="error")


def test_a_column_of_ids_that_is_not_used_is_pointed_out(load):
    text = "id,effort,value,after\nA,1,1,\nB,1,1,A\n"
    assert "instance.columns.requires" in load(text).warnings[0]
    assert load(text, columns={"requires": "after"}).requires == {"B": ["A"]}


def test_a_link_type_without_direction_is_pointed_out(load):
    text = JIRA.replace("(Blocks)", "(Dependency)") + "A-1,1,a,Story,High,1,,Open,\nA-2,2,b,Story,High,1,,Open,A-1\n"
    assert (load(text).requires, "Row 3" in load(text).warnings[0]) == ({}, True)
    assert load(text, columns={"required_by": "Inward issue link (Dependency)"}).requires == {"A-1": ["A-2"]}


def test_epics_and_sub_tasks_count_once(load):
    instance = load(
        JIRA + "A-1,1,epic,Epic,High,99,,Open,\n"
        "A-2,2,own estimate,Story,High,5,1,Open,\nA-3,3,part,Sub-task,Low,4,2,Open,\n"
        "A-4,4,summed,Story,High,,1,Open,\nA-5,5,part,Sub-task,Low,1,4,Open,A-3\nA-6,6,part,Sub-task,Low,2,4,Open,A-5\n"
        "A-7,7,part,Sub-task,Low,7,4,Done,\nA-8,8,after the epic,Story,Low,1,,Open,A-1\n"
        "A-9,9,lone epic,Epic,Low,13,,Open,\nA-10,10,orphan,Sub-task,Low,2,777,Open,\n"
    )
    assert efforts_by_id(instance) == {"A-2": 5, "A-4": 3, "A-8": 1, "A-9": 13, "A-10": 2}
    assert instance.requires == {"A-4": ["A-2"], "A-8": ["A-2", "A-4"]}


def test_an_epic_whose_stories_have_no_estimates_is_planned_whole(load):
    assert efforts_by_id(load(JIRA + "A-1,1,e,Epic,High,20,,Open,\nA-2,2,s,Story,High,,1,Open,\n")) == {"A-1": 20}


def test_without_a_parent_column_an_epic_is_left_out_with_a_warning(load):
    instance = load("id,type,effort,value\nE,Epic,8,5\nS,Story,3,5\n")
    assert (instance.ids, "left out: E" in instance.warnings[0]) == (("S",), True)


def test_an_azure_tree_with_numeric_priorities(load):
    instance = load(
        "ID,Work Item Type,Title 1,Title 2,Title 3,State,Priority,Effort\n"
        "1,Feature,Accounts,,,New,2,40\n2,User Story,,Sign-in,,New,1,5\n3,Task,,,Form,New,2,2\n"
        "4,User Story,,Roles,,New,4,3\n5,User Story,,Old,,Removed,1,3\n"
    )
    assert (instance.names, instance.satisfactions.tolist()) == (("Sign-in", "Roles"), [8, 2])


def test_the_status_category_outranks_the_status_and_users_can_add_their_own(load):
    assert load("id,effort,value,Status,Status Category\nA,1,1,Resolved,In Progress\nB,1,1,Live,Done\n").ids == ("A",)
    assert load("id,effort,value,Status\nA,1,1,Open\nB,1,1,Live\n", done=["live"]).ids == ("A",)


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("2 * Sales + [Cost saved (k)]", [7, 4]),
        ("sales*cost_saved_k/3", [2, 0.666667]),
        ("max(Sales, `Cost saved (k)`) - -1", [4, 3]),
    ],
)
def test_a_formula_over_columns(load, formula, values):
    assert load("effort,Sales,Cost saved (k)\n1,2,3\n1,1,2\n", value_formula=formula).satisfactions.tolist() == values


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("__import__('os').getcwd()", "only min and max"),
        ("Sales ** 2", "lacks a number"),
        ("Slaes", "Did you mean Sales"),
        ("1 / (Sales - 2)", "row 2: .*divides by 0"),
    ],
)
def test_a_wrong_formula_names_its_cause(load, formula, message):
    with pytest.raises(NrpkitError, match=message):
        load("effort,Sales\n1,2\n", value_formula=formula)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("name,Impact,Confidence,Ease,ICE,Days\nA,8,5,2,80,3\nB,2,9,9,162,1\n", [40, 18]),
        ("name,WSJF,Job Size\nA,2.5,4\nB,3,1\n", [10, 3]),
        ("name,Impact,Effort,Score\nA,8,4,2\nB,3,2,1.5\n", [8, 3]),
        ("name,Reach,Impact,Confidence (%),Effort\nA,10,2,80,1\nB,1k,1,100,1\n", [16, 1000]),
        ("name,MoSCoW,Effort\nA,M,1\nB,C,1\n", [8, 2]),
    ],
)
def test_a_score_never_counts_effort_twice(load, text, values):
    assert load(text).satisfactions.tolist() == values


@pytest.mark.parametrize(
    ("text", "options", "teams"),
    [
        ("id,effort:web,effort:API,value\nA,1,2,1\nB,,3,1\n", {}, {"web": [1, 0], "API": [2, 3]}),
        ("id,Dev days,QA days,value\nA,1,2,1\nB,,3,1\n", {}, {"dev": [1, 0], "qa": [2, 3]}),
        ("id,Ann,Bo,value\nA,1,2,1\nB,,3,1\n", {"columns": {"effort": ["Ann", "Bo"]}}, {"Ann": [1, 0], "Bo": [2, 3]}),
        ("id,effort,Owner,value\nA,3,Ann,1\nB,3,,1\n", {"columns": {"team": "Owner"}}, {"Ann": [3, 0], "": [0, 3]}),
    ],
)
def test_teams_add_up_and_leave_the_hash_alone(load, text, options, teams):
    instance = load(text, **options)
    assert {team: efforts.tolist() for team, efforts in instance.teams.items()} == teams
    assert (instance.hash, instance.warnings) == (load("id,effort,value\nA,3,1\nB,3,1\n").hash, ())


def test_three_points_keep_their_range(load):
    instance = load("id,Best case (days),Likely (days),Worst case (days),value\nA,1,2,9,1\nB,,4,,1\n")
    assert (instance.efforts.tolist(), instance.ranges, instance.unit.name) == ([3, 4], {"A": (1, 2, 9)}, "d")
    with pytest.raises(NrpkitError, match="rising order"):
        load("id,Optimistic,Likely,Pessimistic,value\nA,3,2,9,1\n")


@pytest.mark.parametrize(
    ("text", "warning", "answer", "planned"),
    [
        ("id,effort,value,status\nA,1,1,Live\nB,1,1,Open\n", "instance.done=[Live]", {"done": ["Live"]}, "B"),
        ("id,effort,value,status\nA,1,1,Parked\nB,1,1,Open\n", "instance.done=[]", {"done": []}, "AB"),
        (
            "id,effort,value,stage\nA,1,1,Done\nB,1,1,Open\n",
            "columns.status=stage",
            {"columns": {"status": "stage"}},
            "B",
        ),
        ("id,effort,value,klaar\nA,1,1,TRUE\nB,1,1,FALSE\n", "columns.done=klaar", {"columns": {"done": "klaar"}}, "B"),
        ("id,effort,priority,Revenue\nA,1,Low,900\n", "columns.value=Revenue", {"columns": {"value": "Revenue"}}, "A"),
        ("id,effort,value\nA,0,1\nB,1,1\n", "zero_effort=free", {"zero_effort": "free"}, "AB"),
        (
            "id,effort,value\nA,0,1\nB,1,1\n",
            "zero_effort=missing",
            {"zero_effort": "missing", "default_effort": 2},
            "AB",
        ),
        ("id,effort,value\nA,1,\nB,1,1\n", "default_value", {"default_value": "High"}, "AB"),
        (
            "id,effort,value,after\n1,1,1,\n2,1,1,1\n",
            "columns.requires=after",
            {"columns": {"requires": "after"}},
            "12",
        ),
        ("id,effort,value:a,value:b\nweight,,2,\nA,1,1,1\n", "weights.b", {"weights": {"b": 3}}, "A"),
    ],
)
def test_a_doubt_is_a_warning_whose_advice_settles_it(load, text, warning, answer, planned):
    assert warning in " ".join(load(text).warnings)
    instance = load(text, **answer)
    assert (instance.ids, instance.warnings) == (tuple(planned), ())


def test_a_table_without_figures_is_planned_with_defaults(load):
    instance = load("Key,Summary,Blocked by\nA-1,Dig,\nA-2,Sow,A-1\n", default_effort="1d", default_value=1)
    assert (instance.efforts.tolist(), instance.unit.name, instance.requires) == ([8, 8], "h", {"A-2": ["A-1"]})


@pytest.mark.parametrize(
    ("heading", "cells", "budget", "limit"),
    [
        ("effort", ["3d", "4h"], "2d", 16),
        ("effort", ["3d", "4h"], "1h", 1),
        ("effort", ["3d", "4h"], "50%", 14),
        ("Days", ["3", "9"], "1w", 5),
        ("Points", ["3", "9"], "8 pts", 8),
    ],
)
def test_a_budget_may_have_a_unit(load, heading, cells, budget, limit):
    assert nrpkit.solve(load(column(heading, cells)), budget=budget).effort_limit == limit


def test_a_plain_budget_for_days_still_means_hours_and_is_warned_of(cli, tmp_path):
    (tmp_path / "b.csv").write_text(f"id,title,effort,value\nA,{'Long title ' * 20},2d,5\nB,b,3d,4\n")
    output = cli("b.csv", "budget=20", "tracking=none", "reports=[page]", "hydra.run.dir=.")
    assert "20 h (50.0% of the total effort, 40 h)" in output
    assert output.index("Best       effort 16 h") < output.index("A  Long title") < output.index("see the warning")
    assert "hypervolume" not in output
    assert "budget=20d" in output
    assert "budget=20d" in (tmp_path / "report.html").read_text("utf-8")
    assert cli("--version") == f"nrpkit {nrpkit.__version__}\n"


def test_a_remark_may_follow_a_size_stars_or_the_word_for_no_links(load):
    instance = load(
        "id;effort;value;depends on\n"
        "A1;M — scanner and form;★★★ (the point);Nothing — all exists\n"
        "A2;S/M (2-3 days);★★;None (can start today)\n"
        "A3;Low-Med;★;A1\n"
    )
    assert (instance.efforts.tolist(), instance.satisfactions.tolist()) == ([3, 3, 3], [3, 2, 1])
    assert {id_: needs for id_, needs in instance.requires.items() if needs} == {"A3": ["A1"]}


@pytest.mark.parametrize("row", ["A2;S (or XL);1;", "A2;2 (per screen);1;", "A2;S;1;None (unless A1 slips)"])
def test_a_remark_that_may_change_the_cell_is_asked_about(load, row):
    with pytest.raises(NrpkitError, match="row 3"):
        load(f"id;effort;value;depends on\nA1;M;1;\n{row}\n")


def test_rice_may_be_given_in_letters(load):
    instance = load("Feature,Reach,Impact,Confidence,Effort\nLend,M,H,H,M\nRenew,L,M,M,S\n")
    assert instance.satisfactions.tolist() == [3 * 2 * 1, 2 * 1 * 0.8]


def test_titles_under_an_unknown_heading_are_shown_and_change_no_id(load):
    instance = load("工作项,effort,value\n借书,1,2\n续借,3,4\n")
    assert (list(instance.ids), list(instance.names)) == (["r1", "r2"], ["借书", "续借"])
    assert not instance.warnings


def test_statuses_under_an_unknown_heading_are_not_taken_for_titles(load):
    assert "seems to hold statuses" in load("Stand heute,effort,value\nDone,1,2\nOpen,3,4\n").warnings[0]


def test_a_column_of_categories_gives_way_to_the_titles_beside_it(load):
    rows = "Lend,Loans,1,1\nRenew,Loans,1,1\nFind,Catalogue,1,1\nBrowse,Catalogue,1,1\n"
    assert list(load(f"Function Name,Feature,effort,value\n{rows}").ids) == ["Lend", "Renew", "Find", "Browse"]


def test_done_among_the_notes_is_warned_of_and_the_advice_leads_on(load):
    text = "id,effort,value,Note\nA1,1,1,Done\nA2,1,1,\nA3,1,1,Done\n"
    assert "instance.columns.status=Note" in load(text).warnings[0]
    assert list(load(text, columns={"status": "Note"}).ids) == ["A2"]
    assert not load("id,effort,value,Note\nA1,1,1,Ask sales\nA2,1,1,Done by the vendor later\n").warnings


def test_a_remark_after_none_that_names_an_item_by_its_title_is_asked_about(load):
    with pytest.raises(NrpkitError, match="row 3"):
        load("name;effort;value;depends on\nLend a book;1;1;\nRenew;1;1;None (but after lend a book)\n")


def test_one_title_that_is_also_an_open_status_leaves_the_others_their_titles(load):
    instance = load("id,Was,effort,value\nA1,Lend a book,1,1\nA2,Code review,1,1\nA3,Pay a fine,1,1\n")
    assert list(instance.names) == ["Lend a book", "Code review", "Pay a fine"]
