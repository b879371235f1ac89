"""Moves within stable groups: figure 3, the stable histogram and the Gaussian group."""

import math

import numpy as np

from analysis.fitting.fit import DECISIVE, fit_weber
from analysis.measures.histogram import stable_histogram
from analysis.measures.paths import mean_step
from analysis.moves import pool_transitions
from analysis.pages.blocks import Picture
from analysis.pages.common import moves_picture
from analysis.paper.claims import Experiment, Source
from analysis.paper.lab import NO_TALLY, Lab
from analysis.plots.fields import plot_density
from analysis.plots.measures import SPRING, draw_histogram_relation, draw_mean_step, draw_theory
from analysis.plots.moves import plot_slopes
from analysis.plots.style import panels

_POOLED_D = 0.02
_POOLED = {"initial.mean": 1000, "initial.rms": 230, "phase.0.D": _POOLED_D, "phase.0.ticks": 100}


def figure_3(lab: Lab) -> Experiment:
    run = lab.run("exchange")
    D, fit = run.scenario.phase[0].D, fit_weber(run.transitions)
    pooled = pool_transitions(
        lab.run(
            "exchange", _POOLED | {"initial.sigma": 2**k, "record.every": 100}, replicate=k
        ).transitions
        for k in range(2, 12)
    )
    pooled_fit = fit_weber(pooled)
    weber = fit_weber(lab.run("stable-landscape", {"record.every": 500}).transitions)
    figure, (landscape, slopes) = panels(2)
    plot_density(run, ax=landscape)
    plot_slopes(pooled, pooled_fit, ax=slopes).set_title("Ten landscapes, pooled")
    return Experiment(
        "Figure 3: any stable group looks as if it followed Weber's law",
        [
            "Under the exchange rule no agent responds to a gradient: each move is merely answered "
            "by one the other way. The slope still falls as 1/Cᵢ. But the two can be told apart, "
            "since agents that do follow Weber's law show a kink at Cⱼ = Cᵢ, and these do not.",
            Picture(
                "figure-3",
                figure,
                "One landscape with tracks, and the slope over ten, from smooth to rough.",
            ),
            moves_picture("figure-3-moves", run.transitions, fit),
        ],
        [
            Source.THEORY.near(
                "Slope × Cᵢ, against D/(1 + D)", fit.gamma.value, D / (1 + D), share=0.03
            ),
            Source.PAPER.near("Exponent of Cᵢ", fit.exponent.value, 1, gap=0.1),
            Source.THEORY.near(
                "P between equal cells, against 2D/(1 + D)",
                fit.D.value,
                2 * D / (1 + D),
                share=0.01,
            ),
            Source.THEORY.near(
                "Pooled: slope × Cᵢ",
                pooled_fit.gamma.value,
                _POOLED_D / (1 + _POOLED_D),
                share=0.03,
            ),
            Source.PAPER.near("Pooled: exponent of Cᵢ", pooled_fit.exponent.value, 1, gap=0.1),
            Source.THEORY.above(
                "Log odds for no kink: exchange rule", fit.shape_evidence, DECISIVE
            ),
            Source.THEORY.below(
                "Log odds for no kink: Weber's rule", weber.shape_evidence, -DECISIVE
            ),
        ],
    )


def histogram(lab: Lab) -> Experiment:
    pairs = stable_histogram(lab.run("stable-histogram", NO_TALLY))
    weights = pairs["predicted"] / pairs["margin"] ** 2
    slope = (weights * pairs["measured"]).sum() / (weights * pairs["predicted"]).sum()
    figure, (ax,) = panels()
    draw_histogram_relation(ax, pairs)
    caption = "Each point is a pair of density classes, with N cells of density C in a class."
    return Experiment(
        "A stable histogram constrains the moves too",
        [Picture("stable-histogram", figure, caption)],
        [Source.THEORY.near("Measured side over predicted side", slope, 1, share=0.05)],
    )


def gaussian_group(lab: Lab) -> Experiment:
    sigma = 10
    run = lab.run("gaussian-group", {"initial.sigma": sigma} | NO_TALLY)
    steps, centre = mean_step(run), run.density.sizes["x"] // 2
    x, spring = steps["position"] - centre, -run.scenario.phase[0].D / sigma**2
    slope = float(np.sum(steps["samples"] * x * steps["step"]) / np.sum(steps["samples"] * x**2))
    # Weber moves add to the rate of moving, by the mean Weber fraction, and so to the pull.
    on_lattice = spring * (1 + 1 / (sigma * math.sqrt(math.tau)))
    figure, (group, pull) = panels(2)
    plot_density(run, ax=group)
    draw_mean_step(pull, steps)
    reach = np.array([-2, 2]) * sigma
    draw_theory(pull, centre + reach, spring * reach, SPRING)
    return Experiment(
        "A Gaussian group pulls like a spring",
        [
            "The pull is −Dx/σ² in the limit of fine cells. On a lattice it is stronger by a share "
            "of 1/(σ√(2π)), which is 4% here.",
            Picture("gaussian-group", figure, "The group, and the mean step of its members."),
        ],
        [
            Source.THEORY.near(
                "Step for each cell of distance, against −D/σ²", slope, spring, share=0.1
            ),
            Source.THEORY.near(
                "The same, against the lattice's value", slope, on_lattice, share=0.04
            ),
        ],
    )
