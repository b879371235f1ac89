"""The live fit, made again and again on a thread of its own so that frames never wait for it."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import pandas as pd

from analysis.viewer.live.slope import Reading, read_slope
from analysis.viewer.live.worker import Worker
from particles.scenario import Phase

_READINGS_KEPT = 100
# A fit holds Python's lock, which the page also needs, so it may take only this share of the time.
_SHARE_OF_TIME = 0.15
_LEAST_SECONDS_APART = 0.25


@dataclass(frozen=True, eq=False)
class Readings:
    past: tuple[Reading, ...] = ()
    # What the last of them is about. Whoever has moved on to another must not show it.
    subject: Hashable = None
    series: Hashable = None


class Fitter:
    def __init__(self, on_error: Callable[[Exception], object]) -> None:
        self.readings = Readings()
        self.worker = Worker(on_error)
        self._due = 0.0

    @property
    def is_due(self) -> bool:
        return not self.worker.is_busy and time.monotonic() >= self._due

    def fit(
        self, moves: pd.DataFrame | None, law: Phase, tick: int, subject: Hashable, series: Hashable
    ) -> None:
        """The reading joins the earlier ones of its `series`."""

        def job() -> None:
            began, working = time.monotonic(), time.thread_time()
            reading = read_slope(moves, law, tick)
            past = self.readings.past if series == self.readings.series else ()
            self.readings = Readings((*past[1 - _READINGS_KEPT :], reading), subject, series)
            cost = time.thread_time() - working
            self._due = began + max(cost / _SHARE_OF_TIME, _LEAST_SECONDS_APART)

        self.worker.submit(job, "fit")
