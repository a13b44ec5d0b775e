import pytest

import nrpkit
from nrpkit import Bundle, Instance
from support import component, opened, read_csv

NAMES = [
    "<script>document.title='x'</script>",
    "=1+1",
    "<img src=x onerror=alert(1)><b>b</b>",
    "$\\bad{$ [red]%{x}\x1b[2J",
]


def report(kind, instance, folder, **arguments):
    result = nrpkit.solve(instance, **arguments)
    return result, component("reporter", kind).report(instance, result, folder)


def listed(page):
    """Return the ids in the release, in the table's order."""
    while (more := page.locator("#table-rest button")).count():
        more.click()
    return page.evaluate("""async () => {
        const { requirementsTable } = await import("web/requirements.js");
        return requirementsTable.listing.rows.filter((row) => row.inside).map((row) => row.id);
    }""")


def column(page, title):
    return page.locator(f'#table td[data-label="{title}"]').all_text_contents()


def assert_buildable(instance, order):
    step = {id_: at for at, id_ in enumerate(order)}
    partners = {frozenset(pair) for pair in instance.together}
    for id_, needs in instance.requires.items():
        assert id_ not in step or all(step[other] < step[id_] or {id_, other} in partners for other in needs)


def test_the_plan_is_the_best_release_in_a_buildable_order(tmp_path):
    instance = Instance(
        ids="ABCD", efforts=[1, 2, 3, 9], values=[1, 1, 1, 1], requires={"A": "C", "C": "B"}, bundles=[Bundle("A", 5)]
    )
    rows = read_csv(report("plan", instance, tmp_path, budget=7)[1])
    assert [(row["id"], row["total_effort"], row["total_satisfaction"]) for row in rows] == [
        ("B", "2", "1"),
        ("C", "5", "2"),
        ("A", "6", "8"),
    ]


def test_the_page_shows_the_release_that_is_picked(page, tmp_path):
    instance = nrpkit.load("nrp50")
    result, path = report("page", instance, tmp_path, budget=0.5)
    assert path.stat().st_size < 100_000
    opened(page, path)
    assert set(listed(page)) == set(result.best.requirements)
    assert column(page, "Release").count("In") == len(result.best.requirements)
    beyond = nrpkit.solve(instance).front[len(result.front)]
    assert f"+{beyond.satisfaction - result.best.satisfaction:.0f}" in page.inner_text("#more")

    page.locator("#budget").fill("100")
    release = [one for one in result.front if one.effort <= 100][-1]
    assert (page.inner_text("#effort"), set(listed(page))) == (f"{release.effort:.0f}", set(release.requirements))
    assert_buildable(instance, listed(page))
    assert column(page, "Price") == []

    box = page.locator("#front .point").nth(66).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    release = result.front[66]
    assert set(listed(page)) == set(release.requirements)

    chosen, values = result.front.selected[66], instance.values["c1"]
    shares = f"{values @ chosen / values.sum():.0%} · {9 * values @ chosen / release.satisfaction:.0%}"
    assert shares in page.locator(".share").first.inner_text()
    near = [
        set(one.requirements)
        for row, one in enumerate(result.front)
        if abs(one.effort / release.effort - 1) <= 0.1 or abs(row - 66) <= 2
    ]
    settled = dict(zip(column(page, "Id"), column(page, "Nearby"), strict=True))
    assert {id_ for id_, word in settled.items() if word == "in all"} == set.intersection(*near)
    assert {id_ for id_, word in settled.items() if word != "out of all"} == set.union(*near)


def test_the_table_is_searched_sorted_and_opened_from_the_keyboard(page, tmp_path):
    instance = nrpkit.load("example")
    result, path = report("page", instance, tmp_path, budget=30)
    prices = read_csv(component("reporter", "why").report(instance, result, tmp_path))
    opened(page, path).get_by_role("button", name="Effort").press("Enter")
    page.keyboard.press("Enter")
    assert list(map(float, column(page, "Effort"))) == sorted(instance.efforts, reverse=True)

    dear = next(row for row in prices if row["included"] == "false" and row["pushes_out"])
    page.fill("#search", f"{dear['name'].upper()} {dear['id']}")
    assert (column(page, "Id"), column(page, "Price")) == ([dear["id"]], [dear["price"]])
    page.locator(".opener").press("Enter")
    assert f"Forcing it in costs {dear['price']} of satisfaction" in page.inner_text(".explained")


