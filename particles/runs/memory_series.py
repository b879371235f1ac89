"""A series kept in memory."""

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.runs.frames import Frames
from particles.simulation import Labels


class MemorySeries:
    def __init__(self, labels: Labels, expected_frames: int) -> None:
        self._labels, self._expected = labels, expected_frames
        self._ticks: list[int] = []
        self._frames: NDArray[np.generic] = np.empty(0)

    def extend(self, ticks: Integers, observations: NDArray[np.generic]) -> None:
        if self._ticks[-1:] == [ticks[0]]:  # After an intervention, a frame is taken again.
            self._ticks.pop()
        if self._frames.dtype == np.uint16 != observations.dtype:  # The group has grown.
            self._frames = self._frames[: len(self._ticks)].astype(observations.dtype)
        before, after = len(self._ticks), len(self._ticks) + len(ticks)
        if after > len(self._frames):
            frames = max(self._expected, after, 2 * before)
            kind = self._frames.dtype if before else observations.dtype
            room = np.empty((frames, *observations.shape[1:]), kind)
            if before:
                room[:before] = self._frames[:before]
            self._frames = room
        self._frames[before:after] = observations  # NumPy skips this if they are there already.
        self._ticks += ticks.tolist()

    def room(self) -> NDArray[np.generic]:
        return self._frames[len(self._ticks) :]

    def thin(self, every: int) -> None:
        """Keep only the frames at multiples of `every`."""
        kept = [k for k, tick in enumerate(self._ticks) if tick % every == 0]
        for place, k in enumerate(kept):  # One by one, so as to need no second copy.
            self._frames[place] = self._frames[k]
        self._ticks = [self._ticks[k] for k in kept]

    def frames(self) -> Frames:
        """The frames so far, in the series' own memory."""
        ticks = np.array(self._ticks, np.int64)
        return Frames({"tick": ticks, **self._labels}, self._frames[: len(ticks)])

    def __getstate__(self) -> dict[str, object]:
        """A copy leaves out the room for frames to come."""
        return vars(self) | {"_frames": self._frames[: len(self._ticks)]}
