"""What agents sense: densities now or some ticks ago, weighted, with an attractor, and blurred.

Every sum is taken in the order of `scenario.senses` and SciPy's filters, and so has the same bits.
"""

from typing import NamedTuple

from particles.array_types import Floats, Integers
from particles.kernels.jit import inline
from particles.kernels.machine.vectors import RUN, load_run, store_run, use_widest_vectors
from particles.kernels.step import BATCH, Thread, share


class Weighing(NamedTuple):
    # [(tick, species), cell]: a ring of densities, or the present. A signal is one more species.
    past: Floats
    delay: int
    weights: Floats
    attraction: Floats  # empty if there is none
    S: Floats


def weigh(job: Weighing, thread: Thread, tick: int) -> None:
    """S = Σ weight × density + attraction"""
    use_widest_vectors()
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
    use_widest_vectors()
    species = job.density.shape[0]
    now = tick % (job.past.shape[0] // species) * species
    start, stop = share(thread, job.density.shape[1], BATCH)
    for k in range(species):
        density, kept = job.density[k][start:stop], job.past[now + k][start:]
        for i in range(density.size):
            kept[i] = density[i]


class Filtering(NamedTuple):
    """One axis of a Gaussian filter, over a field that is cut into lines along its last axis."""

    source: Floats  # flat
    out: Floats  # [line, place]. Both end in a spare line of zeros.
    weights: Floats  # by distance, from 0
    places: Integers  # which place on the axis stands at each from −reach to length + reach, or −1
    stride: int  # lines between one place and the next; not used along the last axis
    padded: Floats  # [thread, place]: scratch for a line and what lies beyond its ends
    starts: Integers  # [thread, offset]: scratch for where each line that is summed begins


def filter_across(job: Filtering, thread: Thread, _tick: int) -> None:
    (lines, width), starts = job.out.shape, job.starts[thread.number]
    span, zeros = 2 * job.weights.size - 1, (lines - 1) * width
    start, stop = share(thread, lines - 1, 1)
    for line in range(start, stop):
        place = line // job.stride % (job.places.size - span + 1)
        for k in range(span):
            other = job.places[place + k]
            starts[k] = (line + (other - place) * job.stride) * width if other >= 0 else zeros
        _sum_lines(job.out[line], job.source, starts, job.weights)


def filter_along(job: Filtering, thread: Thread, _tick: int) -> None:
    (lines, width), reach = job.out.shape, job.weights.size - 1
    padded, starts, places = job.padded[thread.number], job.starts[thread.number], job.places
    for k in range(2 * reach + 1):
        starts[k] = k
    start, stop = share(thread, lines - 1, 1)
    for line in range(start, stop):
        source = job.source[line * width :]
        for k in range(reach):
            before, after = places[k], places[reach + width + k]
            padded[k] = source[before] if before >= 0 else 0.0
            padded[reach + width + k] = source[after] if after >= 0 else 0.0
        for k in range(width):
            padded[reach + k] = source[k]
        _sum_lines(job.out[line], padded, starts, job.weights)


@inline
def _sum_lines(out: Floats, values: Floats, starts: Integers, weights: Floats) -> None:
    """The middle line first, and then pairs of lines from the outside in."""
    reach, whole = weights.size - 1, out.size // RUN * RUN
    for i in range(0, whole, RUN):
        run = load_run(values, starts[reach] + i) * weights[0]
        for k in range(reach):
            pair = load_run(values, starts[k] + i) + load_run(values, starts[2 * reach - k] + i)
            run = run + pair * weights[reach - k]
        store_run(out, i, run)
    for i in range(whole, out.size):
        total = values[starts[reach] + i] * weights[0]
        for k in range(reach):
            total += (values[starts[k] + i] + values[starts[2 * reach - k] + i]) * weights[
                reach - k
            ]
        out[i] = total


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
