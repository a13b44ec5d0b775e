"""The manual's quick examples run as written: every `pycon` block and each command in a `console` block."""

import doctest
import importlib
import re
import shlex
import shutil

import pytest

from support import BACKLOGS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_the_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_the_commands(page, cli, store):
    shutil.copy(BACKLOGS / "jira.csv", store / "Jira.csv")
    shutil.copy(BACKLOGS / "running" / "repair.csv", store / "Sprints.csv")
    shutil.copy(BACKLOGS / "running" / "velocity.csv", store / "Export.csv")
    for block in blocks(page, "console"):
        commands = re.findall(r"^\$ (?:python -m )?nrpkit (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE)
        assert commands, f"nothing in this block would be run:\n{block}"
        for command, shown in commands:
            output = cli(*shlex.split(command, comments=True), status=int("Error" in shown))
            for part in re.split(r"\n|…", shown):
                assert part.strip() in output


@pytest.mark.parametrize("module", ["nrpkit", "nrpkit._run.api", "nrpkit._model.instance", "nrpkit.testing"])
def test_the_docstrings(module):
    outcome = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
