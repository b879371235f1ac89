"""The whole page, for one player."""

import functools
import sys
from pathlib import Path

from bokeh import models
from bokeh.document import Document
from bokeh.models import dom

from analysis.viewer.live.player import Frame, Player
from analysis.viewer.live.sources import Source, choices_with
from analysis.viewer.page import look, words
from analysis.viewer.page.controls import Controls
from analysis.viewer.page.fields import Fields
from analysis.viewer.page.polling import Polling
from analysis.viewer.page.slope import SlopeChart

_CONTROLS_WIDTH, _CARD_EDGES = 280, 30


class Page:
    """`side` is that of a picture, in pixels. Runs are saved in the folder `runs`."""

    def __init__(
        self, document: Document, first: Source, runs: Path, *, side: int, most_per_second: float
    ) -> None:
        # An answer needs Python's lock some twenty times, and compiling never gives it up early.
        sys.setswitchinterval(0.0005)
        self.player, self._side = Player(runs), side
        self._choices = choices_with(first)
        self._frame: Frame | None = None
        self._polling = Polling(self.refresh, most_per_second)
        self._controls = Controls(self.player, self._polling.wake, _CONTROLS_WIDTH)
        self._title = look.text(
            name="title",
            styles={"font-size": "21px", "font-weight": "600"},
            sizing_mode="stretch_width",
        )
        self._status = dom.Text(name="status")  # A `Div` is built anew for each text.
        width = 2 * side + look.GAP
        line = {"width": f"{width}px", "height": "20px", "font-variant-numeric": "tabular-nums"}
        self._notice = look.text(name="notice", width=width)
        self._pictures, self._chart = models.Column(), SlopeChart(width)
        picker = models.Select(
            name="scenario",
            options=list(self._choices),
            value=next(iter(self._choices)),
            margin=0,
            width=260,
        )
        picker.on_change("value", lambda attr, old, new: self._pick(new))
        card = functools.partial(
            models.Column, width=width + _CARD_EDGES, spacing=6, styles=look.CARD
        )
        cards = models.Column(
            card(look.apart(self._status, line), self._pictures, self._notice),
            card(self._chart.root),
            spacing=look.GAP,
        )
        self.root = models.Column(
            models.Row(self._title, picker, sizing_mode="stretch_width"),
            models.Row(self._controls.root, cards, spacing=look.GAP),
            self._polling.root,
            width=_CONTROLS_WIDTH + look.GAP + width + _CARD_EDGES,
            spacing=look.GAP,
            styles=look.PAGE,
        )
        document.add_root(self.root)
        self._polling.begin_with(document)
        self._picked: str | None = None

    def _pick(self, choice: object) -> None:
        """What the browser sends is only ever looked up, never opened."""
        if isinstance(choice, str) and choice in self._choices and choice != self._picked:
            self._picked = choice
            self.player.load(self._choices[choice])
            self._polling.wake()

    def _drop(self, x: float, y: float) -> None:
        self.player.drop(x, y)
        self._polling.wake()

    def refresh(self) -> bool:
        """Show the latest of everything, and say whether there is more to come."""
        if self._picked is None:  # Nothing runs until a browser is really there.
            self._pick(next(iter(self._choices)))
        # Asked first: whatever is finished by now is then sure to be shown below.
        is_more_to_come = self.player.is_playing or self.player.is_busy
        frame = self.player.look()
        self._controls.show_state()
        notice = self.player.notice
        colour = look.RED if notice.is_problem else look.BLUE
        self._notice.update(text=notice.text, styles={**self._notice.styles, "color": colour})
        if frame is not None:
            if frame is not self._frame:
                self._show(frame)
            species = frame.setup.scenario.species
            whose = species[frame.picture.layer.species or 0].name if species else None
            self._chart.show(*self.player.readings(frame), whose)
        return is_more_to_come

    def _show(self, frame: Frame) -> None:
        is_new = self._frame is None or frame.source is not self._frame.source
        self._frame = frame
        self._controls.show(frame, is_new_scenario=is_new)
        self._status.content = words.status(frame)
        if is_new:
            self._title.text = frame.setup.scenario.title or frame.source.name
            self._fields = Fields(
                frame.picture, words.picture_titles(frame), self._side, self._drop
            )
            self._pictures.children = [self._fields.root]
        else:
            self._fields.show(frame.picture)
