"""Time contenders in turn, so that a slow minute of the machine falls on all alike."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import particles

Rate = Callable[[], float]


def rate_of(scenario: particles.Scenario, units: float, **options: Any) -> Rate:
    """Units times ticks in a second, through the whole of `simulate`, set-up included."""

    def rate() -> float:
        began = time.perf_counter()
        assert particles.simulate(scenario, **options).transitions is not None
        return units * scenario.ticks / (time.perf_counter() - began)

    return rate


def race(contenders: dict[str, Rate], rounds: int) -> dict[str, list[float]]:
    """Each contender's rate in each round, after one round that only compiles."""
    rates: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, rate in contenders.items():
            rates[name].append(rate())
    return {name: values[1:] for name, values in rates.items()}


def print_ratios(rates: dict[str, list[float]], pairs: list[tuple[str, str]], unit: str) -> None:
    """Medians, and the median and the range of the ratio within a round."""
    for ours, peer in pairs:
        ratios = [a / b for a, b in zip(rates[ours], rates[peer], strict=True)]
        mine, theirs = (statistics.median(rates[name]) / 1e6 for name in (ours, peer))
        print(
            f"{ours:<30}{mine:>9,.1f}  {peer:<26}{theirs:>9,.2f}  M {unit}/s "
            f"{statistics.median(ratios):>9,.2f}×  ({min(ratios):,.2f} to {max(ratios):,.2f})",
            flush=True,
        )
