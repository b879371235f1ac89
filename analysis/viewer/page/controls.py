"""Play, step, reset, save and speed, and the choice of what is shown."""

from collections.abc import Callable

from bokeh import models

from analysis.viewer.live.layouts import Image
from analysis.viewer.live.pace import SPEEDS
from analysis.viewer.live.player import Frame, Player
from analysis.viewer.page import look
from analysis.viewer.page.sliders import SliderPanel, new_slider


class Controls:
    """`wake` is called after every order, so that the page comes to look at its outcome."""

    def __init__(self, player: Player, wake: Callable[[], None], width: int) -> None:
        self._player, self._wake = player, wake
        self._play = self._button("Pause", self._toggle, name="play", button_type="primary")
        orders = {"Step": player.step, "Reset": player.reset, "Save": player.save}
        buttons = [self._play, *(self._button(label, order) for label, order in orders.items())]
        speed_format = models.CustomJSTickFormatter(
            args={"speeds": SPEEDS}, code="return speeds[Math.round(tick)].toLocaleString('en')"
        )
        self._speed = new_slider(
            name="speed",
            title="ticks a second",
            start=0,
            end=len(SPEEDS) - 1,
            value=0,
            format=speed_format,
        )
        self._layer = models.Select(
            name="layer", title="Show", visible=False, sizing_mode="stretch_width", margin=0
        )
        self._level = new_slider(
            name="slice", title="slice at z", start=0, end=1, value=0, visible=False
        )
        for widget, order in [
            (self._speed, self._set_speed),
            (self._layer, self._choose_view),
            (self._level, self._choose_view),
        ]:
            widget.on_change("value", self._on_change(order))
        self._sliders = SliderPanel(lambda key, value: self._order(lambda: player.set(key, value)))
        self._is_showing = False
        self.root = models.Column(
            models.Row(*buttons, spacing=6, sizing_mode="stretch_width"),
            self._speed,
            self._layer,
            self._level,
            self._sliders.root,
            width=width,
            spacing=look.GAP,
            styles=look.CARD,
        )

    def show_state(self) -> None:
        self._play.label = "Pause" if self._player.is_playing else "Play"

    def show(self, frame: Frame, *, is_new_scenario: bool) -> None:
        self._sliders.show(frame.sliders, frame.corrections)
        if not is_new_scenario:
            return
        self._is_showing, layout = True, frame.picture.layout
        self._speed.value = SPEEDS.index(self._player.pace.speed)
        options = [(k, layer.name) for k, layer in enumerate(frame.layers)]
        self._layer.update(options=options, value=0, visible=len(options) > 1)
        self._level.visible = isinstance(layout, Image) and layout.depth > 1
        if isinstance(layout, Image) and layout.depth > 1:
            self._level.update(end=layout.depth - 1, value=layout.level)
        self._is_showing = False

    def _toggle(self) -> None:
        (self._player.pause if self._player.is_playing else self._player.play)()

    def _set_speed(self) -> None:
        self._player.pace.speed = SPEEDS[round(self._speed.value)]

    def _choose_view(self) -> None:
        level = round(self._level.value) if self._level.visible else None
        self._player.show(int(self._layer.value), level)

    def _order(self, order: Callable[[], None]) -> None:
        order()
        self.show_state()
        self._wake()

    def _on_change(self, order: Callable[[], None]) -> Callable[[str, object, object], None]:
        return lambda attr, old, new: None if self._is_showing else self._order(order)

    def _button(self, label: str, order: Callable[[], None], **keys: object) -> models.Button:
        button = models.Button(
            label=label, sizing_mode="stretch_width", margin=0, stylesheets=[look.BUTTON], **keys
        )
        button.on_click(lambda: self._order(order))
        return button
