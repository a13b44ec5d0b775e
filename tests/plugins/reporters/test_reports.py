import pytest

import nrpkit
from nrpkit import Bundle, Instance
from support import component, read_csv

NAMES = [
    "<script>document.title='x'</script>",
    "=1+1",
    "<img src=x onerror=alert(1)><b>b</b>",
    "$\\bad{$ [red]%{x}\x1b[2J",
]


def report(kind, instance, folder, **arguments):
    result = nrpkit.solve(instance, **arguments)
    return result, component("reporter", kind).report(instance, result, folder)


def opened(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]")
    assert (page.errors, page.requests_made) == ([], [path.as_uri()])
    return page


def listed(page):
    while (more := page.locator("#plan-rest button")).count():
        more.click()
    return page.locator("#plan .id").all_text_contents()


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
    opened(page, path)
    assert set(listed(page)) == set(result.best.requirements)
    beyond = nrpkit.solve(instance).front[len(result.front)]
    assert f"+{beyond.satisfaction - result.best.satisfaction:.0f} over the limit" in page.inner_text("#more")

    page.locator("#budget").fill("100")
    release = [one for one in result.front if one.effort <= 100][-1]
    assert (page.inner_text("#effort"), set(listed(page))) == (f"{release.effort:.0f}", set(release.requirements))
    assert_buildable(instance, listed(page))

    box = page.locator("#front .trace .point").nth(66).bounding_box()
    page.mouse.move(box["x"], box["y"])
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    release = result.front[66]
    page.wait_for_function(f"document.getElementById('satisfaction').textContent === '{release.satisfaction:,.0f}'")
    assert set(listed(page)) == set(release.requirements)

    chosen = result.front.selected[66]
    values = instance.values["c1"]
    shares = f"{values @ chosen / values.sum():.0%} · {9 * values @ chosen / release.satisfaction:.0%}"
    assert shares in page.locator(".share").first.inner_text()
    near = [
        set(one.requirements)
        for row, one in enumerate(result.front)
        if abs(one.effort / release.effort - 1) <= 0.1 or abs(row - 66) <= 2
    ]
    groups = {
        name: {chip.get_attribute("title") for chip in page.locator(f"#{name} span").all()}
        for name in ("all", "some", "none")
    }
    assert groups["all"] == set.intersection(*near)
    assert groups["all"] | groups["some"] == set.union(*near) == set(instance.ids) - groups["none"]
    marked = page.evaluate("data.graph.nodes.filter((_, at) => byId('graph').data[4].marker.color[at] === BLUE)")
    assert sorted(marked) == chosen.nonzero()[0].tolist()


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
    assert page.locator("#plan td:nth-child(3)").all_text_contents() == NAMES
    assert page.locator("img, #plan b, h1 i").count() == 0
    assert {label[:21] for label in page.locator("#graph .textpoint").all_text_contents()} == {
        name[:21] for name in NAMES
    }
