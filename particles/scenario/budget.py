"""What a run will need, worked out before it starts."""

from dataclasses import dataclass
from pathlib import Path

from particles.errors import InputError
from particles.host.memory import free_disk, free_memory, in_units
from particles.scenario.frames import frame_count
from particles.scenario.model import Scenario
from particles.scenario.setup import Setup
from particles.scenario.start import check_countable

# Bytes for each cell of each species: its field and density, and the temporaries that make them.
_FIELD_BYTES = 64
_TRACK_ROW_BYTES = 64
# Frames of a nearly empty lattice compress by about this much. Dense ones shrink far less.
_BEST_COMPRESSION = 1000
# Less than Python itself takes. Asking the system would cost more than so small a run.
_ALWAYS_FREE = 2**25


@dataclass(frozen=True)
class Budget:
    """Bytes. `frames` is their size before compression."""

    state: float
    frames: float
    tracks: float
    checkpoint: float

    @property
    def disk(self) -> float:
        """The old checkpoint is kept until the new one is whole."""
        return self.frames + self.tracks + 2 * self.checkpoint

    def memory(self, *, on_disk: bool) -> float:
        return self.state + self.tracks + (0 if on_disk else self.frames)


def budget_of(setup: Setup, threads: int) -> Budget:
    return _budget(setup, setup.start.totals, threads)


def _budget(setup: Setup, totals: list[float], threads: int) -> Budget:
    scenario, lattice = setup.scenario, setup.lattice
    cells = lattice.cells * (len(totals) + (scenario.signal is not None))
    frames = frame_count(scenario)
    engines = sum(setup.engine.memory(lattice, total, threads) for total in totals)
    fields = cells * (_FIELD_BYTES + 8 * setup.longest_delay)
    return Budget(
        state=4 * lattice.cells * lattice.z + fields + engines,
        frames=8 * cells * frames,
        tracks=_TRACK_ROW_BYTES * scenario.record.tracks * len(totals) * frames,
        checkpoint=8 * cells * (1 + setup.longest_delay)
        + (4 * sum(totals) if scenario.engine == "agents" else 0),
    )


def check_affordable(setup: Setup, threads: int, out: Path | None) -> None:
    """Refuse a run that cannot fit in memory or on the disk, if need be before its fields exist."""
    scenario, nobody = setup.scenario, [0.0] * len(setup.populations)
    _check_memory(scenario, _budget(setup, nobody, threads), out)
    budget = budget_of(setup, threads)  # Only the fields can tell how many agents there are.
    _check_memory(scenario, budget, out)
    if out is not None and budget.frames / _BEST_COMPRESSION > (free := free_disk(out)):
        raise InputError(
            f"The frames come to {in_units(budget.frames)}, and {out} has {in_units(free)} free. "
            "Raise record.every to keep fewer."
        )


def check_room_for(setup: Setup, totals: list[float]) -> None:
    """Refuse to add agents, if the run could not hold these numbers."""
    total, most = sum(totals), setup.engine.most_agents
    if total > most:
        raise InputError(
            f"{total:,.0f} agents are too many for the {setup.scenario.engine} engine, where at "
            f"most {most:,.0f} fit"
        )
    check_countable(setup.scenario, setup.lattice, total)
    needed = 3 * _budget(setup, totals, 1).state  # They are copied on their way in.
    if needed > _ALWAYS_FREE and needed > (free := free_memory()):
        raise InputError(
            f"{total:,.0f} agents need about {in_units(needed)}, and {in_units(free)} is free"
        )


def _check_memory(scenario: Scenario, budget: Budget, out: Path | None) -> None:
    needed = budget.memory(on_disk=out is not None)
    if needed < _ALWAYS_FREE or needed <= (free := free_memory()):
        return
    if budget.state > free:
        mend = (
            f"A run about {free / budget.state:.2g} times this size, in cells and agents, would fit"
        )
        if scenario.engine == "agents":
            mend += '; engine = "counts" needs no memory for each agent'
    else:
        frames = int(frame_count(scenario) * (free - budget.state) / (needed - budget.state))
        mend = f"About {frames:,} frames would fit: raise record.every"
        mend += (
            ", or follow fewer tracks" if out is not None else ", or stream them to disk with out="
        )
    raise InputError(
        f"This run needs about {in_units(needed)} of memory, and {in_units(free)} is free. {mend}."
    )
