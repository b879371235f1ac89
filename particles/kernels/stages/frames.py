"""The state, copied into a batch of frames."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, Integers, Positions
from particles.kernels.jit import inline
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.step import BATCH, Thread, share

# In numbers of 8 bytes: a small page, and enough huge ones to share out.
_PAGE, _AHEAD = 2**9, 2**21


class Framing(NamedTuple):
    """One species' part of each frame."""

    batch: Integers  # the tick of the batch's first frame, and the ticks between frames
    density: Floats
    first_cell: int
    densities: NDArray[np.number]  # [frame, species × cell]
    positions: Positions
    followed: Integers  # negative for one that was removed
    first_track: int
    tracks: Integers  # [frame, agent]


def copy_frame(job: Framing, thread: Thread, tick: int) -> None:
    use_widest_vectors()
    frame = (tick - job.batch[0]) // job.batch[1]
    if thread.total > 1:
        _touch_ahead(job.densities, frame, thread)
    start, stop = share(thread, job.density.size, BATCH)
    density, kept = job.density[start:stop], job.densities[frame][job.first_cell + start :]
    for i in range(density.size):
        kept[i] = density[i]
    start, stop = share(thread, job.followed.size, BATCH)
    for k in range(start, stop):
        agent, nowhere = job.followed[k], job.densities.shape[1]
        place = job.first_cell + job.positions[agent] if agent >= 0 else nowhere
        job.tracks[frame, job.first_track + k] = place


@inline
def _touch_ahead(frames: NDArray[np.number], frame: int, thread: Thread) -> None:
    """Have all threads fetch new pages at once. A huge one can take a virtual machine milliseconds,
    and holds several frames, so one thread would fetch it while the others wait."""
    rows, width = frames.shape
    ahead = _AHEAD // width
    if frame % (ahead + 1) == 0:
        start, stop = share(thread, min(ahead, rows - frame - 1) * width, _PAGE)
        for k in range(start, stop, _PAGE):
            frames[frame + 1 + k // width, k % width] = 0
