"""What either method concludes, in the same terms."""

import math
from dataclasses import dataclass
from typing import Literal

from analysis.fitting.result import Estimate

LawName = Literal["weber", "absolute", "undecided"]
SocialLevel = Literal["social", "cue possible", "none", "unknown"]
LEVEL = 0.05
# Of time, or whole trials. With fewer, even blocks that all agree hardly give a p below the level.
FEWEST_BLOCKS = 8
UNKNOWN = Estimate()
CANNOT_TELL = "These data cannot tell."
QUESTIONS = (
    "Is there a response to density?",
    "Is it Weber's law, or one of absolute differences?",
    "Is it social, or a shared attractor?",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Conclusion:
    """`Inference` says what each of these is."""

    law: LawName = "undecided"
    exponent: Estimate = UNKNOWN
    radius: Estimate = UNKNOWN
    strength: Estimate = UNKNOWN
    p_place: float = math.nan
    p_cue: float = math.nan
    p_social: float = math.nan

    @property
    def social(self) -> SocialLevel:
        if math.isnan(self.p_social):
            return "unknown"
        if self.p_social < LEVEL:
            return "social"
        return "cue possible" if self.p_place < LEVEL else "none"

    def _as_row(self) -> dict[str, object]:
        tests = ("social", "p_place", "p_cue", "p_social", "law")
        row = {name: getattr(self, name) for name in tests}
        for name in ("exponent", "radius", "strength"):
            one = getattr(self, name)
            row |= {name: one.value, f"{name}_low": one.low, f"{name}_high": one.high}
        return row
