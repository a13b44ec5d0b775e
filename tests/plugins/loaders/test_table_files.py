"""The sample backlogs, saved in each of the ordinary ways."""

import csv
import io
import itertools
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import nrpkit
from nrpkit import NrpkitError
from support import BACKLOGS, expected_front, points

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GOOD = ["native", "jira", "jira-es-seconds", "linear", "azure-devops", "typed-excel", "t-shirt"]
BAD = {"bad-unknown-link": 'row 4: APP-9 requires "APP-31".*Did you mean APP-13', "bad-ragged-row": "row 3: "}


def rows_of(name):
    typed = name == "typed-excel"
    text = (BACKLOGS / f"{name}.csv").read_text("cp1252" if typed else "utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if typed else ","))


def save_workbook(rows, path):
    rows = [
        [float(cell.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d)?", cell) else cell for cell in row] for row in rows
    ]
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Backlog")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
        book.save(path)
    else:
        pd.DataFrame(list(itertools.zip_longest(*rows))).T.to_excel(path, header=False, index=False)
    return path


def assert_right(path, name):
    instance = nrpkit.load(path)
    assert points(nrpkit.solve(instance)) == expected_front("expected-front" + "-azure" * ("azure" in name) + ".csv")
    assert "Café finder" in instance.names


@pytest.mark.parametrize("name", GOOD)
def test_as_it_is(name):
    assert_right(BACKLOGS / f"{name}.csv", name)


@pytest.mark.parametrize("ending", [".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("name", GOOD)
def test_as_a_workbook(name, ending, tmp_path):
    assert_right(save_workbook(rows_of(name), tmp_path / f"book{ending}"), name)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_names_the_row_and_the_cause(name, tmp_path):
    for path in (BACKLOGS / f"{name}.csv", save_workbook(rows_of(name), tmp_path / "book.xlsx")):
        with pytest.raises(NrpkitError, match=BAD[name]):
            nrpkit.load(path)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize(("separator", "line_end"), [(",", "\r\n"), (";", "\r"), ("\t", "\n"), ("|", "\r\n")])
@pytest.mark.parametrize("name", GOOD)
def test_in_any_encoding_and_dialect(name, encoding, separator, line_end, tmp_path):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=csv.QUOTE_ALL).writerows(rows_of(name))
    (tmp_path / "file.txt").write_bytes(text.getvalue().encode(encoding, errors="replace").replace(b"? Est", b"S Est"))
    assert_right(tmp_path / "file.txt", name)


CHANGES = {
    "sep line": lambda text: "sep=,\n" + text,
    "title": lambda text: "Plan for Q3; draft\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,,\n\n"),
    "total": lambda text: text + ",Total,29,35,\n",
    "unlabelled total": lambda text: text + ",,29,35,\n",
    "remark": lambda text: text + "Exported on 3 May\n",
    "padding": lambda text: text.replace(",", " , ").replace("Export , ", "Export,"),
    "trailing separators": lambda text: text.replace("\n", ",\n").replace("requires,", "requires"),
    "repeated header": lambda text: text + text.splitlines()[0],
    "capitals": lambda text: text.upper().replace("CAFÉ FINDER", "Café finder"),
    "full-width forms": lambda text: text.replace("effort", "effort（pts）").replace(",8,", ",８,"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_as_people_type_it(change, tmp_path):
    (tmp_path / "file.csv").write_text(CHANGES[change]((BACKLOGS / "native.csv").read_text("utf-8")), "utf-8")
    assert_right(tmp_path / "file.csv", "native")


def test_one_stray_byte_does_not_garble_the_other_names(tmp_path):
    (tmp_path / "file.csv").write_bytes("name,effort,value\nAñadir búsqueda rápida,1,1\n".encode() + b"Zo\xeb,1,1\n")
    instance = nrpkit.load(tmp_path / "file.csv")
    assert (instance.names[0], "instance.encoding" in instance.warnings[0]) == ("Añadir búsqueda rápida", True)


def test_a_cyrillic_code_page(tmp_path):
    names = ["Вход в систему для пользователей", "Восстановление пароля по почте", "Журнал действий администратора"]
    (tmp_path / "file.csv").write_text("name,effort,value\n" + "".join(f"{name},1,2\n" for name in names), "cp1251")
    assert nrpkit.load(tmp_path / "file.csv").names == tuple(names)


def test_the_run_says_what_it_read_and_left_out():
    instance = nrpkit.load(BACKLOGS / "jira.csv")
    notes, warnings = "\n".join(instance.notes), "\n".join(instance.warnings)
    for told in ("Jira export", "Custom field (Story point estimate)", "Highest = 8", "APP-9", "APP-20", "(Relates)"):
        assert told in notes
    for told in ("APP-5 requires OPS-77", "left out: APP-10", "instance.default_effort"):
        assert told in warnings


def test_of_several_sheets_the_backlog_is_found_or_asked_for(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Read me first"])
    for title in ("Q3", "Q4"):
        sheet = book.create_sheet(title)
        sheet.append(["name", "effort", "value"])
        sheet.append([title, 1.125, 2])
        book.save(path)
        assert nrpkit.load(path, **{"Q3": {}, "Q4": {"sheet": "Q4"}}[title]).efforts.tolist() == [1.125]
    with pytest.raises(NrpkitError, match=r"Q3, Q4(.|\n)*instance.sheet"):
        nrpkit.load(path)


def test_a_workbook_that_unpacks_hugely_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(201_000_000))
    with pytest.raises(NrpkitError, match="once unpacked"):
        nrpkit.load(tmp_path / "bomb.xlsx")


def test_a_cell_in_the_far_corner_does_not_abort_the_process(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(NrpkitError, match="far outside"):
        nrpkit.load(tmp_path / "far.xlsx")
