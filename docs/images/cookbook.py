"""Draw the cookbook's figures with its own code: python docs/images/cookbook.py [NAME]..."""

import io
import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

IMAGES = Path(__file__).parent
PAGE = IMAGES.parent / "cookbook.md"
_STUDY = re.compile(r"^```python\n([^`]*)```\n\n!\[.*\]\(images/cookbook-(.*)\.png\)", re.M)
STUDIES = {name: code for code, name in _STUDY.findall(PAGE.read_text("utf-8"))}


def draw(name, folder=IMAGES):
    """Run one study by itself, save its figure, and return its variables."""
    variables, png = {"__name__": "__main__"}, io.BytesIO()
    with plt.style.context("default"):
        exec(compile(STUDIES[name], name, "exec"), variables)
        plt.savefig(png, dpi=90, bbox_inches="tight")
    plt.close("all")
    small = Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(folder / f"cookbook-{name}.png", optimize=True)
    return variables


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for name in sys.argv[1:] or STUDIES:
        draw(name)
