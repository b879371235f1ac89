"""What a page is made of. All text is plain text, and is escaped when written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure
from PIL import Image


@dataclass(frozen=True)
class Picture:
    """Saved as figures/<name>.png, and embedded."""

    name: str
    figure: Figure
    caption: str


@dataclass(frozen=True)
class RenderedPicture:
    """A picture that is already a PNG, and no longer holds its figure or the figure's data."""

    name: str
    png: bytes
    inches_wide: float
    caption: str


@dataclass(frozen=True)
class Film:
    """Saved as figures/<name>.gif, and embedded with a player."""

    name: str
    frames: Sequence[Image.Image]
    caption: str


@dataclass(frozen=True)
class Table:
    """Rows of heading → text. A cell that is True or False is shown as agreement or not."""

    rows: Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Warnings:
    messages: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """Text shown as it is, folded away under its title."""

    title: str
    text: str


# A plain string is a paragraph.
Block = str | Picture | RenderedPicture | Film | Table | Warnings | Listing


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    title: str
    verdict: Sequence[str]
    sections: Sequence[Section]
    opening: Sequence[Block] = ()  # above the verdict
    lists_contents: bool = False
