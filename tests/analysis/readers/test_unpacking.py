import gzip
import sys
import zipfile
from datetime import datetime, time

import openpyxl
import pytest

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import ROWS, TIDY, check, check_trials

TABLE = [["id", "frame", "x", "y"], *ROWS]


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(path)
    return path


def test_zip_and_gzip(write, tmp_path):
    files = {"a/t.csv": TIDY, "__MACOSX/a/._t.csv": "\0", "a/video.avi": ""}
    check(read_tracks(zipped(tmp_path / "t.zip", files)), "tidy table")
    check_trials(read_tracks(zipped(tmp_path / "t.zip", files | {"b/t.csv": TIDY})), "a", "b")
    check(read_tracks(write({"t.csv.gz": gzip.compress(TIDY.encode())}) / "t.csv.gz"), "tidy table")


def test_errors_name_the_archive_and_the_line(tmp_path):
    path = zipped(tmp_path / "t.zip", {"t.csv": TIDY + "1,3,oops,1\n"})
    with pytest.raises(InputError, match="line 7") as error:
        read_tracks(path)
    assert str(error.value).startswith(str(path / "t.csv"))


@pytest.mark.parametrize("name", ["t.zip", "t.xlsx"])
def test_damage(write, name):
    with pytest.raises(InputError, match="damaged"):
        read_tracks(write({name: b"PK\x03\x04abc"}) / name)


def test_a_workbook(tmp_path):
    titled = [["Fish, day 1"], [], *TABLE]
    check(read_tracks(workbook(tmp_path / "t.xlsx", notes=[["Fed"]], fish=titled)), "tidy table")
    check_trials(read_tracks(workbook(tmp_path / "t.xlsx", a=TABLE, b=TABLE)), "a", "b")
    indented = [[None, *row] for row in TABLE]
    check(read_tracks(workbook(tmp_path / "t.xlsx", fish=indented)), "tidy table")


def test_excels_dates_and_times(tmp_path):
    moments = [(datetime(2024, 2, 1), time(23, 59)), (datetime(2024, 2, 2), time(0, 0))]
    moments.append((datetime(2024, 2, 2), time(0, 2)))
    table = [["id", "date", "time", "x"], *([1, *moment, 0.1 + 0.2] for moment in moments)]
    assert read_tracks(workbook(tmp_path / "t.xlsx", gps=table)).frame.tolist() == [0, 1, 3]


def test_text_that_is_called_xls(write):
    check(read_tracks(write({"t.xls": TIDY.replace(",", "\t")}) / "t.xls"), "tidy table")


def test_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match="'excel' extra"):
        read_tracks(workbook(tmp_path / "t.xlsx", fish=TABLE))
