"""What an experiment gives: claims that can fail, and the figures that show them."""

from dataclasses import dataclass
from enum import StrEnum

from analysis.pages.blocks import Block


class Source(StrEnum):
    """Where an expected value comes from."""

    PAPER = "the paper"
    THEORY = "theory"
    INDEPENDENT = "an independent implementation"

    def near(
        self, what: str, measured: float, expected: float, *, share: float = 0, gap: float = 0
    ) -> "Claim":
        """Within a share of the expected value, or within a gap, whichever is the wider."""
        margin = f"{100 * share:g}%" if share * abs(expected) > gap else f"{gap:g}"
        agrees = abs(measured - expected) <= max(share * abs(expected), gap)
        return Claim(what, f"{expected:.4g} ± {margin}", self, float(measured), bool(agrees))

    def above(self, what: str, measured: float, bound: float) -> "Claim":
        return Claim(what, f"above {bound:.4g}", self, float(measured), bool(measured > bound))

    def below(self, what: str, measured: float, bound: float) -> "Claim":
        return Claim(what, f"below {bound:.4g}", self, float(measured), bool(measured < bound))


@dataclass(frozen=True)
class Claim:
    what: str
    expected: str
    source: Source
    measured: float
    agrees: bool


@dataclass(frozen=True)
class Experiment:
    title: str
    blocks: list[Block]
    claims: list[Claim]
