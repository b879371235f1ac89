"""The deviation of agents from the mean field, over time."""

import pandas as pd
from matplotlib.axes import Axes

from analysis.plots.style import draw_band, or_current, plain, say_nothing_to_draw


def plot_comparison(comparison: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The table from `compare_meanfield`: deviations seen, over the band of noise to expect."""
    ax = or_current(ax)
    _draw(ax, comparison)
    ax.set(ylabel="RMS deviation in a cell", ylim=(0, None))
    return ax


def draw_deviation_over_noise(ax: Axes, comparison: pd.DataFrame) -> None:
    """With many cells the band is a hundredth of the noise wide, and shows only on this scale."""
    noisy = comparison[comparison["noise"] > 0].copy()
    if noisy.empty:
        say_nothing_to_draw(ax, "The fresh runs are all alike")
        return
    scaled = ["deviation", "noise", "noise_low", "noise_high"]
    noisy[scaled] = noisy[scaled].div(noisy["noise"], axis=0)
    _draw(ax, noisy)
    ax.set(ylabel="deviation / noise")
    ax.margins(y=0.3)


def _draw(ax: Axes, comparison: pd.DataFrame) -> None:
    table = comparison.rename(columns={"noise_low": "low", "noise_high": "high"})
    groups = table.groupby("species", sort=False) if "species" in table else [(None, table)]
    for k, (name, rows) in enumerate(groups):
        whose = "" if name is None else f"{plain(name)}: "
        draw_band(ax, rows, "tick", "noise", color=f"C{k}", label=f"{whose}noise expected (95%)")
        colour = "black" if name is None else f"C{k}"
        ax.plot(
            rows["tick"], rows["deviation"], ".", color=colour, markersize=3, label=f"{whose}seen"
        )
    ax.set(xlabel="tick")
    ax.legend()
