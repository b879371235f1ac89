"""How many ticks to run before the next frame."""

import time

# Ticks a second.
SPEEDS: list[int] = [digit * 10**power for power in range(5) for digit in (1, 2, 3, 5)] + [100_000]
_FRAMES_PER_SECOND = 30
# Ticks get no more of a frame than this, so that a change is seen at once at any speed.
_MOST_SECONDS_TICKING = 0.025
_SECONDS_PER_SCENARIO = 20


def default_speed(ticks: int) -> int:
    """At least a tick for every frame."""
    wanted = max(ticks / _SECONDS_PER_SCENARIO, _FRAMES_PER_SECOND)
    return max(speed for speed in SPEEDS if speed <= wanted)


class Pace:
    """Ticks that the machine is too slow for are forgotten, not owed."""

    def __init__(self) -> None:
        self.speed = _FRAMES_PER_SECOND
        self.start()

    def start(self) -> None:
        self._last, self._owed, self._affordable = time.monotonic(), 0.0, 1.0

    def ticks_due(self, stride: int) -> int:
        """A multiple of `stride`. Asking begins a frame."""
        now = time.monotonic()
        self._owed += (now - self._last) * self.speed
        ticks = int(min(self._owed, max(self._affordable, stride))) // stride * stride
        self._last, self._owed = now, min(self._owed - ticks, stride)
        return ticks

    def note(self, ticks: int, seconds: float) -> None:
        self._affordable = ticks * _MOST_SECONDS_TICKING / max(seconds, 1e-6)

    def seconds_left(self) -> float:
        return self._last + 1 / _FRAMES_PER_SECOND - time.monotonic()
