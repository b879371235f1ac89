"""Write a page, with its figures both inside it and beside it."""

import base64
import io
import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from analysis.pages.blocks import Block, Film, Page, Picture, RenderedPicture
from analysis.plots.animation import MILLISECONDS_A_FRAME, snapshot, write_gif
from analysis.plots.style import styled
from particles.folders import FIGURES, REPORT, replace_files, replacing

_DOTS_PER_INCH = 130


def write_page(page: Page, folder: Path) -> Path:
    """Write report.html and figures/ into `folder`, and return the page's path."""
    opening = [*map(rendered, page.opening)]
    sections = [replace(one, blocks=[*map(rendered, one.blocks)]) for one in page.sections]
    files = {}
    for block in itertools.chain(opening, *(section.blocks for section in sections)):
        if isinstance(block, RenderedPicture):
            files[f"{block.name}.png"] = block.png
        elif isinstance(block, Film):
            write_gif(block.frames, gif := io.BytesIO())
            files[f"{block.name}.gif"] = gif.getvalue()
    replace_files(folder, FIGURES, files)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("analysis.pages", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("page.html").render(
        page=replace(page, opening=opening, sections=sections),
        kind=lambda block: type(block).__name__,
        address=_data_address,
        jpeg=_jpeg,
        milliseconds=MILLISECONDS_A_FRAME,
    )
    with replacing(folder / REPORT) as file:
        file.write(html.encode(errors="replace"))
    return folder / REPORT


def rendered(block: Block) -> Block:
    """Draw a picture now. Any other block is left as it is."""
    if not isinstance(block, Picture):
        return block
    block.figure.set_dpi(_DOTS_PER_INCH)
    canvas: Any = FigureCanvasAgg(block.figure)
    with styled():
        canvas.draw()  # `savefig` would draw it all twice.
    snapshot(canvas).save(png := io.BytesIO(), "PNG", compress_level=3, dpi=(_DOTS_PER_INCH,) * 2)
    return RenderedPicture(block.name, png.getvalue(), block.figure.get_figwidth(), block.caption)


def _jpeg(picture: Image.Image) -> bytes:
    buffer = io.BytesIO()
    picture.save(buffer, "JPEG", quality=88)
    return buffer.getvalue()


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
