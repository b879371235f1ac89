"""Write docs/gallery.md and draw its pictures: python docs/images/gallery.py [SCENARIO]...

With names, only the pictures of those scenarios are drawn again.
"""

import math
import sys
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm, PowerNorm
from PIL import Image
from scipy.ndimage import gaussian_filter

import analysis
import particles
from analysis.measures.profiles import spread
from analysis.plots import measures
from analysis.plots.animation import snapshot
from analysis.plots.fields import draw_field
from analysis.plots.style import COLOURS, panels, styled

PICTURES = Path(__file__).with_suffix("")
PAGE = PICTURES.parents[1] / "gallery.md"
OPENING = """# Gallery

These scenarios come with the package. Find one that is like your question, and start from it:

```text
weber view hexagons          watch it, with sliders
weber run hexagons           run it, and write a report
weber scenarios hexagons     copy its file here, to edit
```

Yellow is crowded, purple is empty, and grey is wall. White lines are the tracks of single agents.
D is how much agents wander, and γ how strongly they respond, by *climbing* towards fuller cells.
The [tutorial](tutorial.md#the-words) defines the other words.

<!-- Made by docs/images/gallery.py: edit that, and not this. -->
"""


def run_of(name, overrides=None):
    return particles.simulate(particles.load_scenario(name, overrides))


def show(run, axes, fields, *, label="density"):
    """Draw titled fields on one colour scale, which a few tall peaks must not wash out."""
    lattice = run.setup.lattice
    flat = {title: np.asarray(field, float).ravel() for title, field in fields.items()}
    tail = 0.002 if len(lattice.shape) > 1 else 0
    ranges = np.array([np.quantile(f[lattice.is_open], [tail, 1 - tail]) for f in flat.values()])
    for ax, (title, field) in zip(axes, flat.items(), strict=True):
        draw_field(ax, lattice, field, limits=(ranges.min(), ranges.max()), label=label)
        ax.set_title(title)


def at(run, *ticks):
    return {f"Tick {tick:,}": run.density.sel(tick=tick) for tick in ticks}


def frames(*ticks):
    def draw(name, axes):
        run = run_of(name)
        show(run, axes, at(run, *ticks))

    return draw


def against(title, other_title, overrides):
    """The start, the end, and the end of a run with other values."""

    def draw(name, axes):
        run = run_of(name)
        ends = {title: run.density[-1], other_title: run_of(name, overrides).density[-1]}
        show(run, axes, {"Start": run.density[0], **ends})

    return draw


def two_cells(name, axes):
    run = run_of(name)
    axes[0].plot(run.density["tick"], run.density)
    axes[0].set(xlabel="tick", ylabel="agents in each cell", xticks=[0, 100_000, 200_000])
    cells, colours = ["emptier cell", "fuller cell"], ["C0", "C1"]
    axes[1].bar(cells, run.density.mean("tick"), color=colours)
    axes[1].set(ylabel="agents, on average", yticks=[0, 6, 12, 18])
    moves = run.transitions.groupby("c_i")["moves"].sum()
    axes[2].bar(cells, moves / run.scenario.ticks, color=colours)
    axes[2].set(ylabel="agents that leave in a tick")


def arena(name, axes):
    run, indifferent = run_of(name), run_of(name, {"phase.0.gamma": 0})
    fields = {"Start": run.density[0], "Responding": run.density[-1]}
    fields["Indifferent"] = indifferent.density[-1]
    through = {title: field[:, 48:].sum() / field.sum() for title, field in fields.items()}
    show(run, axes, {f"{t}: {through[t]:.0%} on the right": f for t, f in fields.items()})


def group(name, axes):
    runs = {gamma: run_of(name, {"phase.0.gamma": gamma}) for gamma in (0.05, 0.1, 0.15)}
    show(runs[0.1], axes, {f"γ = {gamma}": run.density[-1] for gamma, run in runs.items()})
    for ax in axes:
        ax.images[0].set_norm(PowerNorm(0.5, 0, 400))


def diffusion(name, axes):
    run = run_of(name)
    for ax, tick in zip(axes, (40, 400), strict=False):
        analysis.plot_density(run, tick, tracks=0, ax=ax)
    table = spread(run)
    measures.draw_spread(axes[2], table)
    measures.draw_theory(axes[2], table["tick"], 2 * run.scenario.phase[0].D * table["tick"], "2Dt")


def kept_landscape(name, axes):
    run = run_of(name)
    analysis.plot_density(run, 0, tracks=0, ax=axes[0])
    analysis.plot_density(run, ax=axes[1]).images[0].set_clim(axes[0].images[0].get_clim())
    analysis.plot_slopes(run.transitions, analysis.fit_weber(run.transitions), ax=axes[2])


