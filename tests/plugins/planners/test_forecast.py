"""`nrpkit.forecast`, and `confidence` on a roadmap."""

import json

import numpy as np
import pytest

import nrpkit
from nrpkit import NrpkitError, Roadmap
from support import BACKLOGS, opened, read_csv

VELOCITY = BACKLOGS / "running" / "velocity.csv"


def width(past):
    low, high = np.quantile(nrpkit.forecast(past, 4 * np.mean(past)), (0.1, 0.9))
    return high / low


def test_the_draws_repeat_and_know_no_unit():
    past = [12, 0, 20, 15, 9]
    assert np.array_equal(draws := nrpkit.forecast(past, 40), nrpkit.forecast(past, 40))
    assert not np.array_equal(draws, nrpkit.forecast(past, 40, seed=1))
    assert np.allclose(draws, nrpkit.forecast(8 * np.array(past), 320))
    assert (draws < nrpkit.forecast(past, 50)).all() and not nrpkit.forecast(past, 0).any()


def test_a_short_or_an_uneven_history_widens_the_range():
    assert width([9, 11]) > width([9, 11] * 6) < width([3, 17] * 6)


def test_the_range_holds_about_as_often_as_it_says_for_teams_that_drift():
    rng, held = np.random.default_rng(0), []
    for _ in range(300):
        amounts = rng.gamma(6, 5, 16) * np.exp(rng.normal(0, 0.1, 16).cumsum())
        low, high = np.quantile(nrpkit.forecast(amounts[:12], amounts[12:].sum()), (0.1, 0.9))
        held.append(low <= 4 <= high)
    assert 0.75 < np.mean(held) < 0.92


@pytest.mark.parametrize(
    ("past", "work"),
    [([], 1), ([0, 0], 1), ([1, -1], 1), ([1, np.nan], 1), ("12", 1), ({1: 2}, 1), ([1], 10**400), ([1], -1), (3, 1)],
)
def test_what_cannot_be_forecast_is_refused(past, work):
    with pytest.raises(NrpkitError):
        nrpkit.forecast(past, work)


def test_confidence_takes_a_share_of_a_capacity_that_then_holds_about_so_often(cli, tmp_path):
    keys = [
        "instance=synthetic",
        "instance.size=50",
        "roadmap.capacity=[100,100,100]",
        "confidence=0.85",
        "time_limit=1",
    ]
    output = cli("roadmap", *keys, "tracking=none", "hydra.run.dir=.")
    chances = [int(line.split("%")[0]) for line in output.splitlines() if "chance of fitting" in line]
    assert 60 < Roadmap.read(tmp_path).capacity[""][0] < 80
    assert 78 < np.mean(chances) < 95


def test_a_capacity_from_the_past_needs_no_option_and_gets_no_odds_on_top(cli, tmp_path):
    output = cli("replan", VELOCITY, "tracking=none", "hydra.run.dir=.")
    assert "If no new work comes" in output and "chance of fitting" not in output
    assert read_csv(tmp_path / "roadmap.csv")[-1]["by_50"].startswith("Sprint")

    cli("roadmap", VELOCITY, "roadmap.capacity=past", "confidence=0.85", "tracking=none", "hydra.run.dir=.")
    assert 4 < json.loads((tmp_path / "roadmap.json").read_text())["capacity"][""][0] < 8


def test_the_page_has_the_forecast_with_its_chart(cli, tmp_path, page):
    cli("replan", VELOCITY, "roadmap.start=2027-02-01", "tracking=none", "hydra.run.dir=.")
    late = Roadmap.read(tmp_path).forecast["backlog"]["by_85"]
    assert late in opened(page, tmp_path / "roadmap.html").inner_text("#forecast")
    assert f"85%: {late}" in page.text_content("#burn-up")
    assert "NaN" not in page.inner_html("#burn-up")
    assert "2027-02-01 to 2027-02-14" in page.inner_text("#board")
