"""What a fit found, in numbers and in words."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from analysis.fitting.likelihood import Shape
from particles.array_types import Floats

Z_95 = 1.959964
# χ² with one degree of freedom exceeds this once in 1,000.
CLEAR_DEVIANCE = 10.83
# An exponent this close to 1, or to 0, is called by that law's name however precise it is.
_NEAR = 0.1
LawName = Literal["weber", "absolute", "other", "nonlinear", "undecided", "none", "unknown"]


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval. The value is NaN where the data cannot tell."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    def __str__(self) -> str:
        if math.isnan(self.value):
            if self.low > 0 and math.isinf(self.high):
                return f"at least {self.low:.3g}"
            is_bounded = self.high < 0 or (self.low == 0 and math.isfinite(self.high))
            return f"at most {self.high:.3g}" if is_bounded else "cannot tell"
        width = self.high - self.low
        if not 0 < width < math.inf:
            return f"{self.value:.4g}"
        decimals = max(0, 1 - math.floor(math.log10(width / 2)))
        digits = decimals + 1 + math.floor(math.log10(max(abs(self.low), abs(self.high))))
        style = f"z.{decimals}f" if decimals <= 7 else f"z.{digits}g"
        return f"{self.value:{style}} ({self.low:{style}} to {self.high:{style}})"

    def covers(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True, kw_only=True)
class WeberFit:
    """The law that the moves show.

    Attributes:
        D: the probability of a move between equal cells.
        gamma: the slope against (C_j − C_i) / C_i^exponent.
        exponent: the power of C_i that divides C_j − C_i, from the fit that frees it.
        exponent_is_free: True if the exponent is clearly not 1, so that D and gamma come from
            that fit too. Otherwise they are fitted with the exponent held at 1.
        shape: "uphill" has the Weber rule's kink at C_j = C_i; "two-sided" has none.
        shape_evidence: the log likelihood of "two-sided" less that of "uphill".
        responds: whether gamma differs from 0, at a false-alarm rate of 1 in 1,000.
        is_linear: False if no straight line fits the moves, whatever the exponent.
        bends: whether a threshold or a saturating response fits clearly better than any line.
        capped_share: the share of trials at which the fitted law is at its cap.
        z: the number of neighbours, which sets the cap at 1/z.
        warnings: why a value is missing, or should be read with care.
    """

    D: Estimate = Estimate()
    gamma: Estimate = Estimate()
    exponent: Estimate = Estimate()
    exponent_is_free: bool = False
    shape: Shape = "uphill"
    shape_evidence: float = math.nan
    responds: bool = False
    is_linear: bool = True
    bends: bool = False
    capped_share: float = math.nan
    z: int
    trials: float
    moves: float
    warnings: tuple[str, ...] = ()

    @property
    def law(self) -> LawName:
        """In a word: "none" if there is no response, "unknown" if even that cannot be told."""
        if not self.responds:
            return "unknown" if math.isnan(self.gamma.value) else "none"
        if self.bends:
            return "nonlinear"
        exponent = self.exponent
        is_weber, is_absolute = (
            exponent.covers(a) or abs(exponent.value - a) <= _NEAR for a in (1, 0)
        )
        if math.isnan(exponent.value) or (is_weber and is_absolute):
            return "undecided"
        if is_weber:
            return "weber"
        if not self.is_linear:
            return "nonlinear"
        return "absolute" if is_absolute else "other"

    @property
    def exponent_used(self) -> float:
        """The exponent that D and gamma go with."""
        return self.exponent.value if self.exponent_is_free else 1.0

    @property
    def ignores_level(self) -> bool:
        """Whether the response is to differences alone, and so is finite from an empty cell."""
        return self.exponent_is_free and self.law == "absolute"

    @property
    def verdict(self) -> str:
        """The finding, in a sentence or two. A table does not say what its agents sensed."""
        return self.verdict_on("what is sensed")

    def leaning_on(self, sensed: str) -> str:
        is_down = self.gamma.value < 0 or self.gamma.high < 0
        return f"Moves lean {'down' if is_down else 'up'} the gradient of {sensed}"

    def verdict_on(self, sensed: str) -> str:
        """The finding, where c_i and c_j are known to be of `sensed`, such as "the density"."""
        moving = self.leaning_on(sensed)
        power = f"the exponent is {self.exponent}"
        return {
            "unknown": f"These data cannot tell γ. {self.warnings[0] if self.warnings else ''}",
            "none": f"No response to {sensed} is detected: γ is {self.gamma}.",
            "weber": f"{moving} by Weber's law: γ is {self.gamma}, and {power}.",
            "absolute": f"{moving} by absolute differences, not by Weber's law: {power}.",
            "other": f"{moving}, but neither by Weber's law nor by absolute differences: {power}.",
            "nonlinear": f"{moving}, but not in a straight line, so the fitted exponent is no test "
            "of Weber's law.",
            "undecided": f"{moving}. These data cannot tell Weber's law from one of absolute "
            f"differences. If it is Weber's, γ is {self.gamma}.",
        }[self.law].strip()

    def predict(self, c_i: ArrayLike, c_j: ArrayLike) -> Floats:
        """P(C_i, C_j) under the fitted law."""
        level = np.asarray(c_i, np.float64)
        with np.errstate(divide="ignore", invalid="ignore"):
            scale = np.where(level > 0, level**self.exponent_used, float(self.ignores_level))
            w = np.nan_to_num(np.subtract(c_j, level) / scale, posinf=1e100)
        w, cap = (np.maximum(w, 0), 1 / self.z) if self.shape == "uphill" else (w, 1)
        return np.asarray(np.clip(self.D.value + self.gamma.value * w, 0, cap))

    def to_dict(self) -> dict[str, Any]:
        """Every field, with the law and the verdict."""
        return asdict(self) | {"law": self.law, "verdict": self.verdict}
