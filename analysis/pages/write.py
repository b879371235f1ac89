"""Write a page, with its figures both inside it and beside it."""

import base64
import io
from pathlib import Path

import jinja2
from PIL import Image

from analysis.pages.blocks import Film, Page, Picture
from analysis.plots.animation import MILLISECONDS_A_FRAME, write_gif
from analysis.plots.style import styled
from particles.folders import FIGURES, REPORT, replacing

_DOTS_PER_INCH = 130


def write_page(page: Page, folder: Path) -> Path:
    """Write report.html and figures/ into `folder`, and return the page's path."""
    figures = folder / FIGURES
    figures.mkdir(exist_ok=True)

    def embed_picture(picture: Picture) -> str:
        path = figures / f"{picture.name}.png"
        with styled():
            picture.figure.savefig(path, dpi=_DOTS_PER_INCH)
        return _data_address("image/png", path.read_bytes())

    def embed_film(film: Film) -> list[str]:
        write_gif(list(film.frames), figures / f"{film.name}.gif")
        return [_as_jpeg(picture) for picture in film.frames]

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("analysis.pages", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("page.html").render(
        page=page,
        kind=lambda block: type(block).__name__,
        embed_picture=embed_picture,
        embed_film=embed_film,
        milliseconds=MILLISECONDS_A_FRAME,
    )
    with replacing(folder / REPORT) as file:
        file.write(html.encode(errors="replace"))
    return folder / REPORT


def _as_jpeg(picture: Image.Image) -> str:
    buffer = io.BytesIO()
    picture.save(buffer, "JPEG", quality=88)
    return _data_address("image/jpeg", buffer.getvalue())


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
