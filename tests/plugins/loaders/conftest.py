import pytest

import nrpkit


@pytest.fixture
def load(tmp_path):
    """Load a table from its text."""

    def load(text, **options):
        (tmp_path / "backlog.csv").write_text(text, "utf-8")
        return nrpkit.load(tmp_path / "backlog.csv", **options)

    return load


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "b.csv").write_text(text, "utf-8")
        return tmp_path / "b.csv"

    return write
