"""Draw the README's animation: python docs/images/sliding_gamma.py"""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from PIL import Image

import particles
from analysis.plots.animation import snapshot
from analysis.plots.style import COLOURS, styled

D, LOW, HIGH = 0.1, 0.02, 0.2
TICKS_A_FRAME = 16
# The slider rests, slides, and rests again. There is one value for each frame.
GAMMAS = [
    *[LOW] * 22,
    *np.linspace(LOW, D, 6)[1:-1],
    *[D] * 22,
    *np.linspace(D, HIGH, 6)[1:-1],
    *[HIGH] * 28,
]
CAPTIONS = {-1: "γ < D: the group dissolves", 0: "γ = D: it holds", 1: "γ > D: it clumps"}
GROUP = {
    "seed": 1,
    "lattice": {"shape": [64, 64]},
    "initial": {"kind": "gaussian", "sigma": 6, "agents": 400_000},
    "phase": [{"ticks": 1, "D": D, "radius": 1.2}],
    "record": {"every": TICKS_A_FRAME, "tracks": 30, "transitions": False},
}


def slide():
    simulation = particles.Simulation(particles.Scenario.model_validate(GROUP))
    for gamma in GAMMAS:
        simulation.change(gamma=float(gamma))
        simulation.advance(TICKS_A_FRAME)
    return simulation.to_run()


def pictures_of(run):
    density = run.density[1:]
    crowding = (density**2).sum(["y", "x"]) / density.sum(["y", "x"])
    figure = Figure((7.6, 3.3), dpi=100)
    canvas = FigureCanvasAgg(figure)
    arena = figure.add_axes((0.01, 0.02, 0.42, 0.96), xticks=[], yticks=[])
    slider = figure.add_axes((0.55, 0.76, 0.42, 0.08), xlim=(0, 0.22), yticks=[])
    history = figure.add_axes((0.55, 0.15, 0.42, 0.45), xlim=(0, run.scenario.ticks), yscale="log")

    image = arena.imshow(density[0], norm=PowerNorm(0.6, 0, 1.3 * density[0].max().item()))
    (dots,) = arena.plot([], [], "o", color="white", mec="black", mew=0.5, markersize=4.5)
    slider.set_xticks([0, D, HIGH], ["0", f"D = {D}", f"{HIGH}"])
    slider.set_ylabel("γ", rotation=0, va="center", labelpad=14, fontsize=15)
    slider.set_frame_on(False)
    slider.axhline(0, color="0.8", linewidth=5)
    slider.axvline(D, color="black", linewidth=1)
    (knob,) = slider.plot([LOW], [0], "o", color=COLOURS[3], markersize=14)
    (line,) = history.plot(crowding["tick"], crowding, linewidth=2)
    history.set(xlabel="tick", ylabel="crowding\n(agents in a cell)")
    history.set_yticks([300, 1000, 3000], ["300", "1000", "3000"])
    history.minorticks_off()

    for k, (gamma, tick) in enumerate(zip(GAMMAS, density["tick"].to_numpy(), strict=True)):
        followed = run.tracks[run.tracks["tick"] == tick]
        image.set_data(density[k])
        dots.set_data(followed["x"], followed["y"])
        knob.set_xdata([gamma])
        line.set_data(crowding["tick"][: k + 1], crowding[: k + 1])
        slider.set_title(CAPTIONS[int(np.sign(gamma - D))], fontsize=15, pad=14)
        canvas.draw()
        yield snapshot(canvas)


def save(pictures, path):
    """One small palette for all frames, so that a frame stores only what has changed."""
    strip = Image.fromarray(np.vstack(pictures[::10]))
    palette = strip.quantize(48, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in pictures)
    first.save(path, save_all=True, append_images=rest, duration=[110] * len(rest) + [1200], loop=0)


if __name__ == "__main__":
    with styled():
        save(list(pictures_of(slide())), Path(__file__).with_suffix(".gif"))
