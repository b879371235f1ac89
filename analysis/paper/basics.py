"""Figure 1, and plain diffusion."""

import numpy as np

from analysis.measures.paths import mean_squared_displacement
from analysis.measures.profiles import spread
from analysis.pages.blocks import Picture
from analysis.paper.claims import Experiment, Source
from analysis.paper.lab import NO_TALLY, Lab
from analysis.plots.fields import plot_density
from analysis.plots.measures import draw_displacement, draw_spread, draw_theory
from analysis.plots.style import THEORY, panels
from particles import Run


def _flows(run: Run) -> tuple[float, float]:
    """Agents that a tick sends down from the 18, and up from the 6."""
    table = run.transitions.set_index("c_i")
    flow = table.index.to_numpy() * table["moves"] / table["trials"]
    return float(flow[18.0]), float(flow[6.0])


def figure_1(lab: Lab) -> Experiment:
    down, up = _flows(lab.run("two-cells", {"phase.0.gamma": 0}))
    # With no diffusion the six would soon be gone, so the Weber moves are the excess over it.
    both_down, both_up = _flows(lab.run("two-cells", replicate=1))
    flows = {
        "diffusion, 18 → 6": (down, 3),
        "diffusion, 6 → 18": (up, 1),
        "Weber, 6 → 18": (both_up - up, 2),
        "net, with both": (both_down - both_up, 0),
    }
    figure, (ax,) = panels()
    measured, expected = zip(*flows.values(), strict=True)
    ax.barh(list(flows), measured, label="agents")
    ax.plot(expected, list(flows), "|", color="black", markersize=30, label="theory", clip_on=False)
    ax.set(xlabel="agents in a tick", ylim=(3.5, -0.5))
    ax.legend(markerscale=0.4, loc="lower right")
    return Experiment(
        "Figure 1: Weber's law cancels diffusion",
        [Picture("figure-1", figure, "Mean flows between a cell of 18 agents and one of 6.")],
        [
            Source.PAPER.near(f"Flow: {name}", seen, theory, gap=0.025)
            for name, (seen, theory) in flows.items()
        ],
    )


def diffusion(lab: Lab) -> Experiment:
    run = lab.run("diffusion", NO_TALLY)
    variances, msd = spread(run), mean_squared_displacement(run)
    D, ticks = run.scenario.phase[0].D, variances["tick"].to_numpy()
    variance = 2 * D * ticks[-1]
    profile = run.density[-1].sum("y").to_numpy() / run.density[-1].sum().item()
    x = np.arange(profile.size) - profile.size // 2
    gaussian = np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    figure, (field, section, growth, paths) = panels(2, 2)
    plot_density(run, tracks=8, ax=field)
    section.plot(x, profile, "o", markersize=3, label="agents")
    section.plot(x, gaussian, label="Gaussian", **THEORY)
    section.set(xlabel="x, from the source", ylabel="share of agents")
    section.legend()
    draw_spread(growth, variances)
    draw_theory(growth, ticks, 2 * D * ticks, "$2Dt$")
    draw_displacement(paths, msd)
    draw_theory(paths, ticks, 4 * D * ticks, "$4Dt$")
    last = variances.iloc[-1]
    return Experiment(
        "Diffusion: without interactions, a group blurs",
        [Picture("diffusion", figure, "A million agents, released from one cell.")],
        [
            *(
                Source.THEORY.near(
                    f"Variance along {axis}", last[f"variance_{axis}"], variance, share=0.01
                )
                for axis in "xy"
            ),
            Source.THEORY.below(
                "Largest gap from the Gaussian, over its peak",
                np.abs(profile - gaussian).max() / gaussian.max(),
                0.025,
            ),
            Source.THEORY.near(
                "Mean squared displacement of the tracks",
                msd["msd"].iloc[-1],
                2 * variance,
                share=0.06,
            ),
        ],
    )
