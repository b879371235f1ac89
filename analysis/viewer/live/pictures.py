"""From the present state to what is drawn of it: fields on one scale, and followed agents."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from analysis.viewer.live.layouts import Curve, Image, Layout
from particles.array_types import Floats, Integers
from particles.scenario import Setup
from particles.simulation import Snapshots

_MOST_FOLLOWED, _TRAIL_FRAMES = 20, 20
# In an image, this share of the occupied cells may be off the scale, or one clump would dim all.
_BRIGHTEST = 0.005

Scale = tuple[float, float]


@dataclass(frozen=True)
class Layer:
    """What can be shown: one species, all of them (None), or the signal."""

    name: str
    species: int | None = None
    is_signal: bool = False


@dataclass(frozen=True, eq=False)
class Picture:
    layout: Layout
    layer: Layer
    fields: list[Floats]  # as drawn: the run's own, and then any mean field
    scale: Scale
    total: float
    followed: Integers  # their cells, the latest last: [agent, frame]


def layers_of(setup: Setup) -> list[Layer]:
    names = setup.species
    layers = [Layer(name, k) for k, name in enumerate(names)] if len(names) > 1 else []
    layers.append(Layer("all species" if layers else "density"))
    return [*layers, Layer("signal", is_signal=True)] if setup.scenario.signal else layers


class Painter:
    """It remembers the scale and the followed agents' last places from one picture to the next."""

    def __init__(self, layout: Layout, layer: Layer) -> None:
        self.layout, self.layer = layout, layer
        self._scale: Scale | None = None
        self._trail: deque[Integers] = deque(maxlen=_TRAIL_FRAMES)

    def paint(self, snapshots: list[Snapshots]) -> Picture:
        with np.errstate(over="ignore", invalid="ignore"):  # The laplacian may be about to fail.
            whole = [self._field(one) for one in snapshots]
            fields = [self.layout.drawn(one) for one in whole]
            self._scale = self._next_scale(np.concatenate([one.ravel() for one in fields]))
            total = float(whole[0].sum())
        self._trail.append(self._followed(snapshots[0]))
        trail = np.stack(self._trail, axis=1)
        return Picture(self.layout, self.layer, fields, self._scale, total, trail)

    def _field(self, now: Snapshots) -> Floats:
        if self.layer.is_signal:
            return np.asarray(now.signal[0])
        rows = now.density[0] if self.layer.species is None else now.density[:, self.layer.species]
        return np.asarray(rows.sum(axis=0, dtype=float))

    def _followed(self, now: Snapshots) -> Integers:
        species, cells = np.divmod(now.followed[0].astype(np.int64), self.layout.lattice.cells)
        if self.layer.species is not None:
            cells = cells[species == self.layer.species]
        # Agents are numbered by where they start, so a spread of numbers is a spread of places.
        return np.asarray(cells[:: max(1, math.ceil(cells.size / _MOST_FOLLOWED))])

    def _next_scale(self, values: Floats) -> Scale:
        """It stands still until it is far off. One that kept up would hide a group's fading."""
        values = values[np.isfinite(values)].clip(-1e300, 1e300)
        if not values.any():
            return self._scale or (0.0, 1.0)
        low, high, slack = float(values.min()), float(values.max()), 0.0
        if isinstance(self.layout, Image):
            sample = values[values != 0]
            high, slack = (
                float(np.quantile(sample[:: 1 + sample.size // 9973], 1 - _BRIGHTEST)),
                0.3,
            )
        # A filled curve that does not stand on 0 misleads, so only a faint ripple is magnified.
        from_zero = 0 < low < high * (0.95 if isinstance(self.layout, Curve) else 0.5)
        wanted = _rounded(0.0 if from_zero else low, high)
        if self._scale is None:
            return wanted
        bottom, top = self._scale
        span = top - bottom
        holds = bottom - slack * span <= low and high <= top + slack * span
        return self._scale if holds and wanted[1] - wanted[0] > span / 5 else wanted


def _rounded(low: float, high: float) -> Scale:
    """Outwards, to round numbers."""
    span = max(high - low, 0.01 * max(abs(low), abs(high)), 1e-300)
    unit = 10.0 ** math.floor(math.log10(span)) / 2
    return math.floor(low / unit) * unit, math.ceil((low + span) / unit) * unit
