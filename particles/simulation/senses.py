"""The steps that work out S, the field that each population senses."""

import math

import numpy as np

from particles.array_types import Floats
from particles.kernels.law import Surroundings, unrolled
from particles.kernels.stages import sensing
from particles.kernels.stages.signal import Laying, lay_signal, renew_signal
from particles.kernels.step import Step, aligned_zeros
from particles.lattice.blur import AxisFilter, Blur
from particles.scenario.phase import Phase
from particles.scenario.sensed_tables import in_force
from particles.scenario.senses import Blend, blend_of, sensed_field
from particles.scenario.setup import Setup

_NOTHING = np.zeros(0)
_LANDSCAPES_KEPT = 8


class Senses:
    """Species that weigh the others alike sense one field, and all phases use the same memory.

    `present` holds the density of each species, and then the signal if there is one.
    """

    def __init__(self, setup: Setup, present: Floats, longest_delay: int, threads: int) -> None:
        self._setup, self._present, self._threads = setup, present, threads
        self._density = present[: len(setup.populations)]
        self._fields: dict[object, Floats] = {}
        self._landscapes: dict[object, Floats] = {}
        self._blurs: dict[float, Blur] = {}
        # A ring of past states, in which the ticks before the start are the start.
        self.history = np.repeat(present[None], longest_delay, axis=0)

    def program(self, phase: Phase) -> tuple[list[Step], list[Surroundings]]:
        """The steps that begin a tick, and what each species then looks at."""
        steps: list[Step] = []
        crowd = self._density[0]
        if phase.is_crowded and len(self._density) > 1:
            crowd, ones = self._field("crowd"), np.ones(len(self._density))
            steps.append(
                Step(sensing.weigh, sensing.Weighing(self._density, 0, ones, _NOTHING, crowd))
            )
        blend = blend_of(self._setup, phase)
        rows = blend.weights.tolist()
        first_alike = [rows.index(row) for row in rows]
        sensed = {k: self._sense(k, phase, blend, steps) for k in sorted(set(first_alike))}
        if len(self.history):
            steps.append(Step(sensing.remember, sensing.Remembering(self._present, self._past())))
        neighbours = self._setup.lattice.neighbours
        surroundings = [Surroundings(neighbours, sensed[k], crowd) for k in first_alike]
        return steps + self._signal_steps(phase), surroundings

    def usual_whole_value(self, species: int, phase: Phase) -> float | None:
        """The mean of S, if S is sure to hold whole numbers."""
        blend = blend_of(self._setup, phase)
        weights, added = blend.weights[species], _NOTHING if blend.fixed is None else blend.fixed
        is_count = phase.senses == "density" and not (phase.radius or blend.signal)
        if not is_count or (weights % 1).any() or (added % 1).any():
            return None
        if weights.sum() * self._density.sum() + added.max(initial=0) >= 2**53:
            return None
        total = weights @ self._density.sum(axis=1) + added.sum()
        return float(total / np.count_nonzero(self._setup.lattice.is_open))

    def _sense(self, species: int, phase: Phase, blend: Blend, steps: list[Step]) -> Floats:
        if phase.senses == "landscape":
            return self._landscape(species, phase)
        weights = np.append(blend.weights[species], blend.signal)[: len(self._present)]
        if weights.tolist() == [1.0] and blend.fixed is None and not (phase.delay or phase.radius):
            own: Floats = self._density[0]
            return own
        S, past = self._field(species), self._past() if phase.delay else self._present
        blur = self._blur(phase.radius) if phase.radius else None
        weighed = S if blur is None else self._room(0, blur)[: S.size]
        fixed = _NOTHING if blend.fixed is None else blend.fixed
        job = sensing.Weighing(past, phase.delay, weights, fixed, weighed)
        steps.append(Step(sensing.weigh, job))
        if blur is not None:
            steps += self._blur_steps(blur, S)
        return S

    def _landscape(self, species: int, phase: Phase) -> Floats:
        key = species, phase.radius, phase.attractor
        if key not in self._landscapes:
            if len(self._landscapes) >= _LANDSCAPES_KEPT * len(self._density):
                self._landscapes.clear()
            self._landscapes[key] = sensed_field(self._setup, species, phase, self._density)
        return self._landscapes[key]

    def _signal_steps(self, phase: Phase) -> list[Step]:
        """They come after all sensing and before any move, so both see the tick's start."""
        if (table := in_force(self._setup.scenario.signal, phase.signal)) is None:
            return []
        fields = self._present[-1], self._field("signal"), self._density
        rates = table.deposit, table.decay, table.diffusion
        job = Laying(*fields, unrolled(self._setup.lattice.neighbours), *rates)
        return [Step(lay_signal, job), Step(renew_signal, job)]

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
