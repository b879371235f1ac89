"""Use fewer threads while the machine is busy.

Threads that meet in every tick are much slower than one thread once they must share cores with
other programs. No result depends on the number of threads, so it can change at any time.
"""

import time
from dataclasses import dataclass

# Threads that ran for less than this share of their time were being kept off their cores.
CROWDED_BELOW = 0.7
_SECONDS_TO_JUDGE = 0.3
# How many times longer to stay small than it took to find out, after so many findings in a row.
# Most crowding is over in a moment, so one finding alone is not acted on.
_PATIENCE = 0, 0, 1, 3, 10


@dataclass
class Contention:
    _most: int = 1
    _until: float = 0.0
    _findings: int = 0
    _elapsed: float = 0.0
    _running: float = 0.0

    def allowed(self, wanted: int) -> int:
        return min(wanted, self._most) if time.monotonic() < self._until else wanted

    def note(self, clocks: list[tuple[float, float]]) -> None:
        """Take each thread's elapsed seconds, and the seconds that it had a core."""
        elapsed, running = (sum(seconds) / len(clocks) for seconds in zip(*clocks, strict=True))
        self._elapsed += elapsed
        self._running += running
        if self._elapsed < _SECONDS_TO_JUDGE:
            return
        share = self._running / self._elapsed
        self._findings = min(self._findings + 1, len(_PATIENCE) - 1) if share < CROWDED_BELOW else 0
        self._most = max(1, int(share * len(clocks) + 0.25))
        self._until = time.monotonic() + _PATIENCE[self._findings] * self._elapsed
        self._elapsed = self._running = 0.0
