"""What an experiment gives: claims that can fail, and the figures that show them."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.pages.blocks import Block
from particles import Run, load_scenario, simulate
from particles.scenario import shipped_scenarios


@dataclass(frozen=True)
class Claim:
    what: str
    expected: str
    measured: float
    agrees: bool


def near(what: str, measured: float, expected: float, *, share: float = 0, gap: float = 0) -> Claim:
    """Within a share of the expected value, or within a gap, whichever is the wider."""
    is_share = share * abs(expected) > gap
    margin = f"{100 * share:g}%" if is_share else f"{gap:g}"
    agrees = abs(measured - expected) <= max(share * abs(expected), gap)
    return Claim(what, f"{expected:.4g} ± {margin}", float(measured), bool(agrees))


def above(what: str, measured: float, bound: float) -> Claim:
    return Claim(what, f"above {bound:.4g}", float(measured), bool(measured > bound))


def below(what: str, measured: float, bound: float) -> Claim:
    return Claim(what, f"below {bound:.4g}", float(measured), bool(measured < bound))


@dataclass(frozen=True)
class Experiment:
    title: str
    blocks: list[Block]
    claims: list[Claim]


class Lab:
    """Runs shipped scenarios, and notes which."""

    def __init__(self, seed: int | None, threads: int | None) -> None:
        self._seed, self._threads = seed, threads
        self.used: dict[str, None] = {}

    def run(
        self, name: str, overrides: Mapping[str, Any] | None = None, *, replicate: int = 0
    ) -> Run:
        self.used[name] = None
        scenario = load_scenario(shipped_scenarios()[name], overrides)
        seed = (scenario.seed or 0) if self._seed is None else self._seed
        with warnings.catch_warnings():  # A negative density is among the things shown.
            warnings.simplefilter("ignore", RuntimeWarning)
            return simulate(
                scenario.model_copy(update={"seed": seed + replicate}), threads=self._threads
            )
