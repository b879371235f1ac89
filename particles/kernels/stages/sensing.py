"""What agents sense: densities now or some ticks ago, weighted, with an attractor, and blurred.

Every sum is taken in the order of `scenario.senses` and SciPy's filters, and so has the same bits.
"""

from typing import NamedTuple

from particles.array_types import Floats, Integers
from particles.kernels.jit import inline
from particles.kernels.machine.vectors import RUN, load_run, store_run
from particles.kernels.step import BATCH, Thread, share


class Weighing(NamedTuple):
    past: Floats  # [(tick, species), cell]: a ring of densities, or only the present one
    delay: int
    weights: Floats
    attraction: Floats  # empty if there is none
    S: Floats


def weigh(job: Weighing, thread: Thread, tick: int) -> None:
    """S = Σ weight × density + attraction"""
    species = job.weights.size
    then = (tick - job.delay) % (job.past.shape[0] // species) * species
    start, stop = share(thread, job.S.size, BATCH)
    S = job.S[start:stop]
    for k in range(species):
        density, weight = job.past[then + k][start:], job.weights[k]
        for i in range(S.size):
            S[i] = S[i] + weight * density[i] if k else weight * density[i]
    if job.attraction.size:
        attraction = job.attraction[start:]
        for i in range(S.size):
            S[i] += attraction[i]


class Remembering(NamedTuple):
    density: Floats  # [species, cell]
    past: Floats


def remember(job: Remembering, thread: Thread, tick: int) -> None:
    """It replaces the oldest density, so it follows `weigh`, which shares out the same cells."""
    species = job.density.shape[0]
    now = tick % (job.past.shape[0] // species) * species
    start, stop = share(thread, job.density.shape[1], BATCH)
    for k in range(species):
        density, kept = job.density[k][start:stop], job.past[now + k][start:]
        for i in range(density.size):
            kept[i] = density[i]


class Filtering(NamedTuple):
    """One axis of a Gaussian filter, over a field that is cut into lines along its last axis."""

    source: Floats  # [line, place], with a spare line of zeros at the end
    out: Floats
    weights: Floats  # by distance, from 0
    places: Integers  # which place on the axis stands at each from −reach to length + reach, or −1
    stride: int  # lines between one place and the next; not used along the last axis
    padded: Floats  # [thread, place]: scratch for the last axis


def filter_across(job: Filtering, thread: Thread, _tick: int) -> None:
    lines, reach = job.out.shape[0] - 1, job.weights.size - 1
    start, stop = share(thread, lines, 1)
    for line in range(start, stop):
        place, out = line // job.stride % (job.places.size - 2 * reach), job.out[line]
        origin = line - place * job.stride
        _set_scaled(out, job.source[line], job.weights[0])
        for distance in range(reach, 0, -1):
            before, after = (
                job.places[reach + place - distance],
                job.places[reach + place + distance],
            )
            one = job.source[origin + before * job.stride if before >= 0 else lines]
            other = job.source[origin + after * job.stride if after >= 0 else lines]
            _add_pair(out, one, other, job.weights[distance])


def filter_along(job: Filtering, thread: Thread, _tick: int) -> None:
    padded, reach = job.padded[thread.number], job.weights.size - 1
    start, stop = share(thread, job.out.shape[0] - 1, 1)
    for line in range(start, stop):
        source, out = job.source[line], job.out[line]
        for k in range(reach):
            before, after = job.places[k], job.places[reach + out.size + k]
            padded[k] = source[before] if before >= 0 else 0.0
            padded[reach + out.size + k] = source[after] if after >= 0 else 0.0
        _set_scaled(padded[reach : reach + out.size], source, 1.0)
        _set_scaled(out, source, job.weights[0])
        for distance in range(reach, 0, -1):
            one, other = padded[reach - distance :], padded[reach + distance :]
            _add_pair(out, one, other, job.weights[distance])


@inline
def _set_scaled(out: Floats, values: Floats, weight: float) -> None:
    for i in range(out.size):
        out[i] = values[i] * weight


@inline
def _add_pair(out: Floats, one: Floats, other: Floats, weight: float) -> None:
    whole = out.size // RUN * RUN
    for i in range(0, whole, RUN):
        store_run(out, i, load_run(out, i) + (load_run(one, i) + load_run(other, i)) * weight)
    for i in range(whole, out.size):
        out[i] += (one[i] + other[i]) * weight


class Mixing(NamedTuple):
    """A sparse matrix, in compressed rows, and the vectors on its two sides."""

    starts: Integers
    columns: Integers
    weights: Floats
    source: Floats
    out: Floats


def mix(job: Mixing, thread: Thread, _tick: int) -> None:
    start, stop = share(thread, job.starts.size - 1, BATCH)
    for row in range(start, stop):
        total = 0.0
        for k in range(job.starts[row], job.starts[row + 1]):
            total += job.weights[k] * job.source[job.columns[k]]
        job.out[row] = total


class Dividing(NamedTuple):
    source: Floats
    divisors: Floats
    out: Floats


def divide(job: Dividing, thread: Thread, _tick: int) -> None:
    start, stop = share(thread, job.out.size, BATCH)
    out, source, divisors = job.out[start:stop], job.source[start:], job.divisors[start:]
    for i in range(out.size):
        out[i] = source[i] / divisors[i]
