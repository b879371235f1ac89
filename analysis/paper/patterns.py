"""Figure 4, by the printed equations and with real agents."""

import math

import numpy as np
from matplotlib.figure import Figure

from analysis.measures.spectrum import amplitude_spectrum, dominant_wavelength
from analysis.pages.blocks import Picture
from analysis.paper.claims import Experiment, Source
from analysis.paper.lab import NO_TALLY, Lab
from analysis.plots.fields import plot_density
from analysis.plots.measures import draw_spectrum
from analysis.plots.style import THEORY, panels
from particles import Run, Scenario

# By D: the scenario, its wavelength by the printed equations, and that with real agents. Each is
# a mean over seeds, on the same lattice, from tests/analysis/paper/independent.py.
_CASES = {0.13: ("patterns-fine", 4.46, 11.4), 0.17: ("patterns-coarse", 7.81, 13.6)}
_REPLICATES = 8
_WITH_AGENTS = {"record.every": 3000} | NO_TALLY


def _fastest_wavelength(run: Run) -> float:
    """Along an axis, at half capacity, where q = (γ/4 − D) / (Dγ/2) = 2 − 2 cos k."""
    D, gamma = run.scenario.phase[0].D, run.scenario.phase[1].gamma
    return math.tau / math.acos(1 - (gamma / 4 - D) / (D * gamma))


def _draw(runs: list[Run]) -> Figure:
    figure, axes = panels(2, len(runs))
    for field, spectrum, run in zip(axes[::2], axes[1::2], runs, strict=True):
        plot_density(run, ax=field).set_title(f"D = {run.scenario.phase[0].D}")
        fastest, last = _fastest_wavelength(run), run.density[-1]
        spectrum.axvline(1 / fastest, label=f"fastest linear mode, {fastest:.3g} cells", **THEORY)
        draw_spectrum(spectrum, amplitude_spectrum(last), dominant_wavelength(last))
    return figure


def figure_4(lab: Lab) -> Experiment:
    runs = [lab.run(name, {"record.every": 30_000}) for name, _, _ in _CASES.values()]
    return Experiment(
        "Figure 4: labyrinths of a single scale",
        [
            Picture(
                "figure-4", _draw(runs), "15,000 cycles of the printed equations, from white noise."
            )
        ],
        [
            Source.INDEPENDENT.near(
                f"Wavelength in cells, D = {D}",
                dominant_wavelength(run.density[-1]),
                expected,
                share=0.05,
            )
            for run, (D, (_, expected, _)) in zip(runs, _CASES.items(), strict=True)
        ],
    )


def replicates(lab: Lab) -> list[Scenario]:
    return [
        lab.scenario("patterns-agents", _WITH_AGENTS | {"phase.0.D": D}, replicate=k)
        for D in _CASES
        for k in range(_REPLICATES)
    ]


def figure_4_with_agents(lab: Lab) -> Experiment:
    runs, claims, ranges = lab.run_all(replicates(lab)), [], []
    by_case = np.reshape([dominant_wavelength(run.density[-1]) for run in runs], (len(_CASES), -1))
    for wavelengths, (D, (_, printed, expected)) in zip(by_case, _CASES.items(), strict=True):
        ranges.append(f"from {wavelengths.min():.3g} to {wavelengths.max():.3g} cells at D = {D}")
        claims += [
            Source.INDEPENDENT.near(
                f"Mean wavelength in cells, D = {D}", wavelengths.mean(), expected, share=0.1
            ),
            Source.INDEPENDENT.above(
                f"Shortest, over the printed equations', D = {D}", wavelengths.min() / printed, 1.25
            ),
        ]
    return Experiment(
        "Beyond the paper: real agents make coarser patterns",
        [
            "The printed equation multiplies the Laplacian by c(1 − c), which makes and destroys "
            "mass, so a stripe can fill up or empty where it stands. Agents can only be passed "
            "from cell to cell. With them, patterns still form, but small patches feed large ones, "
            "and the scale ends well above the fastest linear mode. Compare the figure before.",
            f"The peak is broad, so the wavelength varies by seed. In {_REPLICATES} runs it "
            f"ranged {', and '.join(ranges)}. The expected values are means of four runs.",
            Picture(
                "figure-4-agents",
                _draw(runs[::_REPLICATES]),
                "1,500 cycles, with 1,000 agents to a full cell.",
            ),
        ],
        claims,
    )
