"""Ranges of values, written START:END:STEP."""

import decimal
import math
import re
from decimal import Decimal

from particles import InputError, limits

_NUMBER = r"\s*[-+−]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::{_NUMBER})+", re.IGNORECASE | re.ASCII)
_FORM = "A range is START:END:STEP, as in 0:0.1:0.02"


def is_range(value: object) -> bool:
    return isinstance(value, str) and _RANGE.fullmatch(value) is not None


def expanded(key: str, text: str) -> list[int | float]:
    """Counted in decimals, so each value is the very number that typing it would give."""
    parts = [Decimal(part.replace("−", "-")) for part in text.split(":")]
    if len(parts) != 3 or not all(map(math.isfinite, parts)):
        raise InputError(f"{key}: {text} is no range. {_FORM}")
    start, end, step = parts
    with decimal.localcontext(decimal.Context(prec=60)):
        # A step that overshoots at once is most likely START:STEP:END, as MATLAB has it.
        if not step or (start != end and (end - start) / step < 1):
            raise InputError(f"{key}: steps of {step} do not lead from {start} to {end}. {_FORM}")
        steps = (end - start) / step
        if steps >= limits.SWEEP_RUNS:
            raise InputError(f"{key}: {text} is too long: at most {limits.SWEEP_RUNS:,} runs fit")
        # A step that was computed, such as 1/3, may pass the end by its own rounding.
        values = [start + k * step for k in range(round(steps) + 1)]
        if abs(steps - round(steps)) < Decimal("1e-9"):
            values[-1] = end
        elif round(steps) > steps:
            values.pop()
    return [int(value) if value == int(value) else float(value) for value in values]
