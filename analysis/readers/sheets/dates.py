"""Dates and times of day, as seconds. A date is read only if it can be read in one way."""

import re
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np
import pandas as pd

from analysis.readers.request import DATE_ORDERS
from particles import InputError
from particles.array_types import Floats
from particles.files import MISSING

# Makes the error for one of the texts, given by its index.
Refusal = Callable[[int, str], InputError]

DAY = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|t")
_DATE = re.compile(r"^\d+[-/.]\d+[-/.]\d|\d:\d\d|[A-Za-z]{3}.*[-/ ]\d\d|\d[A-Za-z]{3}\d\d")
_TIME_OF_DAY = re.compile(
    r"(?:^(?:(?P<days>\d+) days?,? )?|(?<=[ T_,])|(?<=[A-Z]\d{4}:))"
    r"(?P<first>\d+):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d|60))?(?P<fraction>[.,]\d+)?"
    r" ?(?:(?P<half>[AP])\.?M\.?)? ?(?:Z|UTC|GMT)?"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$",
    re.IGNORECASE,
)
_WRITE_ISO = "Write it as 2024-01-31 14:05:00."


def is_date_or_time(text: str) -> bool:
    return _DATE.search(text) is not None


def is_time_of_day(text: str) -> bool:
    return _TIME_OF_DAY.match(text) is not None


def is_past_midnight(text: str) -> bool:
    return _split(text)[1] != 0 and re.search(r"[ T]0?0:00(:00)?", text) is None


def to_seconds(texts: Sequence[str], order: str | None, refusal: Refusal) -> Floats:
    """Seconds since 1970, or since midnight where there is no date; NaN where missing."""
    missing = np.array([text.lower() in (*MISSING, "nat") for text in texts])
    iso = pd.to_datetime(
        pd.Series(texts).mask(missing), format="ISO8601", utc=True, errors="coerce"
    )
    if (iso.notna() | missing).all():
        return since_1970(iso)
    known = np.flatnonzero(~missing).tolist()
    days, within = zip(*(_split(texts[index]) for index in known), strict=True)
    seconds = np.full(len(texts), np.nan)
    seconds[known] = within
    if any(days):
        distinct = list(dict.fromkeys(days))
        numbers = _day_numbers(
            distinct, order, lambda bad, why: refusal(known[days.index(distinct[bad])], why)
        )
        number_of = dict(zip(distinct, numbers, strict=True))
        seconds[known] += [DAY * number_of[day] for day in days]
    return seconds


def since_1970(moments: pd.Series) -> Floats:
    elapsed = moments - pd.Timestamp(0, tz=moments.dt.tz).as_unit("s")
    return np.asarray(elapsed / pd.Timedelta(seconds=1), dtype=np.float64)


def _split(text: str) -> tuple[str, float]:
    """The date as written, and the seconds from its midnight in UTC."""
    time = _TIME_OF_DAY.search(text)
    if not time:
        return text, 0
    hours, minutes, seconds = (int(time[field] or 0) for field in ("first", "second", "third"))
    if time["fraction"] and not time["third"]:
        hours, minutes, seconds = 0, hours, minutes
    if time["half"]:
        hours = hours % 12 + 12 * (time["half"].upper() == "P")
    zone = 60 * int(time["hours"] or 0) + int(time["minutes"] or 0)
    minutes += zone if time["sign"] == "-" else -zone
    hours += 24 * int(time["days"] or 0)
    fraction = float("0." + (time["fraction"] or ".")[1:])
    return text[: time.start()], 3600 * hours + 60 * minutes + seconds + fraction


def _day_numbers(days: list[str], order: str | None, refusal: Refusal) -> list[int]:
    readings = [
        [_day_number(day, way) for day in days] for way in ([order] if order else DATE_ORDERS)
    ]
    best = min(readings, key=lambda numbers: numbers.count(None))
    if None in best:
        like = f"a {order} date" if order else "a date or a time like the others"
        raise refusal(best.index(None), f"is not {like}. {_WRITE_ISO}")
    numbers = [number for number in best if number is not None]
    if order:
        return numbers
    for other in readings:
        if None not in other and other != best:
            raise refusal(
                next(index for index, day in enumerate(other) if day != best[index]),
                "is not a date that reads in only one way, and no day in the column is above 12. "
                'Give --dates day-first or --dates month-first (in Python, dates="day-first").',
            )
    # 24/03/01, 24/03/02 are more likely two days in a row than the same day of two years.
    year_first = [number for day in days if (number := _day_number(day, "year-first")) is not None]
    if len(year_first) == len(days) and np.ptp(year_first) < np.ptp(numbers):
        raise refusal(0, f"could have its year first or last. {_WRITE_ISO}")
    return numbers


def _day_number(text: str, order: str) -> int | None:
    """Days since 1970. The order matters only where the text leaves it open."""
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", text.lower())
    words = [word for word in re.findall(r"[^\W\d_]+|\d+", text) if not _FILLER.fullmatch(word)]
    numbers = [word for word in words if word.isdecimal()]
    months = [
        str(number)
        for number, name in enumerate(_MONTHS, start=1)
        if any(len(word) > 2 and name.startswith(word) for word in words)
    ]
    if len(words) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return None
    if months:
        numbers.insert(1, months[0])
    if len(numbers[0]) == 4 or (order == "year-first" and len(numbers[2]) <= 2):
        year, month, day = numbers
    elif months or order != "month-first":
        day, month, year = numbers
    else:
        month, day, year = numbers
    century = 0 if len(year) > 2 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None