def stable_histogram(name, axes):
    run = run_of(name)
    show(run, axes[:2], at(run, 0, 200))
    measures.draw_histogram_relation(axes[2], analysis.stable_histogram(run))


def gaussian_group(name, axes):
    run = run_of(name)
    show(run, axes[:2], at(run, 0, 1000))
    measures.draw_mean_step(axes[2], analysis.mean_step(run))
    offsets, stiffness = np.array([-25, 25]), run.scenario.phase[0].gamma / 10**2
    measures.draw_theory(axes[2], 60 + offsets, -stiffness * offsets, "a spring")


def ripples(name, axes):
    run = run_of(name)
    show(run, axes[:2], at(run, 0, 100))
    axes[2].plot(run.density["tick"], run.density.max(["y", "x"]) - run.density.mean())
    axes[2].set(xlabel="tick", ylabel="height of the wave", ylim=(0, None))


def convergence(name, axes):
    run = run_of(name)
    runs = {n: run_of(name, {"initial.agents": n}) for n in (10_000, 100_000, 10_000_000)}
    ends = {f"{n:,} agents": one.density[-1] / one.density.mean() for n, one in runs.items()}
    show(run, axes, ends, label="density / mean")


def saturating(name, axes):
    run = run_of(name)
    faint = run_of(name, {"initial.peak": 5})
    for ax, title, one in [(axes[0], "A steep group", run), (axes[1], "A faint one", faint)]:
        for label, field in at(one, 0, 300).items():
            ax.plot(field, label=label)
        ax.set(xlabel="x", ylabel="density", title=title)
    axes[0].legend()
    measures.draw_net_flux(axes[2], analysis.net_flux(run.scenario))


def own_law(name, axes):
    run = run_of(name)
    fechner = particles.simulate(run.scenario, response=lambda S_i, S_j: math.log(S_j / S_i))
    fields = {"Start": run.density[0], "Weber": run.density[-1], "Fechner": fechner.density[-1]}
    show(run, axes, {f"{title}: SD {field.std():.0f}": field for title, field in fields.items()})


def regroup(name, axes):
    scenario = particles.load_scenario(name)
    gamma = scenario.phase[0].gamma
    for ax, pause in zip(axes, (100, 500, 2000), strict=True):
        simulation = particles.Simulation(scenario)
        stages = {"before": (gamma, 300), "after": (0, pause), "5,000\nticks on": (gamma, 5000)}
        ax.set_prop_cycle(color=["0.6", COLOURS[1], COLOURS[0]])
        for label, (value, ticks) in stages.items():
            simulation.change(gamma=value)
            simulation.advance(ticks)
            ax.plot(simulation.density, label=label)
        ax.set(xlabel="x", ylabel="density", title=f"A pause of {pause:,} ticks", ylim=(0, 9000))
    axes[0].legend(loc="upper left")


def each_species(name, axes):
    run = run_of(name)
    ends = {f"{kind}, at the end": run.density[-1].sel(species=kind) for kind in run.setup.species}
    show(run, axes, {"Each species, at the start": run.density[0, 0], **ends})


def pursuit(name, axes):
    run = run_of(name)
    for ax, (title, both) in zip(axes, at(run, 0, 300, 600).items(), strict=True):
        show(run, [ax], {title: both.sel(species="prey")}, label="prey")
        hunters = gaussian_filter(both.sel(species="hunters").astype(float), 1)
        ax.contour(hunters, [hunters.max() / 2], colors="white")


def trail(name, axes):
    run, indifferent = run_of(name), run_of(name, {"phase.0.gamma": 0})
    fields = {"Tick 500": run.signal.sel(tick=500), "Tick 2,000": run.signal[-1]}
    show(run, axes, {**fields, "The same, with γ = 0": indifferent.signal[-1]}, label="pheromone")
    for ax in axes:
        ax.images[0].set_norm(LogNorm(3, 300, clip=True))


def shelter(name, axes):
    for ax, seed in zip(axes, (1, 2, 3), strict=True):
        density = run_of(name, {"seed": seed}).density
        ax.plot(density["tick"], density, label=["left shelter", "right shelter"])
        ax.set(xlabel="tick", ylabel="agents", title=f"Seed {seed}", ylim=(0, 200))
    axes[0].legend(loc="center right")


