"""The page's colours and styles. It uses the system's fonts, and so fetches none."""

from typing import Any

from bokeh.models import Div, Pane, UIElement, dom
from bokeh.plotting import figure

BLUE, ORANGE, RED = "#0173b2", "#de8f05", "#b4400a"
INK, FAINT, RULE, WALL = "#1d2733", "#5d6b7a", "#dde3ea", "#d1d5da"
FONT = "system-ui, sans-serif"
GAP = 12

CARD = {
    "background": "white",
    "border": f"1px solid {RULE}",
    "border-radius": "10px",
    "padding": "14px",
    "box-sizing": "border-box",
}
PAGE = {"color": INK, "--bokeh-base-font": FONT, "--bokeh-font-size": "13px"}
HEADING = {"font-weight": "600", "font-size": "14px"}
ASIDE = {"color": FAINT}

BUTTON = f"""
.bk-btn {{ border-radius: 6px; padding: 6px 0; }}
.bk-btn-primary, .bk-btn-primary:hover {{ background: {BLUE}; border-color: {BLUE}; }}
"""
SLIDER = f"""
.noUi-target {{ background: {RULE}; border: none; box-shadow: none; height: 6px; }}
.noUi-horizontal .noUi-handle {{
  width: 18px; height: 18px; right: -9px; top: -6px; cursor: grab;
  border-radius: 50%; border: 2px solid white; background: {BLUE}; box-shadow: 0 0 2px {INK};
}}
.noUi-connect, .noUi-handle::before, .noUi-handle::after {{ display: none; }}
"""
# `--mark` is how far along the slider γ equals D.
MARKED_SLIDER = f"""
.noUi-target {{
  margin-bottom: 26px !important;
  background: linear-gradient(to right, #b5d5ea var(--mark), #f3d096 var(--mark));
}}
.noUi-target::after {{
  content: "γ = D"; position: absolute; left: var(--mark); top: -5px; padding-top: 20px;
  transform: translateX(-50%); white-space: nowrap; font-size: 12px; pointer-events: none;
  background: linear-gradient({INK}, {INK}) top / 2px 18px no-repeat;
}}
"""


def text(words: str = "", styles: dict[str, Any] | None = None, **keys: Any) -> Div:
    """Whatever it is given stays text: it is read neither as HTML nor as mathematics."""
    styles = {"overflow-wrap": "anywhere"} | (styles or {})
    return Div(
        text=words, render_as_text=True, disable_math=True, styles=styles, **{"margin": 0} | keys
    )


def apart(element: UIElement | dom.Text, styles: dict[str, Any] | None = None) -> Pane:
    """For what changes often. Bokeh would otherwise lay out the whole page again each time."""
    return Pane(elements=[element], styles=styles or {})


def not_mathematics(words: str) -> str:
    """Bokeh typesets what stands between $$, or \\( and \\), in a title. A joiner hides them."""
    return words.replace("$", "$\u2060").replace("\\", "\\\u2060")


def plain_figure(**keys: Any) -> figure:
    """One that cannot be dragged or zoomed, as the page keeps its ranges."""
    plot = figure(tools="", toolbar_location=None, outline_line_color=None, **keys)
    plot.grid.visible = False
    for axis in plot.axis:
        axis.update(
            axis_label_text_font=FONT,
            axis_label_text_font_style="normal",
            axis_label_text_color=FAINT,
            axis_line_color=FAINT,
            major_label_text_font=FONT,
            major_label_text_color=FAINT,
            major_tick_line_color=FAINT,
            major_tick_in=0,
            minor_tick_line_color=None,
        )
    return plot
