"""Whatever becomes of a file's headings, one message has the advice that leads back to its plan."""

import csv
import io
import random
import re
import subprocess

import pytest
from hydra.core.global_hydra import GlobalHydra
from hydra.types import RunMode
from omegaconf import open_dict

import nrpkit
from nrpkit._base.files import shipped
from nrpkit._cli.engine import start_hydra
from nrpkit._cli.flags import flag_parser
from nrpkit._cli.overrides import rewrite, spell_out
from nrpkit._cli.worker import plain
from nrpkit.plugin import Job
from nrpkit.toolkit import folded
from nrpkit_plugins.loaders.table import Table
from nrpkit_plugins.planning.reader.dialects import TRACKERS
from nrpkit_plugins.planning.reader.survey import survey
from support import BACKLOGS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The roles whose cells tell enough for advice. Nothing in a column of dates says that they mean "archived".
HIDDEN_ROLES = ("id", "name", "effort", "value", "status", "requires", "required_by", "parent", "type")
HOSTILE = [
    *("Zork {}", "${{field_{}}}", "Feld (${{x{}}})", "it's `q{}`!", 'a, "b" [{}]', "range (x{})", "k{}=v; $HOME"),
    *("見積{}", "Оценка {}", "{}", "100% x{}\\", "two\nlines {}", "", "", "?", "#?", "null", "True", "same", "same"),
]
REWORDED = ["Our {}", "{} (agreed)", "x_{}", "{} 2027", "Custom field ({})", "Tracker: {}"]


def fixtures():
    """Return the text tables that give a plan as they are, from one column of efforts and one of values."""
    found = []
    for path in sorted(BACKLOGS.rglob("*.csv")):
        try:
            instance = Table(path).load()
        except nrpkit.NrpkitError:
            continue
        notes = " ".join([*instance.notes, *instance.warnings])
        computed = re.search("The value is|Three estimates|labels that|read as one|tells more|tells them", notes)
        if not computed and path.stat().st_size < 5000 and "row 1):" in notes:
            found.append(path)
    return found


def plan_of(instance):
    """Items go by their position: without their headings, ids and titles may come from other columns."""
    at = {id_: position for position, id_ in enumerate(instance.ids)}
    links = {(at[id_], at[other]) for id_, others in instance.requires.items() for other in others}
    return instance.efforts.tolist(), instance.satisfactions.tolist(), links


def spoil(path, copy, rng):
    """Save a copy with other headings. Return each spoilt column's role, by the names that advice may give it."""
    rows = list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))
    role_of = {column["heading"]: column["role"] for column in survey(Table(path))["columns"]}
    roles, keys = [role_of.get(heading) for heading in rows[0]], [folded(heading) or heading for heading in rows[0]]
    single = [at for at, role in enumerate(roles) if role in HIDDEN_ROLES and roles.count(role) == 1]
    # A tracker's conventions cannot be known without the headings that it is known by.
    signs = next((sign for tracker in TRACKERS.values() for sign in tracker.signs if sign <= set(keys)), ())
    single, truth = [at for at in single if keys[at] not in signs], {}
    for at in rng.sample(single, rng.randint(1, min(4, len(single)))):
        reword = rng.random() < 0.3
        rows[0][at] = rng.choice(REWORDED).format(rows[0][at]) if reword else rng.choice(HOSTILE).format(at)
        truth |= {f"column {at + 1}": roles[at], folded(rows[0][at]): roles[at]}
    with copy.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return truth


def message_for(path):
    try:
        return "\n".join(Table(path).load().warnings)
    except nrpkit.NrpkitError as refusal:
        return str(refusal)


def follow(message, truth, clean):
    """Copy the options of the lines that are true of the file, as its owner would."""
    ranked = re.search(r"Value scale.*: \d = ", " ".join(clean.notes))
    true_answers = ("unknown_links=ignore", "effort_unit=s", f"priority_numbers={'rank' if ranked else 'value'}")
    taken, declined_at = [], None
    for line in message.splitlines():
        depth = len(line) - len(line.lstrip())
        if declined_at is not None and depth > declined_at:
            continue
        declined_at = None
        if options := re.search(r': ("?instance\..*)', line):
            column = re.match(r'"?instance\.columns\.(\w+)=(.*?)(?:"| instance| "|$)', options[1])
            if truth.get(folded(column[2])) == column[1] if column else options[1].endswith(true_answers):
                taken.append(options[1])
            else:
                declined_at = depth
    return " ".join(dict.fromkeys(taken))


@pytest.fixture(scope="module")
def as_typed(tmp_path_factory):
    """Load a file as the command line would, with options as a shell gets them."""
    GlobalHydra.instance().clear()
    loader = start_hydra(shipped("conf"), None).config_loader

    def as_typed(path, typed):
        words = subprocess.run(["sh", "-c", f"printf '%s\\0' {typed}"], capture_output=True, check=True).stdout
        given = flag_parser().parse_intermixed_args([str(path), *filter(None, words.decode().split("\0"))]).overrides
        overrides = rewrite(spell_out(given, []), loader.get_group_options, sweep=False)
        config = loader.load_configuration("config", overrides, RunMode.RUN)
        with open_dict(config):
            del config["hydra"]
        return Job(plain(config), tmp_path_factory.getbasetemp()).load()

    yield as_typed
    GlobalHydra.instance().clear()


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 10), marks=pytest.mark.slow)], ids=["few", "many"])
@pytest.mark.parametrize("path", fixtures(), ids=lambda path: path.name)
def test_one_round_of_advice_leads_back_to_the_plan(path, seeds, as_typed, tmp_path):
    clean, copy = nrpkit.load(path), tmp_path / "spoilt.csv"
    for seed in seeds:
        truth = spoil(path, copy, random.Random(f"{path.name} {seed}"))
        message = message_for(copy)
        typed = follow(message, truth, clean)
        story = f"seed {seed}\n{copy.read_text('utf-8')}\n{message}\ntyped: {typed}"
        assert plan_of(as_typed(copy, typed)) == plan_of(clean), story
