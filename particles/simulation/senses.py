"""The steps that work out S, the field that each population senses."""

import math

import numpy as np

from particles.array_types import Floats
from particles.kernels.law import Surroundings
from particles.kernels.stages import sensing
from particles.kernels.step import Step, aligned_zeros
from particles.lattice.blur import AxisFilter, Blur
from particles.scenario.phase import Phase
from particles.scenario.senses import attraction_of, sensed_field, weights_of
from particles.scenario.setup import Setup

_NOTHING = np.zeros(0)


class Senses:
    """Species that weigh the others alike sense one field, and all phases use the same memory."""

    def __init__(self, setup: Setup, density: Floats, longest_delay: int, threads: int) -> None:
        self._setup, self._density, self._threads = setup, density, threads
        self._weights, self._attraction = weights_of(setup), attraction_of(setup)
        rows = self._weights.tolist()
        self._first_alike = [rows.index(row) for row in rows]
        self._fields: dict[object, Floats] = {}
        self._blurs: dict[float, Blur] = {}
        # A ring of past densities, in which the ticks before the start are the start.
        self.history = np.repeat(density[None], longest_delay, axis=0)

    def program(self, phase: Phase) -> tuple[list[Step], list[Surroundings]]:
        """The steps that begin a tick, and what each species then looks at."""
        steps: list[Step] = []
        crowd = self._density[0]
        if phase.is_crowded and len(self._density) > 1:
            crowd, ones = self._field("crowd"), np.ones(len(self._density))
            steps.append(
                Step(sensing.weigh, sensing.Weighing(self._density, 0, ones, _NOTHING, crowd))
            )
        sensed = {k: self._sense(k, phase, steps) for k in sorted(set(self._first_alike))}
        if len(self.history):
            steps.append(Step(sensing.remember, sensing.Remembering(self._density, self._past())))
        neighbours = self._setup.lattice.neighbours
        return steps, [Surroundings(neighbours, sensed[k], crowd) for k in self._first_alike]

    def usual_whole_value(self, species: int, phase: Phase) -> float | None:
        """The mean of S, if S is sure to hold whole numbers."""
        weights, attraction = self._weights[species], self._attraction
        added = _NOTHING if attraction is None else attraction
        is_count = phase.senses == "density" and not phase.radius
        if not is_count or (weights % 1).any() or (added % 1).any():
            return None
        if weights.sum() * self._density.sum() + added.max(initial=0) >= 2**53:
            return None
        total = weights @ self._density.sum(axis=1) + added.sum()
        return float(total / np.count_nonzero(self._setup.lattice.is_open))

    def _sense(self, species: int, phase: Phase, steps: list[Step]) -> Floats:
        if phase.senses == "landscape":
            key = "landscape", species, phase.radius
            if key not in self._fields:
                self._fields[key] = sensed_field(self._setup, species, phase, self._density)
            return self._fields[key]
        is_own_count = self._weights.tolist() == [[1.0]] and self._attraction is None
        if is_own_count and not (phase.delay or phase.radius):
            own: Floats = self._density[0]
            return own
        S, past = self._field(species), self._past() if phase.delay else self._density
        blur = self._blur(phase.radius) if phase.radius else None
        weighed = S if blur is None else self._room(0, blur)[: S.size]
        attraction = _NOTHING if self._attraction is None else self._attraction
        job = sensing.Weighing(past, phase.delay, self._weights[species], attraction, weighed)
        steps.append(Step(sensing.weigh, job))
        if blur is not None:
            steps += self._blur_steps(blur, S)
        return S

    def _blur_steps(self, blur: Blur, S: Floats) -> list[Step]:
        """From the first of two rooms to the other and back, and last into S."""
        steps, source, out = [], self._room(0, blur), self._room(1, blur)
        for one in blur.passes:
            if isinstance(one, AxisFilter):
                steps.append(self._filter_step(one, source, out))
            else:
                steps.append(Step(sensing.mix, sensing.Mixing(*one, source, out)))
            source, out = out, source
        return [*steps, Step(sensing.divide, sensing.Dividing(source, blur.divisors, S))]

    def _filter_step(self, one: AxisFilter, source: Floats, out: Floats) -> Step:
        is_last, width = one.axis == len(one.shape) - 1, one.shape[-1]
        lines = out[: math.prod(one.shape) + width].reshape(-1, width)
        stride = math.prod(one.shape[one.axis + 1 : -1])
        padded = np.zeros((self._threads, one.places.size + 8 if is_last else 0))
        starts = np.zeros((self._threads, 2 * one.weights.size + 8), np.int64)
        job = sensing.Filtering(source, lines, one.weights, one.places, stride, padded, starts)
        return Step(sensing.filter_along if is_last else sensing.filter_across, job)

    def _room(self, number: int, blur: Blur) -> Floats:
        """Large enough for any pass of this lattice's blur, and for a line of zeros after it."""
        sizes = [blur.divisors.size]
        for one in blur.passes:
            if isinstance(one, AxisFilter):
                sizes.append(math.prod(one.shape) + one.shape[-1])
            else:
                sizes.append(one.starts.size)
        return self._field(("room", number, max(sizes)), max(sizes))

    def _blur(self, radius: float) -> Blur:
        if radius not in self._blurs:
            self._blurs = {radius: self._setup.lattice.blur_tables(radius)}
        return self._blurs[radius]

    def _past(self) -> Floats:
        return self.history.reshape(-1, self._setup.lattice.cells)

    def _field(self, name: object, size: int | None = None) -> Floats:
        if name not in self._fields:
            self._fields[name] = aligned_zeros(size or self._setup.lattice.cells, np.float64)
        return self._fields[name]
