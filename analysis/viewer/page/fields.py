"""The pictures of a run and of its mean field, side by side."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh import events, models, palettes
from bokeh.core.properties import value
from bokeh.plotting import figure
from bokeh.transform import transform

from analysis.plots.fields import MOST_SITES_NAMED
from analysis.viewer.live.layouts import Curve, Graph
from analysis.viewer.live.pictures import Picture
from analysis.viewer.page import look
from analysis.viewer.page.marks import WALL_SHADE, marks_of, shades

_PALETTE = [*palettes.viridis(WALL_SHADE), look.WALL]
# Shades are already the colours' numbers, and Bokeh's own mapper takes several times as long.
_LOOK_UP = """
const colours = Uint32Array.from(palette)
return xs.map(shades => {
  const pixels = new Uint32Array(shades.length)
  for (let k = 0; k < shades.length; k++) pixels[k] = colours[shades[k]]
  return Object.assign(pixels, {shape: shades.shape, dimension: 2})
})
"""
_LEGEND = {
    "background": f"linear-gradient(to right, {', '.join(palettes.viridis(12))})",
    "border-radius": "3px",
    "align-self": "center",
}


class Fields:
    """Made for one lattice. All that moves is in one row of one table, sent as one message."""

    def __init__(
        self,
        picture: Picture,
        titles: list[str],
        side: int,
        on_click: Callable[[float, float], None],
    ) -> None:
        self._source = models.ColumnDataSource(marks_of(picture), name="picture")
        self._sites = models.ColumnDataSource()
        self._heights = models.Range1d(*picture.scale)
        self._shades = models.LinearColorMapper(_PALETTE, low=-0.5, high=255.5)
        opaque = [int.from_bytes(bytes.fromhex(f"{one[1:]}ff"), "little") for one in _PALETTE]
        self._pixels = models.CustomJSTransform(args={"palette": opaque}, v_func=_LOOK_UP)
        self._low, self._high = look.text(styles=look.ASIDE), look.text(styles=look.ASIDE)
        self.show(picture)

        def clicked(event: events.Event) -> None:
            if isinstance(event, events.Tap) and event.x is not None and event.y is not None:
                on_click(event.x, event.y)

        columns = []
        for k, title in enumerate(titles):
            plot = self._plot(picture, k, side)
            plot.on_event(events.Tap, clicked)
            columns.append(models.Column(look.text(title, look.HEADING), plot, spacing=6))
        self._draw_followed(columns[0].children[1])
        legend = models.Row(
            self._low,
            models.Spacer(width=120, height=10, styles=_LEGEND),
            self._high,
            spacing=6,
            visible=not isinstance(picture.layout, Curve),
        )
        hint = look.text("Click to add agents. Dots follow a few.", look.ASIDE)
        foot = models.Row(legend, hint, spacing=2 * look.GAP)
        self.root = models.Column(models.Row(*columns, spacing=look.GAP), foot, spacing=8)

    def show(self, picture: Picture) -> None:
        self._source.data = marks_of(picture)
        low, high = picture.scale
        if isinstance(picture.layout, Curve):
            self._heights.update(start=low, end=high + 0.03 * (high - low))
        elif isinstance(picture.layout, Graph):
            fields = {
                f"field{k}": shades(one, picture.scale) for k, one in enumerate(picture.fields)
            }
            self._sites.data = fields | {"x": picture.layout.x, "y": picture.layout.y}
        self._low.text = f"{low:,.6g}"
        self._high.text = (
            f"{high:,.6g} or more {'of signal' if picture.layer.is_signal else 'in a cell'}"
        )

    def _plot(self, picture: Picture, k: int, side: int) -> figure:
        layout = picture.layout
        left, right, bottom, top = layout.bounds
        keys: dict[str, Any] = {"name": f"field{k}", "x_range": models.Range1d(left, right)}
        if isinstance(layout, Curve):
            plot = look.plain_figure(
                width=side, height=side * 4 // 5, y_range=self._heights, **keys
            )
            plot.xaxis.axis_label, plot.yaxis.axis_label = layout.lattice.dims[-1], "in a cell"
            plot.xaxis.ticker = models.BasicTicker(min_interval=1)
            plot.patches(
                "outline_x",
                f"field{k}",
                source=self._source,
                color=look.BLUE,
                fill_alpha=0.25,
                line_width=1.5,
            )
            return plot
        shape = float(np.clip((top - bottom) / (right - left), 1 / 4, 4))
        plot = look.plain_figure(
            width=round(side * min(1, 1 / shape)),
            height=round(side * min(1, shape)),
            y_range=models.Range1d(bottom, top),
            x_axis_type=None,
            y_axis_type=None,
            min_border=0,
            **keys,
        )
        if isinstance(layout, Graph):
            self._draw_graph(plot, layout, k)
        else:
            size = {"x": left, "y": bottom, "dw": right - left, "dh": top - bottom}
            plot.image_rgba(transform(f"field{k}", self._pixels), source=self._source, **size)
        return plot

    def _draw_graph(self, plot: figure, graph: Graph, k: int) -> None:
        network, x, y = graph.network, graph.x, graph.y
        a, b = (
            ends[network.sources < network.targets] for ends in (network.sources, network.targets)
        )
        plot.segment(x[a], y[a], x[b], y[b], color=look.WALL, line_width=1.5)
        size = float(np.clip(130 / np.sqrt(network.cells), 6, 40))
        colour = transform(f"field{k}", self._shades)
        plot.scatter(
            "x", "y", source=self._sites, size=size, fill_color=colour, line_color=look.FAINT
        )
        if network.cells <= MOST_SITES_NAMED:
            style = {
                "text_font": value(look.FONT),
                "text_font_size": "12px",
                "text_align": "center",
            }
            plot.text(x, y, network.names, y_offset=-size / 2 - 2, text_color=look.INK, **style)

    def _draw_followed(self, plot: Any) -> None:
        """A dot is a very short line with round ends, so that all of them fit in the one row."""
        strokes = [("trail", "white", 1, 0.7), ("dot", "white", 8, 1), ("dot", look.ORANGE, 5.5, 1)]
        for mark, colour, width, alpha in strokes:
            style = {"color": colour, "line_width": width, "alpha": alpha, "line_cap": "round"}
            plot.multi_line(f"{mark}_x", f"{mark}_y", source=self._source, **style)
