"""A run as moving pictures."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from analysis.frames import field_of, ticks_of
from analysis.plots.fields import draw_field, look_of
from analysis.plots.style import panels, styled
from particles import InputError, Run

MILLISECONDS_A_FRAME = 100


def save_animation(
    run: Run, path: str | os.PathLike[str], *, frames: int = 100, field: str = "density"
) -> Path:
    """Write up to `frames` evenly spread frames as a GIF. In 3D it shows the middle slice.

    `field` is "density" or "signal".
    """
    if Path(path).suffix.lower() != ".gif" or frames < 1:
        raise InputError(
            f"{path}: an animation needs a name that ends in .gif, and a frame or more"
        )
    write_gif(render_frames(run, frames, field), Path(path))
    return Path(path)


def render_frames(run: Run, most: int, field: str = "density") -> list[Image.Image]:
    ticks, lattice = ticks_of(run), run.setup.lattice
    indices = np.linspace(0, ticks.size - 1, min(most, ticks.size)).round().astype(int).tolist()
    # One colour scale for all frames, which a few tall peaks must not wash out.
    tails = [0, 1] if len(lattice.shape) == 1 else [0.001, 0.999]
    ranges = np.array(
        [np.quantile(field_of(run, field, k)[lattice.is_open], tails) for k in indices]
    )
    low, high = ranges[:, 0].min(), np.quantile(ranges[:, 1], 0.9 if len(lattice.shape) > 1 else 1)
    with styled():
        figure, (ax,) = panels()
        canvas: Any = FigureCanvasAgg(figure)
        first, limits = field_of(run, field, 0), (low, high if high > low else low + 1)
        look = look_of(field, field_of(run, field, -1)[lattice.is_open])
        redraw = draw_field(ax, lattice, first, limits=limits, **look)
        # Axes, labels and the colour bar take far longer than the field, so they are drawn once.
        title, drawn = ax.set_title(f"Tick {ticks[-1]:,}"), redraw(first)
        title.set_alpha(0)
        drawn.set_visible(False)
        canvas.draw()
        backdrop = canvas.copy_from_bbox(figure.bbox)
        title.set_alpha(1)
        drawn.set_visible(True)
        pictures = []
        for index in indices:
            canvas.restore_region(backdrop)
            title.set_text(f"Tick {ticks[index]:,}")
            ax.draw_artist(redraw(field_of(run, field, index)))
            ax.draw_artist(title)
            pictures.append(snapshot(canvas))
    return pictures


def snapshot(canvas: FigureCanvasAgg) -> Image.Image:
    pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
    return Image.fromarray(pixels).convert("RGB")


def write_gif(pictures: Sequence[Image.Image], file: Path | IO[bytes]) -> None:
    palette = pictures[-1].quantize()  # The colour bar holds every colour that a frame can.
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures
    )
    first.save(
        file,
        "GIF",
        save_all=True,
        append_images=rest,
        duration=MILLISECONDS_A_FRAME,
        loop=0,
        optimize=False,
    )
