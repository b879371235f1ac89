"""Stop runs at a chosen moment, and damage their files."""

import collections
import contextlib
from unittest import mock

import pytest

from particles.runs import writer
from particles.simulation import Recording


def flipped(content, bit):
    changed = bytearray(content)
    changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def flip_bit(path, bit):
    path.write_bytes(flipped(path.read_bytes(), bit))


@contextlib.contextmanager
def checkpoint_at_every_tick(until=None):
    """After the checkpoint of tick `until`, the run is stopped as by Ctrl-C."""
    advance_to = Recording.advance_to

    def tick_by_tick(recording, end):
        for tick in range(recording.world.tick + 1, end + 1):
            collections.deque(advance_to(recording, tick))
            yield tick
            if tick == until:
                raise KeyboardInterrupt

    with (
        mock.patch.multiple(writer, SECONDS_BETWEEN_CHECKPOINTS=-1e9, CHECKPOINT_SHARE=1e9),
        mock.patch.object(Recording, "advance_to", tick_by_tick),
    ):
        yield


@contextlib.contextmanager
def stop_at_checkpoint(tick):
    with checkpoint_at_every_tick(until=tick), pytest.raises(KeyboardInterrupt):
        yield
