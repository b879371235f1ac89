"""The user's own measures: from what a function returns, to named numbers."""

import dataclasses
import re
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from analysis.sweeps.planning.functions import PackedFunction, checked_name
from analysis.sweeps.results.measures import BUILT_IN
from analysis.sweeps.results.outcome import Taken, cause_of
from particles import InputError, Run

CHOSEN_POINT = "chosen point"
_RESERVED = re.compile(rf"replicate|seed|status|error|{CHOSEN_POINT}|{BUILT_IN}")


def check_is_free(name: str, used: Collection[str]) -> None:
    if name in used or _RESERVED.fullmatch(name):
        raise InputError(f"The table already has a column {name!r}: give the measure another name")


def take(
    measures: Sequence[PackedFunction], new_run: Callable[[], Run], keys: Collection[str]
) -> tuple[dict[str, Taken], str]:
    """Those that gave numbers, by name, and what went wrong with the rest.

    Each gets a copy of the run, so one that changes it misleads no other.
    """
    taken, errors, columns = {}, [], set(keys)
    for measure in measures:
        try:
            values = _columns(measure, measure.load()(new_run()))
            for name in values:
                check_is_free(name, columns)
        except (Exception, SystemExit) as error:  # Whatever it is, the other measures go on.
            errors.append(f"The measure {measure.name!r} failed{_place(error)}. {cause_of(error)}")
        else:
            taken[measure.name] = Taken(measure.fingerprint, measure.is_named, values)
            columns |= values.keys()
    return taken, "\n".join(errors)


def _columns(measure: PackedFunction, returned: object) -> dict[str, float]:
    if (pairs := _named(returned)) is None:
        return {measure.name: _number(returned, "It")}
    values = {checked_name(name): _number(value, f"For {name!r} it") for name, value in pairs}
    if not values or len(values) < len(pairs):
        raise InputError("It gave the same name twice" if values else "It gave no numbers")
    return {f"{measure.name}[{k}]": v for k, v in values.items()} if measure.is_named else values


def _named(returned: Any) -> list[tuple[object, object]] | None:
    if isinstance(returned, xr.DataArray) and returned.dims == ("species",):
        returned = returned.to_series()
    if isinstance(returned, Mapping | pd.Series):
        return list(returned.items())
    if isinstance(returned, tuple) and hasattr(returned, "_fields"):
        return list(zip(returned._fields, returned, strict=True))
    is_record = dataclasses.is_dataclass(returned) and not isinstance(returned, Run)
    return list(vars(returned).items()) if is_record else None


def _number(value: Any, subject: str) -> float:
    if value is np.ma.masked:
        return np.nan
    if isinstance(value, np.ndarray | np.generic | xr.DataArray) and not value.ndim:
        value = value.item() if value.dtype.kind in "biufO" else value
    if isinstance(value, Real | Decimal) and not isinstance(value, np.timedelta64):
        return float(value)
    shape = getattr(value, "shape", ())
    shown = f"an array of shape {shape}" if shape else f"{value!r:.60}"
    raise InputError(
        f"{subject} gave {shown}, which is not a number. Return one number, or a dict of names "
        "and numbers, with math.nan where there is none"
    )


def _place(error: BaseException) -> str:
    """The line of the measure itself: the first that is not in this file."""
    lines = [one for one in traceback.extract_tb(error.__traceback__) if one.filename != __file__]
    is_users = lines and lines[0].name not in ("load", "checked_name")
    return f" at line {lines[0].lineno}" if is_users else ""