def test_a_backlog_without_links_hides_what_is_empty_and_fits_a_phone_and_paper(page, tmp_path):
    names = [f"As a shopper I want item {at} " + "so that it works well " * 8 for at in range(130)]
    instance = Instance(
        efforts=[1 + at % 5 for at in range(130)],
        values=[1 + at % 7 for at in range(130)],
        names=names,
        groups={"priority": {"Must": [f"r{at}" for at in range(1, 31)], "Could": ["r31"]}},
    )
    page.set_viewport_size({"width": 380, "height": 700})
    opened(page, report("page", instance, tmp_path, budget=0.3)[1])
    assert [page.is_visible(part) for part in ("#graph-section", "#stakeholder-section", "#odds")] == [
        False,
        False,
        True,
    ]
    assert column(page, "Needs") == []
    assert "of priority Must are left out: As a shopper" in page.inner_text("#left-out")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380

    assert len(column(page, "Title")) == 100
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert (len(column(page, "Title")), page.is_visible("#search")) == (130, False)


@pytest.mark.slow
def test_the_page_works_with_ten_thousand_points(page, tmp_path):
    instance = nrpkit.load("synthetic", size=1500, bundles=0.1)
    result, path = report("page", instance, tmp_path)
    assert len(result.front) > 10_000
    opened(page, path).locator("#budget-number").fill("5000")
    release = [one for one in result.front if one.effort <= 5000][-1]
    assert set(listed(page)) == set(release.requirements)
    assert page.errors == []


def test_odd_names_stay_text_everywhere(cli, page, tmp_path):
    rows = [["id", "name", "effort", f"value:{NAMES[0]}", "requires"], [NAMES[1], NAMES[0], 1, 1, ""]]
    rows += [[f"@{at}", name, 1, 1, NAMES[1]] for at, name in enumerate(NAMES[1:])]
    (tmp_path / "b.tsv").write_text("\n".join("\t".join(map(str, row)) for row in rows))
    output = cli("instance.path=b.tsv", r"instance.name='<i>$\bad{$'", "hydra.run.dir=.", "tracking=none")
    assert "\x1b" not in output
    assert all(name.split("\x1b")[0] in output for name in NAMES)
    cells = [cell for name in ("front.csv", "plan.csv") for row in read_csv(tmp_path / name) for cell in row.values()]
    assert "'=1+1" in cells
    assert not [part for cell in cells for part in cell.split(";") if part.startswith(("=", "@"))]

    opened(page, tmp_path / "report.html")
    assert page.title() == "<i>$\\bad{$: release plan"
    assert sorted(column(page, "Title")) == sorted(NAMES)
    page.click("#graph-section summary")
    page.wait_for_selector("#graph svg")
    assert page.locator("img, #table b, #graph b, h1 i").count() == 0


def test_the_roadmaps_page_shows_loads_and_links(cli, page, tmp_path):
    rows = [["id", "name", "effort:<b>", "effort:api", "value", "requires"], ["A", NAMES[0], 2, 1, 1, ""]]
    rows += [["B", NAMES[2], 2, 0, 9, "A"], ["C", NAMES[1], 2, 1, 0.5, ""]]
    (tmp_path / "b.tsv").write_text("\n".join("\t".join(map(str, row)) for row in rows))
    cli("b.tsv", "task=roadmap", "roadmap.capacity={b:[2,2],api:5}", "hydra.run.dir=.", "tracking=none")
    opened(page, tmp_path / "roadmap.html")
    titles = [one.locator(".card-title").all_text_contents() for one in page.locator(".column").all()]
    assert titles == [[NAMES[0]], [NAMES[2]], [NAMES[1]]]
    assert page.locator(".load .number").all_text_contents() == ["2 / 2", "1 / 5", "2 / 2", "0 / 5"]
    assert page.locator(".bottleneck").first.text_content() == "<b>"
    page.locator(".card").nth(1).press("Enter")
    assert page.locator(".card.linked .card-title").all_text_contents() == [NAMES[0]]
    assert (page.locator("img").count(), page.errors) == (0, [])
