"""Release 0.1.0 kept no list of its figures and inputs. The folder's other files tell them."""

import base64
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from particles.folders.names import FIGURES, INPUTS, REPORT, SUMMARY

# A user's copy of a picture, under another name, is the user's.
_PICTURES = re.compile(
    r"(comparison|control|convergence|density|diffusion|displacement|drift|ensemble|figure-[1-4]"
    r"|figure-[24]-agents|figure-2-errors|figure-3-moves|gaussian-group|growth|heat-maps|mean-step"
    r"|measures-\d|moves(-\d+)?|net-flux|occupancy|restoration|ripples|scales|spectrum|spread"
    r"|stability|stable-histogram)\.png"
)


def files_of_first_release(folder: Path) -> list[Path]:
    return [path for path in (*_figures(folder), *_inputs(folder)) if path.is_file()]


def _figures(folder: Path) -> Iterator[Path]:
    """The page holds each of its pictures, byte for byte, and the frames of its animation."""
    page = (folder / REPORT).read_bytes() if (folder / REPORT).is_file() else b""
    if b"data:image/jpeg" in page:
        yield folder / FIGURES / "animation.gif"
    for path in (folder / FIGURES).glob("*.png"):
        if _PICTURES.fullmatch(path.name) and base64.b64encode(path.read_bytes()) in page:
            yield path


def _inputs(folder: Path) -> list[Path]:
    scenarios = [_json_object(folder / name).get("scenario") for name in ("run.json", "sweep.json")]
    named = json.dumps(scenarios)
    if _json_object(folder / SUMMARY).get("format") == "weber-particles inference":
        named += json.dumps([f"{INPUTS}/arena.npy", f"{INPUTS}/occupancy.npy"])
    paths = (folder / INPUTS).glob("*")
    return [path for path in paths if json.dumps(f"{INPUTS}/{path.name}") in named]


def _json_object(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
