import numpy as np
import pandas as pd
import pytest

from analysis.readers.sheets.dates import to_seconds
from particles import InputError
from tests.analysis.readers.known import notes


def seconds(*texts, order=None):
    return to_seconds(texts, order, lambda bad, why: InputError(f"{texts[bad]} {why}")).tolist()


MOMENT = pd.Timestamp("2024-01-31 14:05:00").timestamp()


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31T15:05:00+01:00", "2024/01/31 14:05", "2024-01-31 14:05:00 UTC"),
        *("31/01/2024 14:05", "1/31/2024 2:05:00 PM", "31.01.24 14:05:00,0", "31-Jan-24 14:05"),
        *("January 31st, 2024 at 2:05 p.m.", "Wed, 31 Jan 2024 09:05:00 -0500"),
        *("31JAN2024:14:05:00", "20240131 14:05:00"),
    ],
)
def test_dates_that_read_in_one_way(text):
    assert seconds(text) == [MOMENT]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("12:00 AM", 0), ("100:00:01.5", 360_001.5), ("01:02.5", 62.5), ("1 days 00:00:01", 86_401)],
)
def test_times_without_a_date(text, expected):
    assert seconds(text) == [expected]


def test_one_day_above_twelve_settles_the_column():
    assert np.diff(seconds("12/02/2024", "13/02/2024")) == 86_400
    assert np.diff(seconds("02/12/2024", "02/13/2024")) == 86_400


@pytest.mark.parametrize(("order", "days"), [("day-first", 1), ("MONTH-FIRST", 31)])
def test_the_option_settles_the_rest(from_text, order, days):
    text = "id,time,x\n1,01/02/2024,1\n1,02/02/2024,2\n"
    with pytest.raises(InputError, match=r"line 2.*--dates day-first"):
        from_text(text)
    assert f"One frame is {days * 86_400:.6g}" in notes(from_text(text, dates=order))


@pytest.mark.parametrize(
    ("texts", "order", "message"),
    [
        (["13/01/2024", "14/01/2024", "01/15/2024"], None, "01/15/2024 is not a date"),
        (["13/01/2024"], "month-first", "not a month-first date"),
        (["24/03/01", "24/03/02"], None, "year first or last"),
        (["2024-01-31 10:00", "11:00"], None, "11:00 is not"),
        (["2024-01-31 10:00 EST"], None, "EST is not"),
    ],
)
def test_refusals(texts, order, message):
    with pytest.raises(InputError, match=message):
        seconds(*texts, order=order)
