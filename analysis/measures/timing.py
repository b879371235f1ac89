"""When something first happens in a run."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from analysis.frames import ticks_of
from particles import InputError, Run

_EXAMPLE = "lambda frame: frame.max() > 100"


def first_tick(run: Run, condition: Callable[[xr.DataArray], object]) -> float:
    """The tick of the first frame for which `condition(frame)` is true, or `inf` if none is.

    A mean over runs skips NaN, and would then be of the quick runs alone. With `inf` the mean is
    infinite too, and the median is right as long as most runs get there.

    Only frames are looked at: the answer is late by less than `record.every` ticks, and what
    holds only between two frames is missed.

    Args:
        condition: takes one frame of `run.density`, whose tick is `frame.tick`.
    """
    if not callable(condition):
        raise InputError(f"condition should be a function of one frame, such as {_EXAMPLE}")
    for index, tick in enumerate(ticks_of(run)):
        answer = np.asarray(condition(run.density[index]))
        if answer.dtype != np.bool_ or answer.ndim:
            given = f"an array of shape {answer.shape}" if answer.ndim else repr(answer.item())
            raise InputError(
                f"condition should give one True or False, as {_EXAMPLE} does. "
                f"At tick {tick} it gave {given}"
            )
        if answer:
            return int(tick)
    if not run.complete:
        raise InputError(
            "This run stopped early, before the condition held: finish it with weber resume"
        )
    return math.inf
