"""The long run: ripples, stability, drift, and responses that are not linear."""

import math

import numpy as np
import pandas as pd

from analysis.comparison import compare
from analysis.measures.flux import net_flux
from analysis.measures.growth import mode_growth
from analysis.pages.blocks import Picture
from analysis.paper.claims import Experiment, Source
from analysis.paper.lab import NO_TALLY, Lab
from analysis.plots.comparison import plot_comparison
from analysis.plots.fields import draw_field, plot_density
from analysis.plots.measures import draw_growth, draw_net_flux
from analysis.plots.style import THEORY, panels


def ripples(lab: Lab) -> Experiment:
    waves = [[0, 4], [4, 8], [8, 10], [12, 14], [5, 27], [20, 20], [24, 26], [31, 30]]
    runs = [lab.run("ripples", {"initial.cycles": cycles}) for cycles in waves]
    modes = pd.concat(mode_growth(run).nlargest(1, "amplitude") for run in runs)
    D, gamma = runs[0].scenario.phase[0].D, runs[0].scenario.phase[1].gamma
    q = np.linspace(0, 8, 200)
    figure, (wave, growth) = panels(2)
    plot_density(runs[1], ax=wave)
    draw_growth(growth, modes, q, (1 - D * q) * (1 + gamma * q))
    gap = (modes["measured"] - (1 - D * modes["q"]) * (1 + gamma * modes["q"])).abs().max()
    return Experiment(
        "Ripples: taking turns selects a scale",
        [
            Picture(
                "ripples",
                figure,
                "One of eight waves, and how a cycle of diffusing and climbing scales each.",
            )
        ],
        [Source.THEORY.below("Largest gap from (1 − Dq)(1 + γq)", gap, 1e-9)],
    )


def stability(lab: Lab) -> Experiment:
    figure, (curves, *fields) = panels(3)
    growth = {}
    for gamma in (0.04, 0.05, 0.06):
        run = lab.run("aggregation", {"phase.0.D": 0.05, "phase.0.gamma": gamma} | NO_TALLY)
        spread = run.density.std(("y", "x"))
        growth[gamma] = (spread[-1] / spread[0]).item()
        curves.plot(spread["tick"], spread / spread[0], label=f"γ = {gamma}")
        if gamma != 0.05:
            plot_density(run, ax=fields.pop(0)).set_title(f"γ = {gamma}")
    curves.set(xlabel="tick", ylabel="patchiness, over that at the start")
    curves.legend()
    return Experiment(
        "Stability: dispersal below γ = D, aggregation above",
        [
            Picture(
                "stability",
                figure,
                "A patchy group of agents on live density, with D = 0.05. "
                "Patchiness is the density's standard deviation.",
            )
        ],
        [
            Source.PAPER.below("Patchiness after 100 ticks over before, γ < D", growth[0.04], 1),
            Source.PAPER.above("The same, γ > D", growth[0.06], 1),
        ],
    )


def drift(lab: Lab) -> Experiment:
    run = lab.run("drift", NO_TALLY)
    comparison, lattice = compare(run, replicates=5, threads=lab.free_threads), run.setup.lattice
    C, D, z = run.density[0].mean().item(), run.scenario.phase[0].D, lattice.z
    seen = comparison.table.set_index("tick")["deviation"]
    theory = np.sqrt(C * z * D * (2 - z * D - D) * seen.index.to_numpy())
    figure, (meanfield, agents, curve) = panels(3)
    limits = comparison.agents.min(), comparison.agents.max()
    for ax, title, values in (
        (meanfield, "Mean field", comparison.meanfield),
        (agents, "Real agents", comparison.agents),
    ):
        draw_field(ax, lattice, values[0], limits=limits)
        ax.set_title(title)
    curve.plot(seen.index, theory, label="theory", **THEORY)
    plot_comparison(comparison.table, ax=curve)
    return Experiment(
        "Beyond the paper: at γ = D, real agents drift",
        [
            "At γ = D the mean field stands still. But cancelling diffusion also cancels what "
            "would smooth noise away, so each cell's count makes a random walk, whose variance "
            "grows by CzD(2 − zD − D) in a tick. This puts a number on the paper's "
            "“necessary but not sufficient”.",
            Picture("drift", figure, "A flat start of 800 agents in each cell, after 100 ticks."),
        ],
        [
            Source.INDEPENDENT.near(f"RMS drift by tick {tick}", seen[tick], expected, share=0.05)
            for tick, expected in ((1, 16.8), (10, 53), (100, 173))
        ],
    )


def nonlinear(lab: Lab) -> Experiment:
    figure, axes = panels(2)
    claims = []
    for ax, power in zip(axes, (1, 2), strict=True):
        scenario = lab.scenario("saturating", {"phase.0.power": power})
        flux, phase = net_flux(scenario, middle=100, points=201), scenario.phase[0]
        draw_net_flux(ax, flux)
        ax.set_title(f"power {power}")
        # One neighbour is level and the other 5% higher, so one edge matters and no cap binds.
        expected = 5 * phase.D - 100 * -math.expm1(-phase.gamma * 0.05**power) / 2
        seen = flux.query("c_left == 100 and c_right == 105")["flux"].item()
        claims.append(
            Source.THEORY.near(f"Flux between 100 and 105, power {power}", seen, expected, gap=1e-9)
        )
    caption = (
        "What a cell of density 100 gains in a tick, by its neighbours' densities. Under a "
        "saturating law, diffusion is cancelled only on the black lines."
    )
    return Experiment(
        "Responses that are not linear", [Picture("net-flux", figure, caption)], claims
    )
