"""The sliders for a scenario's keys."""

import math
from collections.abc import Callable

from bokeh import models

from analysis.viewer.live.sliders import Key, Slider, restarts
from analysis.viewer.page import look

# A pixel is more than a step, so γ is drawn to the mark from this share of the slider's length.
_SNAP = 0.015


class SliderPanel:
    def __init__(self, on_move: Callable[[Key, float], None]) -> None:
        self.root = models.Column(spacing=6, sizing_mode="stretch_width")
        self._on_move = on_move
        self._widgets: dict[Key, models.Slider] = {}
        self._marks: dict[Key, float | None] = {}
        self._plan: object = None
        self._corrections, self._is_correcting = -1, False

    def show(self, sliders: list[Slider], corrections: int) -> None:
        """Values are put back only when they are corrected. A drag is always ahead of the frame."""
        plan = [(one.key, one.low, one.high, one.mark is None) for one in sliders]
        if plan != self._plan:
            self._plan = plan
            self._build(sliders)
        is_corrected, self._corrections = corrections != self._corrections, corrections
        self._marks, self._is_correcting = {one.key: one.mark for one in sliders}, True
        for slider in sliders:
            widget = self._widgets[slider.key]
            widget.styles = _mark(slider)
            if is_corrected:
                widget.value = slider.value
        self._is_correcting = False

    def _build(self, sliders: list[Slider]) -> None:
        self._widgets = {slider.key: self._widget(slider) for slider in sliders}
        children: list[models.UIElement] = []
        for before, slider in zip([None, *sliders], sliders, strict=False):
            if slider.group and (before is None or before.group != slider.group):
                children.append(look.text(slider.group, look.HEADING, margin=(8, 0, 0, 0)))
                if restarts(slider.key):
                    children.append(look.text("These start the run again.", look.ASIDE))
            children.append(self._widgets[slider.key])
        self.root.children = children

    def _widget(self, slider: Slider) -> models.Slider:
        def moved(attr: str, old: float, new: float) -> None:
            if not self._is_correcting:
                self._on_move(slider.key, float(f"{new:.12g}"))  # Steps add up to 0.30000000000004.

        def released(attr: str, old: float, new: float) -> None:
            mark, is_arrow_key = self._marks.get(slider.key), abs(new - old) < 1.5 * slider.step
            reach = 0 if is_arrow_key else _SNAP * (slider.high - slider.low)
            if mark is not None and abs(new - mark) < reach:
                widget.value = mark

        decimals = max(1, 1 - round(math.log10(slider.step)))
        widget = new_slider(
            name=".".join(map(str, slider.key)),
            title=look.not_mathematics(slider.label),
            start=slider.low,
            end=slider.high,
            step=slider.step,
            value=slider.value,
            format=f"0[.][{'0' * decimals}]"
            if decimals < 7
            else models.PrintfTickFormatter(format="%.3g"),
            styles=_mark(slider),
        )
        if slider.mark is not None:
            widget.stylesheets = [look.SLIDER, look.MARKED_SLIDER]
        widget.on_change("value", moved)
        widget.on_change("value_throttled", released)
        return widget


def new_slider(**keys: object) -> models.Slider:
    return models.Slider(
        sizing_mode="stretch_width",
        margin=(2, 4),
        tooltips=False,
        stylesheets=[look.SLIDER],
        **keys,
    )


def _mark(slider: Slider) -> dict[str, str | None]:
    if slider.mark is None:
        return {}
    return {"--mark": f"{(slider.mark - slider.low) / (slider.high - slider.low):.2%}"}
