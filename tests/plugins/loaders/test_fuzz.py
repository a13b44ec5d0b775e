"""Whatever the bytes, a reader gives an instance or our own error."""

import random

import openpyxl
import pytest

import nrpkit
from support import BACKLOGS, FIXTURES, ROOT

TOKENS = [
    *(bytes([byte]) for byte in b'",;\t\n\r\0-.:|[{9 \xff'),
    *(word.encode() for word in ["1e999", "9" * 50, "1/0", "٣", "²", "½", "nan", "null", "true", "weight", "Total"]),
    *(word.encode() for word in ["value:", "Parent", "Epic", "3d", "sep=", "\ufeff", "APP-1", "Done", "1,000", "[]"]),
    *(word.encode() for word in ["|-|-|", "~~", "```", "{}", '"\\ud800"', "%", "effort:", "(", "..", "#REF!"]),
]
SHAPES = ["markdown.md", "jira-rest.json", "github-project.json", "rice.csv", "three-point.csv", "jira-pages.csv"]
SAMPLES = [
    *(BACKLOGS / "shapes" / name for name in [*SHAPES, "team-efforts.csv"]),
    *sorted(BACKLOGS.glob("*.csv")),
    ROOT / "data/example.csv",
    FIXTURES / "xuan.txt",
    FIXTURES / "monrp.json",
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        inserted = rng.choice([b"", rng.choice(TOKENS), rng.choice(TOKENS), content[other : other + rng.randrange(40)]])
        content = content[:at] + inserted + content[at + rng.choice([0, 0, 1, 2, 8, 200]) :]
    return content


def fuzz(content, path, rounds):
    refused = 0
    for seed in range(rounds):
        path.write_bytes(mutated(content, random.Random(seed)))
        try:
            assert len(nrpkit.load(path)) > 0
        except nrpkit.NrpkitError:
            refused += 1
    return refused


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("rounds", [60, pytest.param(500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_text_readers(sample, rounds, tmp_path):
    assert fuzz(sample.read_bytes(), tmp_path / sample.name, rounds) > 0


def test_the_workbook_reader(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["effort", "value"])
    book.active.append([1, 2])
    book.save(tmp_path / "book.xlsx")
    content = (tmp_path / "book.xlsx").read_bytes()
    assert fuzz(content, tmp_path / "fuzzed.xlsx", 100) > 0
    assert fuzz(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + content, tmp_path / "fuzzed.xls", 20) > 0


def test_the_formula_parser():
    refused = 0
    for seed in range(600):
        text = mutated(b"max(Reach, 2) * -[Impact] / (Confidence + 0.5)", random.Random(seed)).decode(errors="replace")
        try:
            assert len(nrpkit.load(BACKLOGS / "shapes/rice.csv", value_formula=text)) == 6
        except nrpkit.NrpkitError:
            refused += 1
    assert 0 < refused < 600


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("[" * 200_000, {}, "nested too deeply"),
        (
            '{"issues":[' + ",".join(f'{{"key":1,"fields":{{"customfield_{n}":1}}}}' for n in range(9000)) + "]}",
            {},
            "Too many cells",
        ),
        ('{"items":[' + "1," * 300_000 + "1]}", {}, "Too many items"),
        ("|effort|value|\n|-|-|\n" + "|1|1|\n" * 250_000, {}, "Too many rows"),
        ("|effort|value|\n|-|-|\n|1|" + "[" * 90_000 + "|", {}, "not a number"),
        ("|effort|value|\n|-|-|\n" + "|" * 21_000_000, {}, "Too many cells"),
        ("effort,value\n1,1", {"value_formula": "(" * 400 + "value" + ")" * 400}, "nested more than"),
        ("effort,value\n1,1", {"value_formula": "value+" * 400 + "1"}, "longer than"),
        ("effort,value\n1,1e30", {"value_formula": "value*" * 150 + "1"}, "usable size"),
    ],
    ids=range(9),
)
def test_size_and_nesting_have_limits(tmp_path, content, options, message):
    (tmp_path / "file").write_text(content)
    with pytest.raises(nrpkit.NrpkitError, match=message):
        nrpkit.load(tmp_path / "file", **options)