# For each scenario: what draws its three panels, and its line.
SECTIONS = {
    "Dissolving, holding and clumping": {
        "group": (
            group,
            "With D = 0.1, one group dissolves, holds or clumps, as γ is below, at or above it.",
        ),
        "diffusion": (
            diffusion,
            "Agents that ignore one another spread from a point, and their variance grows as 2Dt.",
        ),
        "stability": (
            against("γ > D", "γ < D", {"phase.0.gamma": 0.02}),
            "The same hills grow sharper if γ is above D, and fade if it is below.",
        ),
        "aggregation": (
            frames(0, 50, 100),
            "With γ above D, agents that sense only the next cell pile up in clumps one cell wide.",
        ),
        "drift": (
            frames(1, 10, 100),
            "At γ = D an even crowd roughens, since nothing undoes the differences made by chance.",
        ),
        "convergence": (
            convergence,
            "The more agents there are, the closer they keep to a smooth wave, their mean field.",
        ),
        "regroup": (
            regroup,
            "A group that stops responding spreads out, and is slow to return from a long pause.",
        ),
    },
    "Places": {
        "arena": (
            arena,
            "Beside an open door, a responding group stays together, and fewer of it go through.",
        ),
        "water-hole": (
            against("With water", "Without", {"attractor.weight": 0}),
            "Agents that are too weakly social to form a group gather round a water hole.",
        ),
        "hexagons": (
            frames(0, 300, 500),
            "In a round arena of hexagons, agents that sense a few cells away form round clumps.",
        ),
        "network": (
            frames(0, 500, 2000),
            "Of nine equal shelters the group fills three, but not the best connected, the hall.",
        ),
        "shelter": (
            shelter,
            "A group that is split between two equal shelters picks one, and chance says which.",
        ),
    },
    "Species, signals and other laws": {
        "responders": (
            each_species,
            "In a mixed group, those that respond stay near the middle while the rest drift off.",
        ),
        "segregation": (
            each_species,
            "Two species that avoid each other more than their own kind split into territories.",
        ),
        "pursuit": (
            pursuit,
            "Hunters, outlined in white, move in on a herd, which opens up before them.",
        ),
        "trail": (
            trail,
            "Sixty agents that follow their pheromone keep to a few spots and short paths.",
        ),
        "saturating": (
            saturating,
            "If small differences count for little, a steep group spikes and a faint one fades.",
        ),
        "own-law": (
            own_law,
            "Weber's law keeps a rough landscape, and Fechner's logarithm lets it flatten a bit.",
        ),
    },
    "The paper's experiments": {
        "two-cells": (
            two_cells,
            "Figure 1. Six agents beside 18 stay so on average, as three cross each way in a tick.",
        ),
        "restore-discs": (
            frames(0, 300, 600),
            "Figure 2. In the mean field, diffusion blurs two groups, and climbing restores them.",
        ),
        "restore-photo": (
            frames(0, 300, 600),
            "The same restores a photograph (by Lav Varshney, CC0), with brightness as density.",
        ),
        "restore-agents": (
            frames(0, 30, 60),
            "Individual agents can undo a short blur too, but their own noise grows as they do.",
        ),
        "stable-landscape": (
            kept_landscape,
            "At γ = D agents wander but the landscape stays, and their moves show Weber's law.",
        ),
        "exchange": (
            kept_landscape,
            "Figure 3. Agents that only swap places to keep a landscape show Weber's law too.",
        ),
        "stable-histogram": (
            stable_histogram,
            "In a stable group, moves between sparse and dense cells balance as theory predicts.",
        ),
        "gaussian-group": (
            gaussian_group,
            "A bell-shaped group holds, and pulls its members back to the middle like a spring.",
        ),
        "ripples": (
            ripples,
            "When diffusion and a slightly stronger response take turns, a long wave grows.",
        ),
        "patterns-fine": (
            frames(0, 300, 30_000),
            "Figure 4. With a response that fades in crowds, the paper's equations make a maze.",
        ),
        "patterns-coarse": (
            frames(0, 300, 30_000),
            "With more diffusion, its stripes are wider.",
        ),
        "patterns-agents": (
            frames(0, 300, 3000),
            "Individual agents make a pattern too, but a coarser one, with broken stripes.",
        ),
    },
}
ENTRIES = {name: entry for section in SECTIONS.values() for name, entry in section.items()}


def page():
    parts = [OPENING]
    for heading, entries in SECTIONS.items():
        parts.append(f"## {heading}\n")
        for name, (_, line) in entries.items():
            parts.append(f"**[{name}](../scenarios/{name}.toml).** {line}\n")
            parts.append(f"![Three panels of the scenario {name}](images/gallery/{name}.png)\n")
    return "\n".join(parts)


def draw(name, folder):
    with styled():
        figure, axes = panels(3)
        figure.set_dpi(80)
        canvas = FigureCanvasAgg(figure)
        ENTRIES[name][0](name, axes)
        canvas.draw()
    small = snapshot(canvas).quantize(64, Image.Quantize.MAXCOVERAGE, 3, dither=Image.Dither.NONE)
    small.save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(ENTRIES):
        sys.exit(f"Not in SECTIONS: {', '.join(sorted(unknown))}")
    PICTURES.mkdir(exist_ok=True)
    for name in sys.argv[1:] or ENTRIES:
        draw(name, PICTURES)
    PAGE.write_text(page(), "utf-8")
