"""The chart on which the fitted γ closes in on the slider's."""

import math

import numpy as np
from bokeh import models

from analysis.viewer.live.slope import Reading
from analysis.viewer.page import look

_WORDS_WIDTH, _HEIGHT = 270, 170


class SlopeChart:
    def __init__(self, width: int) -> None:
        self._shown: object = None
        self._source = models.ColumnDataSource(_columns(()))
        self._ticks, self._gammas = models.Range1d(0, 1), models.Range1d(0, 1)
        self._heading = look.text(styles=look.HEADING)
        self._value = look.text(
            name="fitted", styles={"font-size": "15px", "font-weight": "600", "color": look.BLUE}
        )
        self._remark = look.text(name="remark", styles=look.ASIDE)
        self._plot = plot = look.plain_figure(
            width=width - _WORDS_WIDTH - look.GAP,
            height=_HEIGHT,
            x_range=self._ticks,
            y_range=self._gammas,
            x_axis_label="tick",
            y_axis_label="γ",
            min_border_left=70,
            min_border_right=20,
        )
        plot.xaxis.formatter = models.NumeralTickFormatter(format="0,0")
        plot.xaxis.ticker = models.BasicTicker(min_interval=1, desired_num_ticks=5)
        plot.yaxis.ticker.desired_num_ticks = 4
        source = self._source
        plot.segment(
            "tick", "low", "tick", "high", source=source, color=look.BLUE, alpha=0.35, line_width=3
        )
        plot.step(
            "tick", "expected", source=source, mode="before", color=look.INK, line_dash="dashed"
        )
        plot.scatter("tick", "value", source=source, color=look.BLUE, size=4)
        words = models.Column(
            self._heading, self._value, self._remark, width=_WORDS_WIDTH, spacing=6
        )
        self.root = models.Row(look.apart(words), look.apart(plot), spacing=look.GAP)

    def show(self, past: tuple[Reading, ...], now: Reading | None, species: str | None) -> None:
        """`now` is None from a change until the first fit of the moves since."""
        self._heading.text = f"γ from the moves{f' of {species}' if species else ' alone'}"
        self._value.text = "…" if now is None else str(now.gamma)
        self._remark.text = (now and now.remark) or (
            "Fitted to the moves since the last change, with its 95% interval. "
            "The dashed line is the slider's value."
        )
        if past is self._shown:
            return
        self._shown, columns = past, _columns(past)
        self._source.data = columns
        if past:
            self._plot.visible = not math.isnan(past[-1].expected)
            first, last = past[0].tick, max(past[-1].tick, past[0].tick + 10)
            self._ticks.update(start=first, end=last + (last - first) / 50)
            self._gammas.update(**_range(columns))


def _columns(past: tuple[Reading, ...]) -> dict[str, np.ndarray]:
    rows = [(r.tick, r.expected, r.gamma.value, r.gamma.low, r.gamma.high) for r in past]
    table = np.array(rows, float).reshape(-1, 5)
    table[np.isnan(table[:, 2]), 3:] = np.nan
    table[np.isinf(table)] = np.nan
    return dict(zip(("tick", "expected", "value", "low", "high"), table.T.copy(), strict=True))


def _range(columns: dict[str, np.ndarray]) -> dict[str, float]:
    """Wide enough for the usual interval. The first ones after a change would flatten the rest."""
    errors = np.maximum(*(abs(columns[end] - columns["expected"]) for end in ("low", "high")))
    errors, expected = errors[np.isfinite(errors)], np.nan_to_num(columns["expected"])
    margin = max(2.5 * float(np.median(errors)), errors[-1]) if errors.size else 0.0
    margin = max(margin, 0.1 * np.ptp(expected)) or 0.01
    return {"start": expected.min() - margin, "end": expected.max() + margin}
