"""Blocks that more than one kind of page shows."""

from collections.abc import Mapping

import pandas as pd

from analysis.fitting.result import WeberFit
from analysis.fitting.rivals import Rival
from analysis.pages.blocks import Listing, Picture, Section, Table
from analysis.plots.moves import draw_curve, draw_rates, draw_response, plot_slopes
from analysis.plots.style import panels
from particles import Scenario
from particles.scenario import to_toml


def moves_picture(
    name: str, transitions: pd.DataFrame, fit: WeberFit, curve: Rival | None = None
) -> Picture:
    """A `curve` is drawn in place of the straight line, whose slopes would then mean nothing."""
    figure, (matrix, response, last) = panels(3)
    draw_rates(matrix, transitions)
    draw_response(response, transitions, (curve or fit).predict)
    if curve:
        draw_curve(last, transitions, curve)
        right = "the same against the Weber fraction, on which Weber's law would be straight"
    else:
        plot_slopes(transitions, fit, ax=last)
        right = "the slope in each band, which Weber's law would put on γ/Cᵢ"
    caption = (
        "Left: the share of trials that became moves, by the values sensed where the agent is "
        "(Cᵢ) and next door (Cⱼ). Middle: the same against the difference, in bands of Cᵢ. Right: "
        f"{right}. Any line is the fitted law. Bars are 95% intervals for independent trials."
    )
    return Picture(name, figure, caption)


def provenance_section(facts: Mapping[str, object], scenario: Scenario | None = None) -> Section:
    table = Table([{"What": name, "Value": str(value)} for name, value in facts.items()])
    listing = [] if scenario is None else [Listing("The scenario", to_toml(scenario))]
    return Section("Provenance", [table, *listing])
