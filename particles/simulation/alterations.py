"""What interventions have made of a run, beyond its state."""

from dataclasses import dataclass
from typing import NamedTuple

from particles.array_types import Integers
from particles.scenario.start import Start

_MOST_LISTED = 5


class Walkers(NamedTuple):
    """One population's agents or tracers."""

    number: int
    followed: Integers  # negative for one that was removed


@dataclass(frozen=True)
class Alterations:
    # Its attractor is the present one, and its totals are the largest that there have been.
    start: Start
    walkers: list[Walkers]
    log: tuple[tuple[int, str], ...]  # the tick of each intervention, and what was done

    @property
    def warning(self) -> str:
        listed = [f"tick {tick:,}: {what}" for tick, what in self.log[:_MOST_LISTED]]
        if len(self.log) > _MOST_LISTED:
            listed.append(f"and {len(self.log) - _MOST_LISTED:,} more")
        return (
            f"This run was changed by hand ({'; '.join(listed)}), so it cannot be replayed from "
            "its scenario alone."
        )
