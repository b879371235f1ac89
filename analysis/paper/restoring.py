"""Figure 2, on the mean field and with real agents."""

from typing import Any

from matplotlib.axes import Axes

from analysis.frames import total_density
from analysis.measures.profiles import restoration_error
from analysis.pages.blocks import Picture
from analysis.paper.claims import Claim, Experiment, Source
from analysis.paper.lab import NO_TALLY, Lab
from analysis.plots.fields import draw_field, plot_density
from analysis.plots.measures import draw_restoration
from analysis.plots.style import panels
from particles import Run

_AUTHORS_SETTINGS = {"phase.1.gamma": 0.01 / (1 - 5 * 0.01), "phase.1.ceiling": 255}


def _errors(run: Run) -> tuple[float, float]:
    """When blurred, and when restored."""
    errors = restoration_error(run).set_index("tick")["error"]
    return errors[run.scenario.phase[0].ticks], errors.iloc[-1]


def _error_near(what: str, measured: float, expected: float) -> Claim:
    """For errors that are known to two decimals, from one run of agents."""
    return Source.INDEPENDENT.near(what, measured, expected, share=0.1, gap=0.01)


def _draw(ax: Axes, run: Run, index: int, title: str, *, grey: bool = False) -> None:
    limits = 0.0, float(total_density(run, 0).max())
    colours: dict[str, Any] = {"cmap": "gray", "label": "brightness"} if grey else {}
    draw_field(ax, run.setup.lattice, total_density(run, index), limits=limits, **colours)
    ax.set_title(title)


def figure_2(lab: Lab) -> Experiment:
    caption, authors = lab.run("restore-discs"), lab.run("restore-discs", _AUTHORS_SETTINGS)
    printed, photo = lab.run("restore-discs", {"engine": "laplacian"}), lab.run("restore-photo")
    figure, axes = panels(3, 2)
    for k, stage in enumerate(("Original", "Blurred", "Restored")):
        plot_density(authors, 300 * k, tracks=50, ax=axes[k]).set_title(stage)
        _draw(axes[3 + k], photo, 50 * k, stage, grey=True)
    photo_blurred, photo_restored = _errors(photo)
    return Experiment(
        "Figure 2: Weber's law restores what diffusion blurred",
        [
            "Errors are RMS differences from the original, over its standard deviation. The "
            "paper's caption has γ = D; the authors' runs have γ = D/(1 − 5D) "
            "and a ceiling of 255.",
            Picture(
                "figure-2",
                figure,
                "300 ticks of diffusion and then 300 of climbing, on the mean field, with the "
                "authors' settings and 50 tracers. Photograph by Lav Varshney, CC0.",
            ),
        ],
        [
            Source.INDEPENDENT.near("Discs, blurred", _errors(caption)[0], 0.37, share=0.03),
            Source.INDEPENDENT.near(
                "Restored, as in the caption", _errors(caption)[1], 0.075, share=0.03
            ),
            Source.INDEPENDENT.near(
                "Restored, as in the authors' runs", _errors(authors)[1], 0.025, share=0.03
            ),
            Source.INDEPENDENT.near(
                "Restored, by the printed equation", _errors(printed)[1], 0.088, share=0.03
            ),
            Source.INDEPENDENT.below(
                "Lowest density, by the printed equation", printed.density.min().item(), 0
            ),
            Source.PAPER.below(
                "Photograph: restored error over blurred", photo_restored / photo_blurred, 1
            ),
        ],
    )


def figure_2_with_agents(lab: Lab) -> Experiment:
    def restore(agents: float, ticks: int, **more: object) -> Run:
        field = {"initial.value": agents, "initial.background": 0.08 * agents}
        lengths = {"phase.0.ticks": ticks, "phase.1.ticks": ticks, "record.every": 5}
        return lab.run("restore-agents", field | lengths | NO_TALLY | more)

    runs = {
        "Mean field, 300 ticks": restore(1e4, 300, engine="meanfield"),
        "10⁴ a cell, 30 ticks": restore(1e4, 30),
        "10⁹ a cell, 100 ticks": restore(1e9, 100),
        "10⁴ a cell, 300 ticks": restore(1e4, 300),
        "10⁹ a cell, 300 ticks": restore(1e9, 300),
        "10⁴ a cell, 300 ticks, radius 1": restore(1e4, 300, **{"phase.1.radius": 1}),
    }
    fields, axes = panels(3, 2)
    curves, (ax,) = panels()
    for panel, (name, run) in zip(axes, runs.items(), strict=True):
        _draw(panel, run, -1, name)
        draw_restoration(ax, restoration_error(run), name)
    ax.set(yscale="log", ylim=(0.01, 300))
    ax.legend(fontsize="small", loc="upper left")
    _, short, medium, few, many, steadied = ((name, *_errors(run)) for name, run in runs.items())
    claims = []
    for (name, blurred, restored), expected in (
        (short, (0.16, 0.06)),
        (medium, (0.27, 0.04)),
        (steadied, (0.37, 0.28)),
    ):
        claims += [
            _error_near(f"{name}: blurred", blurred, expected[0]),
            _error_near(f"{name}: restored", restored, expected[1]),
        ]
    claims += [
        Source.INDEPENDENT.above(f"{name}: not restored", restored, blurred)
        for name, blurred, restored in (few, many)
    ]
    return Experiment(
        "Beyond the paper: real agents cannot restore figure 2",
        [
            "The paper's figure is the mean field, which has no noise. Real agents make their own, "
            "and climbing cannot tell it from the signal: the finest ripple grows by 1 + 8γ in a "
            "tick, which is ten billion times over 300 ticks. More agents buy only a little time, "
            "since their noise falls as the square root of their number. Sensing a little way "
            "around hides the finest ripples and keeps the group stable, but restores less.",
            Picture(
                "figure-2-agents", fields, "The last frame of each run, on the original's scale."
            ),
            Picture("figure-2-errors", curves, "Each run diffuses, and then climbs for as long."),
        ],
        claims,
    )
