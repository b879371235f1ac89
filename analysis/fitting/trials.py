"""A transitions table, checked and as plain arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from particles import InputError
from particles.array_types import Flags, Floats

COLUMNS = ("c_i", "c_j", "trials", "moves")


@dataclass(frozen=True)
class Trials:
    c_i: Floats
    c_j: Floats
    trials: Floats
    moves: Floats

    @classmethod
    def of(cls, transitions: pd.DataFrame) -> Self:
        """The rows that hold any trial."""
        missing = [name for name in COLUMNS if name not in transitions]
        if missing:
            raise InputError(f"The transitions table has no column {', '.join(missing)}")
        columns = []
        for name in COLUMNS:
            columns.append(pd.to_numeric(transitions[name], errors="coerce").to_numpy(np.float64))
        is_used = columns[2] != 0
        for name, values in zip(COLUMNS, columns, strict=True):
            for row in transitions.index[is_used & ~(np.isfinite(values) & (values >= 0))]:
                raise InputError(f"transitions, row {row}: {name} should be a number from 0 up")
        for row in transitions.index[columns[3] > columns[2]]:
            raise InputError(f"transitions, row {row}: there are more moves than trials")
        return cls(*(values[is_used] for values in columns))

    def __getitem__(self, rows: Flags) -> Self:
        return type(self)(self.c_i[rows], self.c_j[rows], self.trials[rows], self.moves[rows])

    @property
    def rise(self) -> Floats:
        return self.c_j - self.c_i


def weighted_quantiles(values: Floats, weights: Floats, shares: Floats | list[float]) -> Floats:
    return np.asarray(np.quantile(values, shares, weights=weights, method="inverted_cdf"))
