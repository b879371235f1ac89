"""What all kinds of image share: their limits, and the way from pixels to brightness."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles import limits
from particles.errors import InputError

ORIENTATION_TAG = 0x0112

# ITU-R BT.601 luma in thousandths: whole weights keep a grey pixel at exactly its own value.
_LUMA = (299, 587, 114)


def brightness(
    colour: NDArray[Any], alpha: NDArray[Any] | None = None, opaque: float = 255
) -> NDArray[np.float64]:
    """From one channel or three, on the last axis, laid over black."""
    if colour.shape[2] == 1:
        grey = colour[..., 0].astype(np.float64)
    else:
        grey = np.zeros(colour.shape[:2])
        for channel, weight in enumerate(_LUMA):
            grey += colour[..., channel] * np.float64(weight)
        grey /= sum(_LUMA)
    if alpha is not None:
        grey *= alpha
        grey /= opaque
    return grey


def upright(grey: NDArray[np.float64], orientation: int) -> NDArray[np.float64]:
    """Turn an image as its orientation tag, from 1 to 8, says."""
    if orientation in (5, 6, 7, 8):
        grey = grey.T
    if orientation in (2, 3, 6, 7):
        grey = grey[:, ::-1]
    return grey[::-1] if orientation in (3, 4, 7, 8) else grey


def check_size(width: int, height: int, path: Path) -> None:
    if width * height > _most_pixels():
        raise too_large(path, f"is {width:,} × {height:,} pixels")


def too_large(path: Path, size: str) -> InputError:
    most = _most_pixels()
    side = int(most**0.5)
    return InputError(f"{path} {size}; the limit is {most:,}. Scale it to {side} × {side} or less.")


def several_pictures(path: Path) -> InputError:
    return InputError(f"{path} holds several pictures. Save one alone, or the stack as .npy.")


def _most_pixels() -> int:
    return min(limits.IMAGE_PIXELS, limits.CELLS)
